"""Open, linked and closed traverses."""
