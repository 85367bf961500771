"""The rows of a setting out: what to read for each point, and how its survey compares with its design."""

from typing import NamedTuple


class Stake(NamedTuple):
    """A point to set out, and the symbols of what is found for it. One that does not apply is empty."""

    point: str
    bearing: str
    angle: str
    distance: str
    """This and the angle are as the instrument measures them."""
    rise: str = ""
    height: str = ""
    slope: str = ""
    zenith: str = ""
    grid_distance: str = ""
    factor: str = ""
    grid_angle: str = ""
    arc_to_chord: str = ""
    chord: str = ""
    """The slope distance from mark to mark."""


class Staked(NamedTuple):
    """Surveyed minus design. NaN stands where either is missing."""

    point: str
    y: float
    x: float
    z: float
    sources: tuple[str, ...]
    """The calculations that surveyed it. An empty name is the register."""
