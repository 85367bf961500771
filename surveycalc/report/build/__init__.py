"""Describe each kind of result. `reports.report_of` is the way in."""
