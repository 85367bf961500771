"""Coordinate geometry: small tasks that are each a list of equations."""
