"""The panes that show a report."""
