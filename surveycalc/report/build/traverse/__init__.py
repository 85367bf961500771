"""The report of a linked or closed traverse."""
