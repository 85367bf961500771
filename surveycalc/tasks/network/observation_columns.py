"""Read a network's observations a column at a time. A row that cannot be used keeps its first fault."""

import math
from collections.abc import Callable, Sequence
from itertools import chain, compress
from operator import attrgetter, eq
from typing import Any, NamedTuple, TypeVar

import numpy as np

from surveycalc.adjustment.kinds import BASELINE, BY_KEY, CODES, Kind
from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.progress import checkpoint
from surveycalc.tasks.network.form import KILOMETRE_SIGMA, Instrument, Observation
from surveycalc.units.columns import read_sigmas, read_values
from surveycalc.units.dimensions import LENGTH, Dimension
from surveycalc.units.reading import too_large

Key = TypeVar("Key")

LARGEST = 1e9
"""Metres or radians. No survey comes near it, and squares of it keep their digits."""
LEAST_SIGMA = 1e-15
_ENDS = ("station", "target", "backsight")


class Fault(NamedTuple):
    field: str
    reason: str


def only_lengths() -> str:
    return _("p = 1/d weights only height differences and distances. Choose other weights.")


class ObservationColumns:
    """One block of a network's observations. `planned_length` gives a sight's length where none is measured."""

    def __init__(
        self,
        observations: Sequence[Observation],
        weights: str,
        instrument: Instrument,
        planned_length: Callable[[Observation], float] | None,
    ) -> None:
        self.observations, self.weights, self.instrument = observations, weights, instrument
        self.planned_length = planned_length
        self.faults: dict[int, Fault] = {}
        count = len(observations)
        self.kind, self.ends = np.zeros(count, np.intp), np.full(count, 2)
        self.value, self.sigma, self.lift = np.full(count, np.nan), np.ones(count), np.zeros(count)
        self.in_set, self.is_centred = np.zeros(count, bool), np.zeros(count, bool)
        keys, number_of = _numbered([o.kind for o in observations])
        for number, key in enumerate(keys):
            checkpoint(_("Reading the observations"))
            self._read(key, _Rows(observations, np.flatnonzero(number_of == number), self.faults))
        refused = list(self.faults)
        self.value[refused], self.sigma[refused], self.lift[refused] = np.nan, 1, 0
        self.used = np.array([o.used for o in observations], bool)
        self.used[refused] = self.in_set[refused] = self.is_centred[refused] = False
        self._names, self._points = self._own_points()
        self._sets, self._setups = _numbered([(o.station, o.set) for o in compress(observations, self.in_set)])
        self.steep = np.flatnonzero(list(map(attrgetter("steep"), observations)))
        self.trigonometric = np.flatnonzero(list(map(attrgetter("trigonometric"), observations)))
        self.levelled = np.flatnonzero(list(map(attrgetter("levelled"), observations)))

    def points(self, index: dict[str, int]) -> Ints:
        """The station, target and backsight, of which the spare ones repeat the station. New names join `index`."""
        return np.array([index.setdefault(name, len(index)) for name in self._names], np.intp)[self._points]

    def setups(self, index: dict[tuple[str, str], int]) -> Ints:
        """-1 for an observation that is in no set. New sets join `index`."""
        setups = np.full(len(self.kind), -1)
        setups[self.in_set] = np.array([index.setdefault(key, len(index)) for key in self._sets], np.intp)[self._setups]
        return setups

    def _own_points(self) -> tuple[list[str], Ints]:
        """The names in the order in which they come, and each end's place among them."""
        observations = self.observations
        names = [list(map(attrgetter(end), observations)) for end in _ENDS]
        ends = self.ends.copy()
        for row in self.faults:
            names[0][row] = names[0][row] or "?"
            ends[row] = 2 if names[1][row] else 1
        for end in (1, 2):
            names[end] = np.where(ends > end, np.array(names[end], object), np.array(names[0], object)).tolist()
        distinct, numbers = _numbered(list(chain.from_iterable(zip(*names, strict=True))))
        return distinct, numbers.reshape(-1, len(_ENDS)).T

    def _read(self, key: str, rows: "_Rows") -> None:
        at = rows.at
        self.kind[at] = CODES.get(key, CODES["distance"])
        if key not in CODES:
            rows.refuse(True, "kind", _("{text} is not a kind of observation.").format(text=quoted(key)))
            return
        if key in BASELINE:
            rows.refuse(True, "kind", _("Enter a GNSS baseline under Baselines, with its three components."))
            return
        kind = BY_KEY[key]
        self.ends[at], self.in_set[at] = kind.ends, kind.in_sets
        _check_names(rows, kind)
        if not self.planned_length:
            self.value[at] = rows.bounded("value", kind.dimension)
        if kind.positive:
            rows.refuse(self.value[at] <= 0, "value", _("A distance must be above zero."))
        if kind.uses_heights:
            self.lift[at] = rows.bounded("target_height", LENGTH, "0") - rows.bounded("instrument_height", LENGTH, "0")
        if self.weights == "length":
            self.sigma[at] = KILOMETRE_SIGMA * np.sqrt(np.maximum(self._line_lengths(rows, kind), 0) / 1000)
        elif self.weights == "sigma":
            self.sigma[at] = self._sigmas(rows, kind)
            if len(kind.axes) > 1:
                self.is_centred[at] = rows.has("centred") | ~rows.has("sigma")

    def _lengths(self, rows: "_Rows") -> Floats:
        """As measured, or in a plan as the points lie."""
        return np.array(list(map(self.planned_length, rows.rows))) if self.planned_length else self.value[rows.at]

    def _sigmas(self, rows: "_Rows", kind: Kind) -> Floats:
        is_default, default = ~rows.has("sigma"), self.instrument.default(kind.key)
        message = _(
            "It has no standard deviation. Give it one, or go to Instrument and set a default there, "
            "or choose “Equal (P = I)” under Weights."
        )
        rows.refuse(is_default & (not default), "sigma", message)
        sigmas, proportional, errors = read_sigmas(rows.texts("sigma", default), kind.dimension)
        rows.report(errors, "sigma")
        if (proportional > 0).any():
            sigmas = sigmas + np.where(proportional > 0, proportional * abs(self._lengths(rows)), 0)
        if kind.per_kilometre:
            message = _("It has no standard deviation, and no length to find one from.")
            rows.refuse(is_default & ~rows.has("length"), "sigma", message)
            lengths, errors = read_values(rows.texts("length", "0"), LENGTH)
            rows.report({row: error for row, error in errors.items() if is_default[row]}, "sigma")
            sigmas = np.where(is_default, sigmas * np.sqrt(np.maximum(lengths, 0) / 1000), sigmas)
        is_sensible = (sigmas > LEAST_SIGMA) & (sigmas < LARGEST)
        rows.refuse(~is_sensible, "sigma", _("Its standard deviation must be above zero, and of a sensible size."))
        return sigmas

    def _line_lengths(self, rows: "_Rows", kind: Kind) -> Floats:
        """The d of p = 1/d, in metres."""
        field = "length" if kind.per_kilometre else "kind"
        if kind.per_kilometre:
            lengths, errors = read_values(rows.texts("length", "0"), LENGTH)
            rows.report(errors, field)
        elif kind.positive:
            lengths = self._lengths(rows)
        else:
            rows.refuse(True, field, only_lengths())
            return np.full(len(rows.at), math.nan)
        is_sensible = (lengths > 1e-9) & (lengths < LARGEST)
        rows.refuse(~is_sensible, field, _("p = 1/d needs the length of its line, above zero."))
        return lengths


def _numbered(keys: list[Key]) -> tuple[list[Key], Ints]:
    """Each once, in the order in which they come, and the place of every one among those."""
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, keys), np.intp, len(keys))


def _check_names(rows: "_Rows", kind: Kind) -> None:
    names = [rows.texts(end) for end in _ENDS[: kind.ends]]
    for end, column in zip(_ENDS, names, strict=False):
        if not all(column):
            rows.refuse(~rows.has(end), end, _("A point is missing."))
    for number, first in enumerate(names):
        for second in names[number + 1 :]:
            is_same = np.fromiter(map(eq, first, second), bool, len(first))
            if is_same.any():
                # A setup of a level book may close on its own mark.
                rows.refuse(is_same & ~rows.has("levelled"), _ENDS[kind.ends - 1], _("It names the same point twice."))


class _Rows:
    """The observations of one kind."""

    def __init__(self, observations: Sequence[Observation], at: Ints, faults: dict[int, Fault]) -> None:
        self.at, self.faults = at, faults
        self.rows = list(map(observations.__getitem__, at.tolist()))

    def texts(self, field: str, otherwise: str = "") -> list[str]:
        texts: list[Any] = list(map(attrgetter(field), self.rows))
        return [text or otherwise for text in texts] if otherwise else texts

    def has(self, field: str) -> Bools:
        return np.fromiter(map(bool, map(attrgetter(field), self.rows)), bool, len(self.rows))

    def bounded(self, field: str, dimension: Dimension, otherwise: str = "") -> Floats:
        texts = self.texts(field, otherwise)
        values, errors = read_values(texts, dimension)
        errors |= {row: too_large(texts[row]) for row in np.flatnonzero(abs(values) > LARGEST).tolist()}
        self.report(errors, field)
        return values

    def report(self, errors: dict[int, InputError], field: str) -> None:
        for row, error in errors.items():
            self.faults.setdefault(int(self.at[row]), Fault(field, str(error)))

    def refuse(self, which: Bools | bool, field: str, reason: str) -> None:
        for row in self.at[np.broadcast_to(which, self.at.shape)].tolist():
            self.faults.setdefault(row, Fault(field, reason))
