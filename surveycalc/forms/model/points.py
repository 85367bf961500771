"""Tables of points: the register, and the points that a task names."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.forms.model.fields import LENGTH_ERROR, LENGTH_SIGMA, LENGTH_VALUE, POINT, TEXT, Field
from surveycalc.forms.model.tables import Cell, Edit, Heading, InputTable, ListTable, Scope, Spec
from surveycalc.i18n import _
from surveycalc.problems import CellPath
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.report.model.tables import Key
from surveycalc.tasks.base.form import Point


def sigma_tip() -> str:
    return _("Standard deviation. Leave it empty for a value that is exact.")


def error_tip() -> str:
    return _("True error: true value minus measured value. For a taped length, type 30 m → 29.97 m or tape 30/29.97.")


def point_specs(axes: str) -> list[Spec]:
    titles = {"y": (_("y (E)"), _("Easting")), "x": (_("x (N)"), _("Northing")), "z": ("z", _("Height"))}
    return [
        *(Spec(titles[axis][0], (axis,), LENGTH_VALUE, titles[axis][1]) for axis in axes),
        *(Spec("σ" + axis, ("s" + axis,), LENGTH_SIGMA, sigma_tip()) for axis in axes),
        *(
            Spec("Δ" + axis, ("e" + axis,), LENGTH_ERROR, _("True error: true value minus given value"))
            for axis in axes
        ),
    ]


class RegisterTable(ListTable):
    def __init__(self, scope: Scope) -> None:
        name = Spec(_("Point"), ("name",), TEXT, _("Every calculation can use the point by this name."))
        super().__init__(
            scope,
            ("points",),
            Point(),
            [name, *point_specs("yxz"), Spec(_("Code"), ("code",), TEXT, _("Any remark"))],
            _("Register of known points"),
        )

    def key(self, row: int) -> Key:
        return (self.items[row].name,)


class PointRow(NamedTuple):
    """A point that a form names. A `new` one is computed here, so only its name can be typed."""

    label: str
    field: str
    new: bool = False


class NamedPoints(InputTable):
    """The points that a task names, with their coordinates beside them.

    Typed coordinates go to the register. Those that another calculation gives are shown, and stay its own.
    """

    def __init__(self, scope: Scope, roles: Sequence[PointRow] | str, axes: str = "yx", title: str = "") -> None:
        """`roles` may be the name of a field that lists any number of points."""
        self.grows = isinstance(roles, str)
        super().__init__(scope, roles if isinstance(roles, str) else "points", title)
        self.roles = () if isinstance(roles, str) else roles
        self.axes, self.specs = axes, point_specs(axes)

    def headings(self) -> list[Heading]:
        name = Heading(_("Point"), _("A point of the register, one computed in another tab, or a new name"))
        return [name, *(Heading(spec.field.header(spec.title, self.scope.display), spec.tip) for spec in self.specs)]

    def __len__(self) -> int:
        return len(get(self.scope.project, self.scope.path(self.name))) if self.grows else len(self.roles)

    def label(self, row: int) -> str:
        return super().label(row) if self.grows else self.roles[row].label

    def _name_path(self, row: int) -> CellPath:
        return self.scope.path(self.name, row) if self.grows else self.scope.path(self.roles[row].field)

    def key(self, row: int) -> Key:
        return (get(self.scope.project, self._name_path(row)),)

    def _is_computed(self, row: int, name: str) -> bool:
        computation = self.scope.computation
        if not self.grows and self.roles[row].new:
            return True
        listed = computation.register.row_with(name, self.axes[0]) is not None
        return not listed and bool(computation.providers(name, self.axes[0], self.scope.index))

    def cell(self, row: int, column: int) -> Cell:
        name = self.key(row)[0] if row < len(self) else ""
        if column == 0:
            return Cell(TEXT if not self.grows and self.roles[row].new else POINT, self._name_path(row), name)
        spec, points = self.specs[column - 1], self.scope.project.points
        field = str(spec.path[0])
        if not name:
            return Cell(spec.field)
        if self._is_computed(row, name):
            return Cell(spec.field, hint=self._computed(name, field, spec.field))
        register = self.scope.computation.register
        listed = register.row_with(name, self.axes[0])
        listed = register.rows.get(name, [len(points)])[0] if listed is None else listed
        return Cell(
            spec.field, ("points", listed, field), getattr(points[listed], field) if listed < len(points) else ""
        )

    def _computed(self, name: str, part: str, field: Field) -> str:
        outcome, derivation, format = self.scope.outcome, self.scope.derivation, field.format(self.scope.display)
        if not (outcome and derivation and format and name in derivation.points):
            return ""
        axis = part[-1]
        item = outcome.result.coordinate(name, axis) or derivation.inputs.get(getattr(derivation.points[name], axis))
        value = getattr(item, field.kind) if item else None
        return "" if value is None else format.number(value)

    def write(self, edits: Iterable[Edit]) -> Project:
        project, display = self.scope.project, self.scope.display
        points = list(project.points)
        names = [self.key(row)[0] for row in range(len(self))]
        rows = {name: found[0] for name, found in self.scope.computation.register.rows.items()}
        for row, column, typed in edits:
            if self.grows and typed.strip():
                names += [""] * (row + 1 - len(names))
            if row >= len(names):
                continue
            if column == 0:
                names[row] = str(TEXT.store(typed, display))
            elif names[row] and not self._is_computed(row, names[row]) and (typed.strip() or names[row] in rows):
                if names[row] not in rows:
                    rows[names[row]] = len(points)
                    points.append(Point(names[row]))
                spec, listed = self.specs[column - 1], rows[names[row]]
                points[listed] = put(points[listed], spec.path, spec.field.store(typed, display))
        if tuple(points) != project.points:
            project = replace(project, points=tuple(points))
        if self.grows:
            while names and not names[-1]:
                names.pop()
            return put(project, self.scope.path(self.name), tuple(names))
        for row, name in enumerate(names):
            project = put(project, self._name_path(row), name)
        return project

    def with_rows(self, order: Sequence[int | None]) -> Project:
        names = tuple("" if row is None else self.key(row)[0] for row in order)
        return put(self.scope.project, self.scope.path(self.name), names)
