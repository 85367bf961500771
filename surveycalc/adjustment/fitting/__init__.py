"""Least squares on typed equations and on common points, which need no network."""
