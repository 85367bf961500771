"""What a field book holds: raw pointings, and how to reduce them."""

from typing import Literal

from surveycalc.tasks.base.form import Calculation
from surveycalc.tasks.fieldbook.records import DistanceMeter, Included, Orientation, Pointing, SetupCorrection

OneFace = Literal["file", "setup", "none"]
"""What corrects a sight in one face: its setup's pairs and else its file's, only its setup's, or nothing."""


class BookForm(Calculation, frozen=True):
    pointings: tuple[Pointing, ...] = ()
    orientations: tuple[Orientation, ...] = ()
    curvature: bool = True
    refraction: str = "0.13"
    scale: str = ""
    epsg: str = ""
    """The coordinate system of this book and its network, where the job has none."""
    height: str = ""
    """The job's height above the ellipsoid, from which distances are brought down to it."""
    one_face: OneFace = "file"
    corrections: tuple[SetupCorrection, ...] = ()
    meter: DistanceMeter = DistanceMeter()
    included: tuple[Included, ...] = ()
