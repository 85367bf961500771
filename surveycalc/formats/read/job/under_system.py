"""The remarks on a file that hold under one coordinate system only."""

import math
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.grid_unit import grid_unit_of
from surveycalc.formats.read.job.axis_order import doubts_on_order
from surveycalc.formats.read.job.positions import number
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.siting import SYSTEM_CELL
from surveycalc.units.dimensions import FEET, UNITS
from surveycalc.units.printing import METRES, Format

_SAME_FOOT = 1e-4
"""The feet of all grids are within this share of each other."""


def on_system(problems: Iterable[Problem]) -> list[Problem]:
    """Marked as depending on the job's system."""
    return [replace(problem, cell=SYSTEM_CELL) for problem in problems]


def remarks_under(system: CoordinateSystem | None, data: FieldData, file: str, length: Format) -> list[Problem]:
    problems = [
        *(data.in_system if system else data.in_plane),
        *other_foot([i.point for i in data.points], system, length),
        *doubts_on_order(data, system),
    ]
    return on_system(replace(problem, file=file) for problem in problems)


def other_foot(points: Sequence[Point], system: CoordinateSystem | None, length: Format = METRES) -> list[Problem]:
    """The wrong foot moves a job by metres and leaves its shape, so no test of the observations shows it."""
    own = grid_unit_of(system)
    if not system or not own or not math.isclose(system.unit, UNITS["ft"].value, rel_tol=_SAME_FOOT):
        return []
    for point in points:
        foot = point.y.rpartition(" ")[2]
        if foot in FEET and foot != own.key:
            shift = math.hypot(number(point.y), number(point.x)) * abs(system.unit / UNITS[foot].value - 1)
            message = _(
                "The coordinates are read in {foot}, but {system} has another foot, {own} ({unit}). That moves the "
                "job by {shift}. Unless it is meant, import the file again in {own}."
            )
            names = {"foot": foot, "own": own.key, "unit": own.name, "system": system.title}
            return [Problem(message.format(**names, shift=length.text(shift)), "warning", is_transient=True)]
    return []
