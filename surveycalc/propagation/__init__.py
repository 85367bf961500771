"""True errors, covariance and ellipses."""
