"""A network of observations, adjusted by least squares."""
