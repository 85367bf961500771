"""The sheets of XLSX, ODS and XLS files, as the user sees them."""
