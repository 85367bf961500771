"""The heights at which a task in the plane takes its lines to lie."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import InputError, listing, quoted
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_value

_HIGHEST = 10_000.0
"""Metres. No ground lies farther from sea level."""


class Rise(NamedTuple):
    """How much higher `end` lies than `start`."""

    start: str
    end: str
    metres: float


def read_height(text: str) -> float:
    height = read_value(text, LENGTH)
    if abs(height) > _HIGHEST:
        raise InputError(_("{text} is out of range here.").format(text=quoted(text)))
    return height


class Heights:
    """A point's own height comes first, then one that the rises carry to it, and then the assumed one."""

    def __init__(self, derivation: Derivation, names: Iterable[str], typed: str, rises: Sequence[Rise]) -> None:
        """`typed` is the form's height for the points that have none."""
        self._derivation, self._rises = derivation, rises
        found = {name: derivation.context.height(name) for name in names}
        self.of = {name: item.value for name, item in found.items() if item}
        self._carry()
        self._is_typed, self._any_known = bool(typed), bool(self.of)
        self._level = fmean(self.of.values() or [0.0])
        if typed:
            self._level = derivation.attempt(_("Assumed height"), ("height",), lambda: read_height(typed)) or 0.0
            derivation.check()
        self._assumed = []
        for name in found:
            if name not in self.of:
                self.of[name] = self._level
                self._assumed.append(name)
                self._carry()

    def _carry(self) -> None:
        """The rises are a traverse's legs. A point takes its height from the one before it, or else the one after."""
        for start, end, metres in self._rises:
            if start in self.of:
                self.of.setdefault(end, self.of[start] + metres)
        for start, end, metres in reversed(self._rises):
            if end in self.of:
                self.of.setdefault(start, self.of[end] - metres)

    def report_assumed(self, mattering: set[str]) -> None:
        names = tuple(name for name in self._assumed if name in mattering)
        if not names:
            return
        if self._is_typed:
            message = _("{points}: no height is known, so the typed {height} is used.")
        elif self._any_known:
            message = _("{points}: no height is known, so the mean of the others, {height}, is assumed.")
        else:
            message = _("{points}: no height is known, so {height} is assumed.")
        parts = [
            message.format(
                points=listing(names),
                height=replace(self._derivation.context.display.gap, decimals=1).text(self._level),
            ),
            _("10 m of height changes a distance by 1.6 ppm."),
        ]
        if self._is_typed:
            self._derivation.remark(" ".join(parts))
        else:
            parts.append(_("Give the heights in the Points tab, or type one for all under Assumed height."))
            self._derivation.report(" ".join(parts), "height", points=names, warning=True)
