"""The tables of a network's observations: those typed here, and those of its books."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import replace as changed_field
from functools import cache
from typing import Any

from msgspec.structs import replace

from surveycalc.adjustment.kinds import TYPED_KINDS, Kind
from surveycalc.adjustment.network import X, Y, Z
from surveycalc.forms.model.fields import CHECK, LENGTH_VALUE, POINT, TEXT, Field
from surveycalc.forms.model.tables import Cell, Edit, Heading, InputTable, ListTable, Scope, Spec
from surveycalc.i18n import _
from surveycalc.problems import CellPath
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.report.model.tables import Key
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.from_book import observation_key
from surveycalc.tasks.network.result import AdjustedNetwork, NetworkResult
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import ANGLE, LENGTH, Dimension, base_unit
from surveycalc.units.printing import Format

_KIND = Field("choice", options={kind.key: kind.title for kind in TYPED_KINDS})
_KILOMETRES = Field("value", LENGTH, unit=Format("km", 1000))


@cache
def _fields(dimension: Dimension) -> tuple[Field, Field]:
    return Field("value", dimension, labelled=True), Field("sigma", dimension, labelled=True)


class _Observations(ListTable):
    def key(self, row: int) -> Key:
        points: Key = self.items[row].points
        return points

    def leads(self) -> list[str]:
        return [observation.station for observation in self.items]

    def muted(self, row: int) -> bool:
        return not self.items[row].used

    def fresh(self, items: list[Any]) -> Observation:
        return Observation(items[-1].kind, set=items[-1].set) if items else Observation()

    def among(self, before: Observation, after: Observation, neighbours: list[Observation]) -> Observation:
        sets = [other.set for other in neighbours if other.station == after.station and other.set]
        return replace(after, set=sets[0]) if after.station and sets and not (before.station or after.set) else after

    def changed(self, before: Observation, after: Observation) -> Observation:
        """A bare number that was typed before the kind was chosen takes the unit of that kind."""
        if before.kind == after.kind or before.traits.dimension == after.traits.dimension == LENGTH:
            return after
        return replace(after, value=str(_fields(after.traits.dimension)[0].store(after.value, self.scope.display)))

    def followed(self, project: Project, touched: list[Observation]) -> Project:
        """A point that an observation names joins the network: fixed if the register has it, and otherwise free."""
        path, computation = self.scope.path("points"), self.scope.computation
        points: list[NetworkPoint] = list(get(project, path))
        rows = {point.name: row for row, point in reversed(list(enumerate(points)))}

        def role(name: str, axis: str) -> str:
            if computation.register.row_with(name, axis) is None:
                return "free"
            return "weighted" if computation.register.is_weighted(name, axis) else "fixed"

        for observation in touched:
            axes = observation.traits.axes
            for name in filter(None, observation.points):
                if name not in rows:
                    rows[name] = len(points)
                    points.append(NetworkPoint(name, plane="none"))
                point = points[rows[name]]
                if point.plane == "none" and (Y in axes or X in axes):
                    point = replace(point, plane=role(name, "y"))
                if point.height == "none" and Z in axes:
                    point = replace(point, height=role(name, "z"))
                points[rows[name]] = point
        return put(project, path, tuple(points))


def observations_table(scope: Scope, form: Network) -> ListTable:
    def only(field: Field, applies: Callable[[Kind], bool]) -> Callable[[Observation], Field | None]:
        return lambda o: field if applies(o.traits) else None

    def default(o: Observation) -> str:
        if form.weights != "sigma":
            return ""
        hint = _fields(o.traits.dimension)[1].hint(form.instrument.default(o.kind), scope.display)
        return hint + "/√km" if hint and o.traits.per_kilometre else hint

    raised = only(LENGTH_VALUE, lambda kind: kind.uses_heights)
    mixed = changed_field(LENGTH_VALUE, labelled=True)
    units = ", ".join(scope.display.small(dimension).unit for dimension in (LENGTH, ANGLE))
    specs = [
        Spec(_("Kind"), ("kind",), _KIND, _("What was measured")),
        Spec(_("Station"), ("station",), POINT, _("Where it was measured from")),
        Spec(_("Target"), ("target",), POINT, _("What it was measured to"), only(POINT, lambda kind: kind.ends > 1)),
        Spec(
            _("Value"),
            ("value",),
            mixed,
            _("Leave all values empty to plan a network."),
            lambda o: _fields(o.traits.dimension)[0],
        ),
        Spec(
            f"σ [{units}]",
            ("sigma",),
            mixed,
            _("Leave it empty for the instrument's default."),
            lambda o: _fields(o.traits.dimension)[1],
            default,
        ),
        Spec(_("Use"), ("used",), CHECK, _("Clear this to leave the observation out.")),
        Spec(
            _("Backsight"),
            ("backsight",),
            POINT,
            _("An angle is turned from here to the target."),
            only(POINT, lambda kind: kind.has_backsight),
        ).optional(),
        Spec(
            _("Set"),
            ("set",),
            TEXT,
            _("Directions from one station in the same set share an orientation."),
            only(TEXT, lambda kind: kind.in_sets),
        ).optional(),
        Spec("i", ("instrument_height",), LENGTH_VALUE, _("Instrument height"), raised).optional(),
        Spec("l", ("target_height",), LENGTH_VALUE, _("Target height"), raised).optional(),
        Spec(
            _("Length"),
            ("length",),
            _KILOMETRES,
            _("The length of the levelling line"),
            only(_KILOMETRES, lambda kind: kind.per_kilometre),
        ).optional(),
        Spec(_("Tag"), ("tag",), TEXT, _("The name by which a correlation refers to this observation")).optional(),
    ]
    return _Observations(scope, scope.path("observations"), Observation(), specs)


class BookRows(InputTable):
    """The observations of the field book and the level book. Only whether each is used can be changed here."""

    long = True
    SIGMA, USE = 4, 5

    def __init__(self, scope: Scope, form: Network) -> None:
        super().__init__(scope, "book")
        self.first, self.items = 0, tuple[Observation, ...]()
        self._weighted: AdjustedNetwork | None = None
        if scope.outcome and isinstance(result := scope.outcome.result, NetworkResult):
            self.first = len(result.own.observations)
            self.items = result.form.observations[self.first :]
            if isinstance(result, AdjustedNetwork) and form.weights == "sigma":
                self._weighted = result
        self.left_out = dict.fromkeys(form.left_out)

    def _sigma(self, row: int) -> float | None:
        """With the centring. A book's observations are all filled in, so each has its place in the adjustment."""
        if self._weighted is None:
            return None
        number = bisect_left(self._weighted.input.rows, self.first + row)
        return float(self._weighted.solution.design.network.sigma[number])

    def headings(self) -> list[Heading]:
        tip = _("Reduced from the readings. Edit those in the Field book tab or the Levelling tab.")
        titles = (_("Kind"), _("Station"), _("Target"), _("Value"))
        return [
            *(Heading(title, tip) for title in titles),
            Heading("σ", _("From its faces and rounds, and from the figures under Instrument")),
            Heading(_("Use"), _("Clear this to leave the observation out.")),
        ]

    def __len__(self) -> int:
        return len(self.items)

    def key(self, row: int) -> Key:
        return self.items[row].points

    def muted(self, row: int) -> bool:
        return observation_key(self.items[row]) in self.left_out

    def cell(self, row: int, column: int) -> Cell:
        o, value = self.items[row], _fields(self.items[row].traits.dimension)[0]
        if column == self.USE:
            return Cell(CHECK, self.scope.path("observations", self.first + row, "value"), not self.muted(row))
        if column == self.SIGMA:
            sigma = self._sigma(row) if o.sigma or o.kind == "bearing" else None
            dimension = o.traits.dimension
            field = changed_field(value, unit=self.scope.display.small(dimension), rounded=True, labelled=True)
            return Cell(field, (), f"{sigma:.12f} {base_unit(dimension)}" if sigma else "")
        format = self.scope.display.angle if value.dimension == ANGLE else self.scope.display.fine
        cells = Cell(_KIND, (), o.kind), Cell(TEXT, (), o.station), Cell(TEXT, (), o.target)
        return cells[column] if column < 3 else Cell(changed_field(value, unit=format, rounded=True), (), o.value)

    def find(self, path: CellPath) -> tuple[int, int] | None:
        row = int(path[3]) - self.first if path[:3] == self.scope.path("observations") else -1
        return (row, self.USE) if 0 <= row < len(self) else None

    def write(self, edits: Iterable[Edit]) -> Project:
        left_out = dict(self.left_out)
        for row, column, typed in edits:
            if column == self.USE and row < len(self):
                left_out[key := observation_key(self.items[row])] = None
                if CHECK.store(typed, self.scope.display):
                    del left_out[key]
        return put(self.scope.project, self.scope.path("left_out"), tuple(left_out))
