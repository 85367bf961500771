"""A field book: raw pointings, and how to reduce them."""

from typing import ClassVar

from surveycalc.i18n import N_
from surveycalc.tasks.form import Calculation, Data


class Pointing(Data, frozen=True):
    """One reading of the instrument, in either face. What was not measured is empty."""

    station: str = ""
    target: str = ""
    direction: str = ""
    zenith: str = ""
    slope: str = ""
    horizontal: str = ""
    instrument_height: str = ""
    target_height: str = ""
    setup: str = ""
    """Pointings from one station with the same text here were made without touching the instrument."""
    code: str = ""
    used: bool = True
    line: int | None = None


class Orientation(Data, frozen=True):
    """The bearing of a setup's zero. It serves only where the setup sights no known point."""

    station: str = ""
    setup: str = ""
    value: str = ""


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
