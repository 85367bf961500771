"""Least-squares adjustment of networks. `engine.adjust` is the way in.

Only `network` and `kinds` are light; the other modules import SciPy, so import them late.
"""
