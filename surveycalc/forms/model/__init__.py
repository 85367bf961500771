"""What every form is laid out from: tables, fields and choices."""
