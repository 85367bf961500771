"""The report of a reduced field book."""
