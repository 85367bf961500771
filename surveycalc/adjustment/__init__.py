"""Least-squares adjustment of networks. `engine.adjust` is the way in.

Only `network`, `kinds`, `details`, `options` and `fitting` are light. Import the others late, as most load SciPy.
"""
