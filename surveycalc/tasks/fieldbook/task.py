"""A field book: raw pointings, and how to reduce them."""

from typing import ClassVar

from surveycalc.i18n import N_
from surveycalc.tasks.base.form import Calculation
from surveycalc.tasks.fieldbook.records import Orientation, Pointing


class FieldBook(Calculation, frozen=True, tag="field-book"):
    title: ClassVar[str] = N_("Field book")

    pointings: tuple[Pointing, ...] = ()
    orientations: tuple[Orientation, ...] = ()
    curvature: bool = True
    refraction: str = "0.13"
    scale: str = ""
    epsg: str = ""
    height: str = ""
    """The job's height above the ellipsoid, from which distances are brought down to it."""

    def names(self) -> list[str]:
        return [name for name in dict.fromkeys(n for p in self.pointings for n in (p.station, p.target)) if name]
