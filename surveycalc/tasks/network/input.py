"""Read a network's form into the arrays that the solver takes, naming each bad cell."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surveycalc.adjustment import network as arrays
from surveycalc.adjustment.kinds import BASELINE, BY_KEY, CODES
from surveycalc.adjustment.network import MOST_POINTS, PLANE, Group, Role
from surveycalc.arrays import Floats, Ints
from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem, Remedy, Severity, quoted
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.levelling.sharing import setup_groups
from surveycalc.tasks.network.baselines import read_baseline
from surveycalc.tasks.network.correlations import borrowed_groups, typed_groups
from surveycalc.tasks.network.form import USUAL_SIGMAS, Baseline, NetworkForm, NetworkPoint, Observation
from surveycalc.tasks.network.observation_columns import (
    LARGEST,
    LEAST_SIGMA,
    Fault,
    ObservationColumns,
    only_lengths,
)
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, Dimension
from surveycalc.units.printing import fixed
from surveycalc.units.reading import read, read_sigma, read_value, too_large

_ROLES = {"none": Role.NONE, "fixed": Role.FIXED, "free": Role.FREE, "weighted": Role.FREE, "datum": Role.DATUM}
_SOUGHT_HEIGHTS = ("free", "none")
"""Those of a detail point. With no coordinates typed, it has nothing to read or to borrow."""


_Row = tuple[int, int, int, int, int, float, float, float, float, bool]
"""Kind, station, target, backsight, setup, value, σ, lift, centring and use, as in `adjustment.network`."""


def describe(observation: Observation) -> str:
    """An observation in a few words, such as "distance A → B"."""
    kind, ends = observation.traits, [observation.station or "?", observation.target or "?"]
    if kind.has_backsight:
        return _("angle at {0} from {1} to {2}").format(ends[0], observation.backsight or "?", ends[1])
    title = _(kind.title) if observation.kind in BY_KEY else observation.kind
    return f"{title} {' → '.join(ends[: kind.ends])}"


def too_many_points() -> InputError:
    message = _("The network has more than {count} points, which is the limit.")
    return InputError(message.format(count=fixed(MOST_POINTS, 0)))


class NetworkInput:
    """`observations` are the form's filled rows, then three for each baseline and one for each weighted coordinate."""

    def __init__(self, form: NetworkForm, context: Context) -> None:
        if len(form.points) > MOST_POINTS:
            raise too_many_points()
        self.form, self.context = form, context
        self.problems: list[Problem] = []
        self.index: dict[str, int] = {}
        self.point_rows: list[int] = []
        self.borrowed: dict[int, Input] = {}
        """The weighted coordinates that come from elsewhere, by their row among the observations."""
        self.rows = [row for row, o in enumerate(form.observations) if o.station or o.target or o.value]
        self.source_rows: dict[int, int] = {}
        """For an observation that restates a typed one, the row in which that was typed."""
        are_all_filled = len(self.rows) == len(form.observations)
        self.observations = list(form.observations) if are_all_filled else [form.observations[row] for row in self.rows]
        self.baseline_rows = [row for row, b in enumerate(form.baselines) if b.start or b.end or b.dx]
        measured = any(o.value for o in self.observations) or any(b.dx or b.dy or b.dz for b in form.baselines)
        self.planned = form.mode == "plan" or (bool(self.rows or self.baseline_rows) and not measured)
        self._held_with_errors: set[int] = set()
        self.centring = self._optional("centring", _("Centring"))
        self.sigma0 = self._typed_sigma0()

        self._places, listed_roles, self._read_points = self._points()
        self._steep: list[int] = []
        self._trigonometric: list[int] = []
        self._levelled: list[int] = []
        measured_columns = self._observations()
        numbers = array("d")
        self._groups: list[Group] = []
        numbers.extend(
            number for row in self.baseline_rows for component in self._baseline(row) for number in component
        )
        numbers.extend(number for weighted in self._weighted() for number in weighted)
        if form.weights == "sigma":
            self._groups += typed_groups(form.correlations, self.observations, self._refuse_correlation)
            self._groups += borrowed_groups(self.borrowed)
            self._groups += setup_groups({row: self.observations[row].set for row in self._levelled})
        if len(self.index) > MOST_POINTS:
            raise too_many_points()
        given, roles = np.full((len(self.index), 3), np.nan), np.zeros((len(self.index), 3), np.intp)
        given[: len(listed_roles)], roles[: len(listed_roles)] = self._places, listed_roles
        further = np.array(numbers).reshape(-1, len(measured_columns)).T
        kind, station, target, backsight, setup, value, sigma, lift, centring, used = (
            np.concatenate([column, rest.astype(column.dtype)])
            for column, rest in zip(measured_columns, further, strict=True)
        )
        (east_y, east_x), (north_y, north_x) = form.compass()
        self.network = arrays.NetworkArrays(
            list(self.index), given, roles, kind, station, target, backsight, setup, value, sigma, lift, centring,
            used=used,
            groups=tuple(self._groups),
            steep=tuple(self._steep),
            trigonometric=tuple(self._trigonometric),
            turn=(east_y * north_x - east_x * north_y) * (1 if form.clockwise else -1),
            north=math.atan2(north_y, north_x),
        )  # fmt: skip

    def _report(
        self,
        message: str,
        *cell: str | int,
        points: tuple[str, ...] = (),
        origin: Observation | Baseline | None = None,
        severity: Severity = "error",
        remedy: Remedy | None = None,
    ) -> None:
        file, line = (origin.file, origin.line) if origin else ("", None)
        self.problems.append(Problem(message, severity, points, (*self.context.path, *cell), file, line, remedy=remedy))

    def _optional(self, field: str, caption: str) -> float:
        text = getattr(self.form.instrument, field)
        try:
            return read_sigma(text, LENGTH).constant if text else 0.0
        except InputError as error:
            self._report(f"{caption}: {error}", "instrument", field)
            raise InputError(*self.problems) from None

    def _typed_sigma0(self) -> tuple[float, Dimension] | None:
        if self.form.weights != "sigma" or not self.form.sigma0:
            return None
        try:
            typed = read(self.form.sigma0)
            if typed.dimension not in (NUMBER, LENGTH, ANGLE) or not LEAST_SIGMA < typed.value < LARGEST:
                raise InputError(_("It must be a number, a length or an angle above zero."))
        except InputError as error:
            self._report(_("σ₀ is ignored. {reason}").format(reason=error), "sigma0", severity="warning")
            return None
        return typed.value, typed.dimension

    def _points(self) -> tuple[Floats, Ints, list[int]]:
        """The coordinates and the roles of those in the form, and the numbers of all but the plainly new ones."""
        read_points, without_height = {}, []
        for row, point in enumerate(self.form.points):
            if not point.name or point.name in self.index:
                self._refuse_point(row, point)
                continue
            number = self.index[point.name] = len(self.point_rows)
            self.point_rows.append(row)
            if point.plane != "free" or point.height not in _SOUGHT_HEIGHTS or point.y or point.x or point.z:
                read_points[number] = self._point(row, point)
            elif point.height == "none":
                without_height.append(number)
        places, roles = np.full((len(self.index), 3), np.nan), np.full((len(self.index), 3), Role.FREE, np.intp)
        roles[without_height, arrays.Z] = Role.NONE
        places[list(read_points)] = _table([place for place, _roles in read_points.values()], float)
        roles[list(read_points)] = _table([its_roles for _place, its_roles in read_points.values()], np.intp)
        return places, roles, list(read_points)

    def _refuse_point(self, row: int, point: NetworkPoint) -> None:
        if point.name:
            message = _("{point} is listed twice. The first row is used.").format(point=point.name)
            self._report(message, "points", row, "name", points=(point.name,))
        elif point.y or point.x or point.z:
            self._report(_("This point has no name, so it is left out."), "points", row, "name")

    def _point(self, row: int, point: NetworkPoint) -> tuple[Sequence[float], Sequence[Role]]:
        given, roles = [math.nan] * 3, []
        for axis, (field, role) in enumerate(zip("yxz", point.roles, strict=True)):
            try:
                if role not in _ROLES:
                    field = "height" if field == "z" else "plane"
                    raise InputError(_("{text} is not a role.").format(text=quoted(role)))
                if point.borrows(axis):
                    given[axis] = self._borrow(row, point, axis).value
                elif text := getattr(point, field):
                    given[axis] = _bounded(text, read_value(text, LENGTH))
            except InputError as error:
                self._report(f"{point.name}: {error}", "points", row, field, points=(point.name,))
                role = role if role in ("free", "datum") else "none"
            roles.append(_ROLES[role])
        return given, roles

    def _borrow(self, row: int, point: NetworkPoint, axis: int) -> Input:
        if axis == arrays.Z:
            found, sign = self.context.coordinate(point.name, "z"), 1
        else:
            east, north = (line[axis] for line in self.form.to_grid(self.context.earth))
            found, sign = self.context.coordinate(point.name, "y" if east else "x"), east + north
        has_errors = found.sigma or (found.error and not self.form.carries_true_errors)
        if point.roles[axis] == "fixed" and has_errors and row not in self._held_with_errors:
            self._held_with_errors.add(row)
            message = _("{point} is held fixed, so its own errors are ignored. Make it weighted to carry its σ.")
            self._report(
                message.format(point=point.name), "points", row, "plane", points=(point.name,), severity="note"
            )
        noise = found.noise and {key: sign * weights for key, weights in found.noise.items()}
        return replace(found, value=sign * found.value, noise=noise)

    def _number(self, name: str) -> int:
        return self.index.setdefault(name, len(self.index))

    def _observations(self) -> list[NDArray[Any]]:
        """The columns of `_Row`."""
        form, planned_length = self.form, self._planned_length if self.planned else None
        blocks = self.context.memo.in_blocks(
            ObservationColumns, self.observations, form.weights, form.instrument, planned_length
        )
        sets: dict[tuple[str, str], int] = {}
        first, parts = 0, []
        for block in blocks:
            for row, fault in sorted(block.faults.items()):
                self._report_fault(first + row, fault)
            self._steep += (first + block.steep).tolist()
            self._trigonometric += (first + block.trigonometric).tolist()
            self._levelled += (first + block.levelled).tolist()
            ends, setups, centring = block.points(self.index), block.setups(sets), self.centring * block.is_centred
            parts.append((block.kind, *ends, setups, block.value, block.sigma, block.lift, centring, block.used))
            first += len(block.kind)
        return [np.concatenate(column) for column in zip(*parts, strict=True)]

    def _report_fault(self, number: int, fault: Fault) -> None:
        if (o := self.observations[number]).used:
            message = _("{observation} is left out. {reason}").format(observation=describe(o), reason=fault.reason)
            points = tuple(name for name in (o.station, o.target, o.backsight) if name)
            cell: CellPath = "observations", self.rows[number], fault.field
            if fault.field == "sigma" and not o.sigma and self._is_unreadable_default(o):
                cell = "instrument", o.traits.default_sigma
            remedy = self._usual_sigma(o) if fault.field == "sigma" else None
            self._report(message[0].upper() + message[1:], *cell, points=points, origin=o, remedy=remedy)

    def _is_unreadable_default(self, o: Observation) -> bool:
        """The fault then lies under Instrument, and not in the observation's empty cell."""
        try:
            read_sigma(self.form.instrument.default(o.kind) or "0", o.traits.dimension)
        except InputError:
            return True
        return False

    def _usual_sigma(self, o: Observation) -> Remedy | None:
        """For an observation that has no σ at all. The label names the figure, so nothing is assumed unseen."""
        usual = USUAL_SIGMAS.default(o.kind)
        if o.sigma or self.form.instrument.default(o.kind) or not (usual and self.form.lists_its_points):
            return None
        label = _("Set the default σ to {sigma}").format(sigma=usual)
        return Remedy(label, (*self.context.path, "instrument", o.traits.default_sigma), usual)

    def _baseline(self, row: int) -> list[_Row]:
        baseline, first = self.form.baselines[row], len(self.observations)
        names = baseline.start or "?", baseline.end or "?"
        start, end = map(self._number, names)
        self.observations += [
            Observation(key, *names, used=baseline.used, line=baseline.line, file=baseline.file) for key in BASELINE
        ]
        try:
            values, sigmas, correlation = read_baseline(baseline, self.form, self.planned)
        except InputError as error:
            if baseline.used:
                message = _("The baseline {0} → {1} is left out.").format(*names) + f" {error}"
                self._report(message, "baselines", row, *error.problems[0].cell, points=names, origin=baseline)
            return [(CODES[key], start, end, start, -1, math.nan, 1, 0, 0, False) for key in BASELINE]
        if correlation is not None:
            self._groups.append(Group(first + np.arange(len(BASELINE)), correlation))
        components = zip(BASELINE, values, sigmas, strict=True)
        return [
            (CODES[key], start, end, start, -1, value, sigma, 0, 0, baseline.used) for key, value, sigma in components
        ]

    def _planned_length(self, o: Observation) -> float:
        if any(self.index.get(name, math.inf) >= len(self._places) for name in (o.station, o.target)):
            return 0.0
        ends = [self._places[self.index[name]] for name in (o.station, o.target)]
        return float(
            np.linalg.norm(np.nan_to_num(ends[1] - ends[0])[list(o.traits.axes if o.traits.sighted else PLANE)])
        )

    def _weighted(self) -> list[_Row]:
        rows: list[_Row] = []
        for number in self._read_points:
            row = self.point_rows[number]
            point = self.form.points[row]
            if "weighted" not in point.plane and point.height != "weighted":
                continue
            for axis, key in enumerate("yxz"):
                value = self._places[number, axis]
                if point.roles[axis] != "weighted" or math.isnan(value):
                    continue
                text = getattr(point, "s" + key)
                try:
                    if self.form.weights == "length":
                        raise InputError(only_lengths())
                    found = self._borrow(row, point, axis) if point.borrows(axis) and not text else None
                    sigma = read_sigma(text, LENGTH).constant if text else 0.0
                    if found and found.sigma:
                        sigma = found.sigma
                    if not LEAST_SIGMA < sigma < LARGEST:
                        raise InputError(_("A weighted coordinate needs a standard deviation above zero."))
                except InputError as error:
                    self._report(f"{point.name}: {error}", "points", row, "s" + key, points=(point.name,))
                    continue
                if found:
                    self.borrowed[len(self.observations)] = found
                self.observations.append(Observation(key, point.name))
                sigma = 1.0 if self.form.weights == "unit" else sigma
                rows.append((CODES[key], number, number, number, -1, value, sigma, 0, 0, True))
        return rows

    def _refuse_correlation(self, row: int, error: InputError) -> None:
        self._report(_("A correlation is left out. {reason}").format(reason=error), "correlations", row, "value")


def _table(rows: Sequence[Sequence[float]], dtype: type) -> NDArray[Any]:
    """With a column for each axis."""
    return np.fromiter(chain.from_iterable(rows), dtype, 3 * len(rows)).reshape(-1, 3)


def _bounded(text: str, value: float) -> float:
    if abs(value) > LARGEST:
        raise too_large(text)
    return value
