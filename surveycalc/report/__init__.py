"""Tables, steps and figures as plain data, and their renderers. A result is described once."""
