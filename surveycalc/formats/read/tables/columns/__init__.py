"""What each column of a table holds, by its header or by its values."""
