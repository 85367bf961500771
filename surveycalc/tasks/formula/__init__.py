"""The user's own equations, propagated or adjusted."""
