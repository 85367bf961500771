"""Tables, steps, charts and figures as plain data."""
