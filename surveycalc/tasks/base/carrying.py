"""Carry heights along height differences, with nothing adjusted."""

from collections import deque
from collections.abc import Mapping
from typing import TypeVar

Name = TypeVar("Name")


def carried_from(known: Mapping[Name, float], rises: Mapping[Name, Mapping[Name, float]]) -> dict[Name, float]:
    """The known heights, and that of each point which they reach, by the way with the fewest rises.

    `rises[start][end]` is how much higher the end lies, and must be there in both directions.
    """
    heights, queue = dict(known), deque(known)
    while queue:
        start = queue.popleft()
        for end, rise in rises.get(start, {}).items():
            if end not in heights:
                heights[end] = heights[start] + rise
                queue.append(end)
    return heights
