"""The Network tab's form."""

from collections.abc import Callable, Iterable
from dataclasses import replace as changed_field
from functools import cache
from typing import Any

from msgspec.structs import replace

from surveycalc.adjustment.kinds import TYPED_KINDS, Kind
from surveycalc.adjustment.network import X, Y, Z
from surveycalc.forms.model.fields import (
    ANGLE_SIGMA,
    CHECK,
    LENGTH_SIGMA,
    LENGTH_VALUE,
    NUMBER_VALUE,
    POINT,
    TEXT,
    Field,
)
from surveycalc.forms.model.ground import has_system
from surveycalc.forms.model.layout import Choice, Command, Item, Page, correlations_page
from surveycalc.forms.model.tables import Cell, Edit, FixedTable, Heading, InputTable, ListTable, NamedRows, Scope, Spec
from surveycalc.forms.network_earth import baselines_page, earth_page, ground_or_grid
from surveycalc.i18n import _
from surveycalc.problems import CellPath
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.report.model.tables import Key
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.form import (
    PLANE_ROLE_NAMES,
    ROLE_NAMES,
    USUAL_HEIGHT,
    USUAL_REFRACTION,
    NetworkPoint,
    Observation,
    Pair,
)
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


class _Points(NamedRows):
    def changed(self, before: NetworkPoint, after: NetworkPoint) -> NetworkPoint:
        """A height that is typed into an empty cell is held, unless it is part of an approximate place in space."""
        if before.z or not after.z:
            return after
        levelled_only = after.height == "free" and after.plane == "none"
        if after.height != "none" and not levelled_only:
            return after
        observations: tuple[Observation, ...] = get(self.scope.project, self.scope.path("observations"))
        in_plane = any(after.name in o.points and o.traits.axes != (Z,) for o in observations)
        has_book = get(self.scope.project, self.scope.path("field_book"))
        if after.plane == "free" and not (after.y or after.x or in_plane or has_book):
            after = replace(after, plane="none")
        return replace(after, height="fixed")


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


def _points(scope: Scope, form: Network) -> _Points:
    y, x = form.axis_titles(scope.display)
    roles = _(
        "Fixed is held. Weighted is observed, with its σ. Free is adjusted. "
        "Datum is adjusted too, and places a free network."
    )
    place = _("Approximate for a free point, and may be empty. Empty for a fixed point takes it from the register.")

    def weighted(axis: int) -> Spec:
        key = "s" + "yxz"[axis]
        return Spec(
            "σ" + key[1],
            (key,),
            LENGTH_SIGMA,
            _("For a weighted point"),
            lambda p: LENGTH_SIGMA if p.roles[axis] == "weighted" or getattr(p, key) else None,
        )

    def coordinate(title: str, axis: int) -> Spec:
        def borrowed(point: NetworkPoint) -> str:
            if (
                not point.borrows(axis)
                or not scope.outcome
                or not isinstance(result := scope.outcome.result, NetworkResult)
            ):
                return ""
            number = result.input.index.get(point.name)
            return (
                "" if number is None else scope.display.value(LENGTH).number(float(result.network.given[number, axis]))
            )

        return Spec(title, ("yxz"[axis],), LENGTH_VALUE, place, hint=borrowed)

    def source(point: NetworkPoint) -> str:
        axis = next(("yxz"[axis] for axis in (Y, X, Z) if point.borrows(axis)), "")
        return scope.computation.source_name(point.name, axis, scope.index) if axis else ""

    specs = [
        Spec(_("Point"), ("name",), POINT, _("The name of the point")),
        coordinate(y, Y),
        coordinate(x, X),
        Spec(_("Role of y, x"), ("plane",), Field("choice", options=PLANE_ROLE_NAMES), roles),
        coordinate("z", Z),
        Spec(_("Role of z"), ("height",), Field("choice", options=ROLE_NAMES), roles),
        *map(weighted, (Y, X, Z)),
        Spec(_("Source"), (), TEXT, _("Where the grey coordinates come from"), lambda _point: None, source),
    ]
    return _Points(scope, scope.path("points"), NetworkPoint(), specs)


def _observations(scope: Scope, form: Network) -> _Observations:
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
        Spec(
            _("Target"),
            ("target",),
            POINT,
            _("What it was measured to"),
            only(POINT, lambda kind: kind.ends > 1),
        ),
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
        ),
        Spec(
            _("Set"),
            ("set",),
            TEXT,
            _("Directions from one station in the same set share an orientation."),
            only(TEXT, lambda kind: kind.in_sets),
        ),
        Spec("i", ("instrument_height",), LENGTH_VALUE, _("Instrument height"), raised),
        Spec("l", ("target_height",), LENGTH_VALUE, _("Target height"), raised),
        Spec(
            _("Length"),
            ("length",),
            _KILOMETRES,
            _("The length of the levelling line"),
            only(_KILOMETRES, lambda kind: kind.per_kilometre),
        ),
        Spec(_("Tag"), ("tag",), TEXT, _("The name by which a correlation refers to this observation")),
    ]
    return _Observations(scope, scope.path("observations"), Observation(), specs)


class _BookRows(InputTable):
    """The observations of the field book and the level book. Only whether each is used can be changed here."""

    long = True
    SIGMA, USE = 4, 5

    def __init__(self, scope: Scope, form: Network) -> None:
        super().__init__(scope, "book")
        self.first, self.items = 0, tuple[Observation, ...]()
        self.sigmas: dict[int, float] = {}
        """By the row among all observations, with the centring."""
        if scope.outcome and isinstance(result := scope.outcome.result, NetworkResult):
            self.first = len(result.own.observations)
            self.items = result.form.observations[self.first :]
            if isinstance(result, AdjustedNetwork) and form.weights == "sigma":
                sigmas = result.solution.design.network.sigma.tolist()
                self.sigmas = dict(zip(result.input.rows, sigmas, strict=False))
        self.left_out = dict.fromkeys(form.left_out)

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
            sigma = self.sigmas.get(self.first + row) if o.sigma or o.kind == "bearing" else None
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


class _Pairs(ListTable):
    def key(self, row: int) -> Key:
        return self.items[row].start, self.items[row].end


def _sources(scope: Scope, form: Network) -> list[Item]:
    """A choice of each kind of book that the project has."""
    choices = []
    for label, field, task in ((_("Field book"), "field_book", FieldBook), (_("Level book"), "level_book", Levelling)):
        chosen = getattr(form, field)
        books = {other.name: other.name for other in scope.project.calculations if isinstance(other, task)}
        if books or chosen:
            options = {chosen: chosen, "": "–"} | books
            choices.append(Choice(label, scope.path(field), options, _("Its reduced observations join this network.")))
    return [tuple(choices)] if choices else []


def network(scope: Scope, form: Network) -> list[Page]:
    distance = _("Distance ({unit} + ppm)").format(unit=scope.display.small(LENGTH).unit)
    defaults = {
        "direction": _("Direction"), "angle": _("Angle"), "bearing": _("Bearing"), "zenith": _("Zenith angle"),
        "distance": distance, "levelling": _("Levelling, for 1 km"), "vector": _("Vector component"),
        "centring": _("Centring, at each end"),
    }  # fmt: skip
    rows = {}
    for key, label in defaults.items():
        field = ANGLE_SIGMA if key in ("direction", "angle", "bearing", "zenith") else LENGTH_SIGMA
        rows[label] = [Cell(changed_field(field, labelled=True), scope.path("instrument", key))]
    heading = Heading("σ", _("For each observation that has no σ of its own"))
    on_means: list[Item] = []
    if form.field_book:
        height = changed_field(LENGTH_SIGMA, labelled=True)
        rows[_("Instrument or target height")] = [
            Cell(height, scope.path("instrument", "height"), hint=height.hint(USUAL_HEIGHT, scope.display))
        ]
        rows[_("Refraction coefficient, over 1 km")] = [
            Cell(
                NUMBER_VALUE,
                scope.path("instrument", "refraction"),
                hint=NUMBER_VALUE.hint(USUAL_REFRACTION, scope.display),
            )
        ]
        on_means = [
            _(
                "For the field book, give the σ of a mean of two faces, as a data sheet does. Each mean's σ follows "
                "its faces and rounds. No repetition lowers the centring, the heights or the refraction."
            )
        ]
    level = {_("Confidence of the tests"): [Cell(NUMBER_VALUE, scope.path("confidence"))]}
    if form.weights == "sigma":
        level[_("σ₀ a priori, which has the weight 1")] = [Cell(TEXT, scope.path("sigma0"), hint=_("the smallest σ"))]
    level_tip = _("A sound network passes the tests with this probability. σ₀ may have a unit, as in 2 mm.")
    choices = (
        Choice(
            _("Weights"),
            scope.path("weights"),
            {"sigma": _("From σ"), "unit": _("Equal (P = I)"), "length": _("By length (p = 1/d)")},
            _("P = I gives a metre and a radian the same weight, as the course does. In p = 1/d, d is in kilometres."),
        ),
        Choice(
            _("Precision"),
            scope.path("precision"),
            {
                "usual": _("As usual"),
                "guarded": _("The worse of the two"),
                "a-posteriori": _("a posteriori"),
                "a-priori": _("a priori"),
            },
            _(
                "A posteriori scales every σ by how well the observations fit. A field book or baselines usually take "
                "the worse of the two, and typed observations a posteriori."
            ),
        ),
    )
    components = Choice(
        _("σ of each kind"),
        scope.path("variance_components"),
        {False: _("As given"), True: _("Estimated")},
        _("Variance components: a factor on the σ of each kind of observation, from its residuals"),
    )
    modes: dict[str | bool, str] = {
        "adjust": _("Adjust to convergence"),
        "first-iteration": _("Stop after the first iteration"),
        "plan": _("Plan only (pre-analysis)"),
    }
    mode = Choice(
        "", scope.path("mode"), modes, _("A plan needs approximate coordinates and σ, and no measured values.")
    )
    blunders = Command(
        "find-blunders", _("Find blunders"), _("Leave out the observations that a robust fit shows to be wrong")
    )
    ends = [
        Spec(_("From"), ("start",), POINT, _("Any fixed or determined point")),
        Spec(_("To"), ("end",), POINT, _("Any fixed or determined point")),
    ]
    sources = _sources(scope, form)
    first = [Page(_("Observations"), [(mode, blunders), *sources, _observations(scope, form)])]
    roles: list[Item] = []
    if form.has_book:
        first = [
            Page(_("Observations"), [(mode, blunders), *sources, _BookRows(scope, form)]),
            Page(_("Further"), [_observations(scope, form)]),
        ]
        roles = [_("A point of a book is fixed if the register has it, and otherwise free. List it here to choose.")]
    if form.baselines and not (form.observations or form.has_book):
        first.insert(0, baselines_page(scope, form))
    elif form.baselines or has_system(scope):
        first.append(baselines_page(scope, form))
    earth = [earth_page(scope, form)] if has_system(scope) and not form.on_grid else []
    return [
        *first,
        Page(_("Points"), [*roles, _points(scope, form)]),
        Page(
            _("Instrument"),
            [
                choices,
                (components, ground_or_grid(scope)),
                FixedTable(scope, "instrument", [heading], rows, _("Default precision")),
                *on_means,
                FixedTable(
                    scope,
                    "level",
                    [Heading(_("Value"), level_tip)],
                    level,
                ),
            ],
        ),
        *earth,
        Page(
            _("Lines"),
            [
                _("Name two points to get the adjusted distance and bearing between them, with their σ."),
                _Pairs(scope, scope.path("pairs"), Pair(), ends),
            ],
        ),
        correlations_page(scope, _("Name two observations by their tags.")),
    ]
