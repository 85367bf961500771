"""What a reader of survey data finds in one file, before anything is merged or reduced."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Severity, listing
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Orientation, Pointing, names_in
from surveycalc.units.dimensions import LENGTH, AngleUnit
from surveycalc.units.reading import read_value

Settlement = Literal["keep", "replace", "rename"]
Origin = Literal["keyed", "stated", "computed"]
"""Coordinates were typed in, or worked out from the pointing before them, or the file does not say which."""
ANGLE_UNITS = {"gon": "gon", "deg": "°", "dms": "dms", "rad": "rad", "mil": "mil"}
LENGTH_UNITS = ("m", "ft", "usft", "cm", "mm")


@dataclass(frozen=True)
class ReadOptions:
    """What the import dialog and the command line can say. A unit applies where the file states none."""

    columns: tuple[str, ...] = ()
    angle_unit: str = ""
    length_unit: str = ""
    encoding: str = ""
    same: tuple[tuple[str, str], ...] = ()
    """Pairs of names that are one point. The second name stays."""
    clashes: Settlement = "keep"
    settled: Mapping[str, Settlement] = field(default_factory=dict)
    """Exceptions to `clashes`, by name."""


class Listed(NamedTuple):
    point: Point
    line: int
    after: int
    """How many pointings came before it."""
    origin: Origin = "stated"


@dataclass
class FieldData:
    kind: str
    points: list[Listed] = field(default_factory=list)
    pointings: list[Pointing] = field(default_factory=list)
    backsights: list[Pointing] = field(default_factory=list)
    """What the circle was set to on a backsight, which is not a pointing of its own."""
    orientations: list[Orientation] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    angles: AngleUnit | None = None
    asks: set[str] = field(default_factory=set)
    """The options that had to be guessed."""
    rows: list[list[str]] = field(default_factory=list)
    """For a table, its first rows as they stand, and in `columns` what each column was taken for."""
    columns: list[str] = field(default_factory=list)
    _setups: Counter[str] = field(default_factory=Counter)
    _unused: dict[str, int] = field(default_factory=dict)

    def report(self, message: object, line: int | None, severity: Severity = "error") -> None:
        self.problems.append(Problem(str(message), severity, line=line))

    def skip(self, reason: object, line: int) -> None:
        self.report(_("The line is left out. {reason}").format(reason=reason), line)

    def add_point(self, point: Point, line: int, origin: Origin = "stated") -> None:
        if not point.name:
            raise InputError(_("This point has no name, so it is left out."))
        if bool(point.y) != bool(point.x):
            raise InputError(_("{point} has only one of y and x.").format(point=point.name))
        if point.y or point.z:
            self.points.append(Listed(point, line, len(self.pointings), origin))

    def names(self) -> list[str]:
        return [item.point.name for item in self.points] + names_in(self.pointings)

    def new_setup(self, station: str) -> str:
        self._setups[station] += 1
        return str(self._setups[station])

    def pass_over(self, what: str, line: int) -> None:
        """Note something that the file holds and the program has no use for."""
        self._unused.setdefault(what, line)

    def finish(self) -> "FieldData":
        if self._unused:
            message = _("The file also holds the following, which is not used: {what}.")
            self.report(message.format(what=listing(self._unused)), min(self._unused.values()), "note")
        return self


def measured(text: str, unit: str) -> str:
    """A distance as the project stores it. Instruments record zero for one that they did not measure."""
    return "" if not text or float(text) == 0 else with_length_unit(text, unit)


def with_length_unit(text: str, unit: str) -> str:
    return text if unit == "m" or not text else f"{text} {unit}"


def gap(first: Point, second: Point, axes: str = "yx") -> float:
    """How far apart two records are, in the coordinates that both have."""
    pairs = ((getattr(first, axis), getattr(second, axis)) for axis in axes)
    return math.hypot(*(read_value(a, LENGTH) - read_value(b, LENGTH) for a, b in pairs if a and b and a != b))
