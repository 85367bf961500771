"""Point lists and field books, as text or as spreadsheets."""
