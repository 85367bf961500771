"""Write results. `writers` is the way in."""
