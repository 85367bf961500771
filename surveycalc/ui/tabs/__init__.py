"""A task's tab, and its presentation."""
