"""Tables of points: the register, and the points that a task names."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from msgspec.structs import replace

from surveycalc.forms.model.fields import LENGTH_ERROR, LENGTH_SIGMA, LENGTH_VALUE, POINT, TEXT, Field
from surveycalc.forms.model.tables import Cell, Edit, Heading, InputTable, Scope, Spec
from surveycalc.i18n import _
from surveycalc.problems import CellPath, listing
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.project.register import Register
from surveycalc.project.restating import restated, stated_every_way
from surveycalc.report.model.tables import Key
from surveycalc.tasks.base.form import Point
from surveycalc.units.printing import Display

_COPIED_DECIMALS = 9
"""Of a metre. Taking a computed point over must not move it by anything that a result shows."""


def sigma_tip() -> str:
    return _("Standard deviation. Leave it empty for a value that is exact.")


def error_tip() -> str:
    return _("True error: true value minus measured value. For a taped length, type 30 m → 29.97 m or tape 30/29.97.")


def point_specs(axes: str, display: Display) -> list[Spec]:
    # A height by itself is H, as in the formulas, where z is the zenith angle.
    height = "H" if axes == "z" else "z"
    y, x = display.axis_titles
    along_y, along_x = (_("Westing"), _("Southing")) if display.south_oriented else (_("Easting"), _("Northing"))
    titles = {"y": (y, along_y), "x": (x, along_x), "z": (height, _("Height"))}
    letters = {"y": "y", "x": "x", "z": height}
    return [
        *(Spec(titles[axis][0], (axis,), LENGTH_VALUE, titles[axis][1]) for axis in axes),
        *(Spec("σ" + letters[axis], ("s" + axis,), LENGTH_SIGMA, sigma_tip()) for axis in axes),
        *(
            Spec(
                "Δ" + letters[axis], ("e" + axis,), LENGTH_ERROR, _("True error: true value minus given value")
            ).optional()
            for axis in axes
        ),
    ]


def converted_hint(scope: Scope, spec: Spec, point: Point) -> str:
    """The coordinate of this column, where the point is given in another way."""
    georeference, field, format = scope.project.georeference, str(spec.path[0]), spec.field.format(scope.display)
    if not (georeference.system and format and spec.field.kind == "value") or getattr(point, field):
        return ""
    return format.number(stated_every_way(point, georeference).get(field, math.nan))


def grey_errors_remark(bringing: Sequence[str], uncorrelated: Sequence[str]) -> str:
    remarks = {
        _("{points}: the grey σ or Δ came with the point, and count here. Delete removes one here alone."): bringing,
        _("{points}: the σ are copies, without their correlations."): uncorrelated,
    }
    return " ".join(remark.format(points=listing(dict.fromkeys(names))) for remark, names in remarks.items() if names)


def _without_copied_errors(point: Point, axis: str) -> Point:
    """A design value was not measured, so the σ and Δ of the surveyed one say nothing about it."""
    dropped = {"s" + axis, "e" + axis}.intersection(point.copied)
    copied = tuple(part for part in point.copied if part not in dropped)
    return replace(point, **dict.fromkeys(dropped, ""), copied=copied)


class PointRow(NamedTuple):
    """A point that a form names. A `new` one is computed here, so only its name can be typed."""

    label: str
    field: str
    new: bool = False
    within: CellPath = ()
    """The part of the form that has the field, if not the form itself."""


_Origin = Literal["none", "new", "own", "register", "shared", "computed", "lacking"]
"""A point has no name yet, or is sought here, or is this calculation's own, or was typed into the register from here,
or is borrowed: from the register, or from another calculation. What is lacking is nowhere yet, and will be its own."""


class NamedPoints(InputTable):
    """The points that a task names, with their coordinates beside them.

    Typed coordinates go to the register, unless that would change another calculation or a point of the job. Borrowed
    ones are grey, and typing over them makes the point this calculation's own. What a row shows holds until that very
    cell is changed.
    """

    def __init__(
        self, scope: Scope, roles: Sequence[PointRow] | str, axes: str = "yx", title: str = "", *, design: bool = False
    ) -> None:
        """`roles` may be the name of a field that lists any number of points. `design` points are never control."""
        self.design = design
        self.grows = isinstance(roles, str)
        super().__init__(scope, roles if isinstance(roles, str) else "points", title)
        self.roles = () if isinstance(roles, str) else roles
        self.axes, self.specs = axes, point_specs(axes, scope.display)
        self.own = scope.computation.own_register(scope.index)

    @cached_property
    def _shows_sources(self) -> bool:
        return any(self._origin(row, self.key(row)[0]) in ("own", "shared", "computed") for row in range(len(self)))

    def headings(self) -> list[Heading]:
        name = Heading(_("Point"), _("A point of the register, one computed in another tab, or a new name"))
        numbers = [Heading(spec.field.header(spec.title, self.scope.display), spec.tip) for spec in self.specs]
        tip = _("Typing over grey coordinates changes them here alone. Change them for all in the Points tab.")
        return [name, *numbers, *([Heading(_("Source"), tip)] if self._shows_sources else [])]

    def __len__(self) -> int:
        return len(get(self.scope.project, self.scope.path(self.name))) if self.grows else len(self.roles)

    def label(self, row: int) -> str:
        return super().label(row) if self.grows else self.roles[row].label

    def _name_path(self, row: int) -> CellPath:
        if self.grows:
            return self.scope.path(self.name, row)
        return self.scope.path(*self.roles[row].within, self.roles[row].field)

    def key(self, row: int) -> Key:
        return (get(self.scope.project, self._name_path(row)),)

    def _is_new(self, row: int) -> bool:
        return not self.grows and self.roles[row].new

    def _origin(self, row: int, name: str) -> _Origin:
        computation, axis, index = self.scope.computation, self.axes[0], self.scope.index
        if not name:
            return "none"
        if self._is_new(row):
            return "new"
        if self.own.row_with(name, axis) is not None:
            return "own"
        register = computation.register
        stays_here = self.design or any(register.points[i].belongs_to_job for i in register.rows.get(name, ()))
        if register.row_with(name, axis) is not None:
            # Half a position serves no other calculation, and its other half must join it.
            is_whole = self.axes == "z" or not self._point_in(register, name).has_half_a_position
            return "shared" if stays_here or (is_whole and computation.is_shared(name, axis, index)) else "register"
        if computation.providers(name, axis, index):
            return "computed"
        is_surveyed = computation.providers(name, "y" if axis == "z" else "z", index)
        return "lacking" if stays_here or is_surveyed else "register"

    def _row_in(self, register: Register, name: str) -> int:
        """Where the point stands, or would be added."""
        row = register.row_with(name, self.axes[0])
        return register.rows.get(name, [len(register.points)])[0] if row is None else row

    def _point_in(self, register: Register, name: str) -> Point:
        row = self._row_in(register, name)
        return register.points[row] if row < len(register.points) else Point(name)

    def cell(self, row: int, column: int) -> Cell:
        name = self.key(row)[0] if row < len(self) else ""
        if column == 0:
            return Cell(TEXT if self._is_new(row) else POINT, self._name_path(row), name)
        origin, register = self._origin(row, name), self.scope.computation.register
        if column > len(self.specs):
            return Cell(hint=self._source(origin, name))
        spec = self.specs[column - 1]
        field, part = spec.field, str(spec.path[0])
        own_path = (*self.own.path, self._row_in(self.own, name), part)
        match origin:
            case "none":
                return Cell(field)
            case "new":
                return Cell(field, hint=self._computed(name, part, field))
            case "own":
                point = self._point_in(self.own, name)
                if part in point.copied:
                    return Cell(field, own_path, hint=field.hint(getattr(point, part), self.scope.display))
                return Cell(field, own_path, getattr(point, part))
            case "register":
                path, point = (*register.path, self._row_in(register, name), part), self._point_in(register, name)
                return Cell(field, path, getattr(point, part), converted_hint(self.scope, spec, point))
            case "shared":
                point = self._point_in(register, name)
                typed = field.hint(getattr(point, part), self.scope.display)
                return Cell(field, own_path, hint=typed or converted_hint(self.scope, spec, point))
            case "computed":
                return Cell(field, own_path, hint=self._computed(name, part, field))
            case "lacking":
                return Cell(field, own_path)

    def _source(self, origin: _Origin, name: str) -> str:
        if origin in ("none", "new", "register", "lacking"):
            return ""
        if origin == "own":
            return _("here alone")
        return self.scope.computation.source_name(name, self.axes[0], self.scope.index)

    def _number(self, name: str, part: str, field: Field) -> float | None:
        """A coordinate, its σ or its Δ, as the last result has it."""
        outcome, derivation, axis = self.scope.outcome, self.scope.derivation, part[-1]
        if not (outcome and derivation and name in derivation.points):
            return None
        # A task in the plane may borrow a height too, whose symbol is not among those of its point.
        borrowed = (symbol for symbol, source in derivation.sources.items() if source == (name, axis))
        if not (symbol := getattr(derivation.points[name], axis) or next(borrowed, "")):
            return None
        item = derivation.inputs.get(symbol) or outcome.result.coordinate(name, axis)
        return getattr(item, field.kind) if item else None

    def _computed(self, name: str, part: str, field: Field) -> str:
        value, format = self._number(name, part, field), field.format(self.scope.display)
        return format.number(value) if format and value is not None else ""

    def _grey_errors(self, origin: _Origin, name: str) -> tuple[str, ...]:
        """The fields of σ and Δ that hold here although they were not typed here."""
        return self._taken_over(origin, name).copied if origin in ("own", "shared", "computed") else ()

    def remark(self) -> str:
        return grey_errors_remark(*self.with_grey_errors())

    def with_grey_errors(self) -> tuple[list[str], list[str]]:
        """The points that bring a σ or Δ along, and those of them that have lost their correlations."""
        bringing, uncorrelated = [], []
        for row in range(len(self)):
            name = self.key(row)[0]
            origin = self._origin(row, name)
            if parts := self._grey_errors(origin, name):
                bringing.append(name)
                was_computed = origin == "own" and self.scope.computation.register.row_with(name, self.axes[0]) is None
                if was_computed and any(part.startswith("s") for part in parts):
                    uncorrelated.append(name)
        return bringing, uncorrelated

    def write(self, edits: Iterable[Edit]) -> Project:
        names = [self.key(row)[0] for row in range(len(self))]
        listed: dict[str, Point] = {}
        own: dict[str, Point] = {}
        for row, column, typed in edits:
            if self.grows and typed.strip():
                names += [""] * (row + 1 - len(names))
            if row >= len(names) or column > len(self.specs):
                continue
            if column == 0:
                names[row] = str(TEXT.store(typed, self.scope.display))
                continue
            name, spec = names[row], self.specs[column - 1]
            origin, value = self._origin(row, name), spec.field.store(typed, self.scope.display)
            if origin == "register":
                point = listed.get(name) or self._point_in(self.scope.computation.register, name)
                listed[name] = restated(point, put(point, spec.path, value), self.scope.project.georeference)
            elif origin in ("own", "shared", "computed", "lacking"):
                point = own.get(name) or self._taken_over(origin, name)
                # The empty cells that are pasted beside a mere name delete nothing.
                was_shown = row < len(self) and self.key(row)[0] == name
                deletes_error = spec.path[0] in point.copied and (was_shown or name in own)
                if origin == "own" or value or deletes_error:
                    copied = tuple(part for part in point.copied if part != spec.path[0])
                    own[name] = replace(put(point, spec.path, value), copied=copied)
                    if self.design and spec.field.kind == "value":
                        own[name] = _without_copied_errors(own[name], str(spec.path[0]))
        project = self._with_points(self.scope.project, self.scope.computation.register, listed.values())
        project = self._with_own(project, own.values())
        if self.grows:
            while names and not names[-1]:
                names.pop()
            return put(project, self.scope.path(self.name), tuple(names))
        for row, name in enumerate(names):
            project = put(project, self._name_path(row), name)
        return project

    def _taken_over(self, origin: _Origin, name: str) -> Point:
        """What the calculation's own point starts as: all that the table showed of it."""
        if origin in ("own", "lacking"):
            return self._point_in(self.own, name)
        listed = self._point_in(self.scope.computation.register, name) if origin == "shared" else Point(name)
        point = self._point_in(self.own, name)
        for spec in self.specs:
            part = str(spec.path[0])
            text = getattr(listed, part)
            if not text and (origin == "computed" or spec.field.kind == "value"):
                number = self._number(name, part, spec.field)
                text = "" if number is None else f"{number:.{_COPIED_DECIMALS}f} m"
            copied = (*point.copied, part) if text and spec.field.kind != "value" else point.copied
            point = replace(put(point, spec.path, text), copied=copied)
        return point

    def _with_points(self, project: Project, register: Register, changed: Iterable[Point]) -> Project:
        points = list(register.points)
        for point in changed:
            if (row := self._row_in(register, point.name)) < len(register.points):
                points[row] = point
            elif point != Point(point.name):
                points.append(point)
        return project if tuple(points) == register.points else put(project, register.path, tuple(points))

    def _with_own(self, project: Project, changed: Iterable[Point]) -> Project:
        """An own point whose coordinates are all cleared is borrowed again."""
        project = self._with_points(project, self.own, changed)
        points: tuple[Point, ...] = get(project, self.own.path)
        kept = tuple(point for point in points if point.y or point.x or point.z)
        return project if kept == points else put(project, self.own.path, kept)

    def with_rows(self, order: Sequence[int | None]) -> Project:
        names = tuple("" if row is None else self.key(row)[0] for row in order)
        return put(self.scope.project, self.scope.path(self.name), names)
