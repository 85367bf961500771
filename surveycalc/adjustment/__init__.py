"""Least-squares adjustment of networks. `engine.adjust` is the way in.

Only `network`, `kinds` and `general` are light; the other modules import SciPy, so import them late.
"""
