"""The report of least squares on the user's own equations."""
