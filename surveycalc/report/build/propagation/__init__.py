"""The report of a calculation that is a list of equations."""
