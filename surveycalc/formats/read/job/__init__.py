"""Make one job of what the files hold, and test it for sense."""
