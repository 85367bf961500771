"""The report of a transformation."""
