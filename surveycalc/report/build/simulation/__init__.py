"""Monte Carlo beside the linear propagation."""
