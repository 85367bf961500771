"""Geoid grids, of which only the nodes round the job are read."""
