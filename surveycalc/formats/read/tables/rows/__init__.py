"""The rows of each kind of table, once its columns are settled."""
