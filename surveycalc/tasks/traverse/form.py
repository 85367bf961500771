"""What a traverse holds."""

from typing import Literal

from surveycalc.tasks.base.form import Calculation, Data, Measured


class Leg(Data, frozen=True):
    """The angle is turned clockwise at the previous point, from the one before it to `to`."""

    to: str = ""
    angle: Measured = Measured()
    distance: Measured = Measured()
    rise: str = ""
    """How much higher `to` lies. It serves only to reduce the leg in a coordinate system."""


class TraverseForm(Calculation, frozen=True):
    backsight: str = ""
    start: str = ""
    legs: tuple[Leg, ...] = ()
    angle_sigma: str = ""
    """For each angle that has none of its own."""
    distance_sigma: str = ""
    closure: Literal["open", "linked", "closed"] = "open"
    """A linked traverse ends on a known point, and a closed one on its start."""
    foresight: str = ""
    closing_angle: Measured = Measured()
    angle_tolerance: str = ""
    """For one angle; it grows with the root of their number. Empty allows three times their σ."""
    least_ratio: str = "10000"
    on_grid: bool = False
    """Whether the observations are already reduced. This and the height count only in a coordinate system."""
    height: str = ""
    """What is assumed for points that have none. Empty takes the mean of the others."""
    field_book: str = ""
    """The one that gives every angle, distance, σ and rise that is not typed, and says whether they are on the grid."""
