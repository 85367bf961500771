"""Coordinate systems, the geoid, and a sight in its station's horizon. PROJ is imported only when one is used."""
