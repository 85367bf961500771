"""Find the names in a field book that stand for the wrong point, or for two, and offer to correct them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from msgspec import structs

from surveycalc.adjustment.engine import adjust
from surveycalc.adjustment.network import X, Y, Z
from surveycalc.i18n import _
from surveycalc.problems import Problem, Remedy, Severity, listing
from surveycalc.tasks.fieldbook.faces import SetupKey
from surveycalc.tasks.fieldbook.namesakes import spare_name
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.setup_means import Reduced
from surveycalc.tasks.network.layout import Places, by_setup, laid_out, tolerance
from surveycalc.tasks.network.result import NetworkResult

_GROSS_RATIO = 10.0
"""Two marks a step apart give more than this many times the expected σ0, if they are taken for one."""
_CURE = 5.0
"""Names are blamed only if σ0 falls by this factor without their sights."""
_SAME_LINE = 0.05
"""Metres within which a distance is taken for that of another line. With no direction to confirm it, this is tight."""
_MOST_TOLD = 10


class Misnamed(NamedTuple):
    """Sights of one setup, with the name that their station or their target should have."""

    sights: Sequence[Reduced]
    field: str
    meant: str
    """Empty for a point that has no name of its own yet."""


def on_wrong_names(result: NetworkResult, book: Reduction) -> list[Problem]:
    solution = result.adjustment.solution
    ratio = (solution.statistics.ratio or 0) if solution else np.inf
    if ratio <= _GROSS_RATIO and not result.adjustment.undetermined.any():
        return []
    found = _Search(result, book).misnamed()
    if not found or (ratio > _GROSS_RATIO and not _cures(result, found, ratio)):
        return []
    severity: Severity = "warning" if solution else "error"
    reused = [item.sights[0] for item in found if not item.meant]
    problems = [_on_reused(reused, book, result, severity)] if reused else []
    return problems + [_on_mistaken(item, book, severity) for item in found if item.meant][:_MOST_TOLD]


class _Search:
    def __init__(self, result: NetworkResult, book: Reduction) -> None:
        left_out = {tuple(key.split("\t")[1:]) for key in result.form.left_out}
        sights = (item for item in book.reduced if (item.station, item.setup, item.mean.target) not in left_out)
        self.setups = by_setup(sights)
        roles = {point.name: point.plane for point in result.form.points}
        self.frame = laid_out(self.setups, _places(result, (n for n in roles if roles[n] in ("fixed", "weighted"))))
        self.sighted = Counter(sight.mean.target for sights in self.setups.values() for sight in sights)
        self.firm = {station for station, _setup in self.setups} | {name for name in roles if roles[name] == "fixed"}
        self.marks = {
            name: place
            for name, place in self.frame.places.items()
            if name in self.firm or self.sighted[name] > 1 or name not in self.frame.placed_by
        }
        """The points that a surveyor comes back to."""

    def misnamed(self) -> list[Misnamed]:
        """A wrong sight that placed a point is found by every later sight to that point, and is told once."""
        found: dict[tuple[int, str], Misnamed] = {}
        for key, sights in self.setups.items():
            for item in self._in_laid(key, sights) if key in self.frame.poses else self._in_loose(key, sights):
                found.setdefault((item.sights[0].mean.rows[0], item.field), item)
        return list(found.values())

    def _in_laid(self, key: SetupKey, sights: list[Reduced]) -> Iterator[Misnamed]:
        pose, places = self.frame.poses[key], self.frame.places
        if abs(pose.station - places[key[0]]) > tolerance(0) and (meant := self._mark_at(pose.station, 0, key[0])):
            yield Misnamed(sights, "station", meant)
        strays, wholly = [], []
        for sight in sights:
            name = sight.mean.target
            if not (sight.ground > 0 and any(misses := pose.misses(sight, places[name]))):
                continue
            first = self.frame.placed_by.get(name)
            if meant := self._mark_at(pose.place(sight), sight.ground, name):
                yield Misnamed([sight], "target", meant)
            elif first and (meant := self._mark_at(places[name], first.ground, name)):
                yield Misnamed([first], "target", meant)
            elif name not in self.firm:
                strays.append(sight)
                if all(misses) and self._misses_wholly(first, pose.place(sight)):
                    wholly.append(sight)
        # Where the numbers begin again, a few points lie by chance in line with their namesakes.
        yield from (Misnamed([sight], "target", "") for sight in (strays if len(wholly) > 1 else wholly))

    def _misses_wholly(self, first: Reduced | None, place: complex) -> bool:
        """One bad reading would leave the sight's other reading right. A known point has no sight that placed it."""
        return first is None or all(self.frame.poses[first.station, first.setup].misses(first, place))

    def _in_loose(self, key: SetupKey, sights: list[Reduced]) -> Iterator[Misnamed]:
        """Of a setup that no two points place, only the distance to its backsight tells."""
        places = self.frame.places
        backsight = next((sight for sight in sights if sight.mean.target in places and sight.ground > 0), None)
        if backsight is None:
            return
        options = [Misnamed(sights, "station", name) for name in self._marks_from(backsight.mean.target, backsight)]
        if key[0] in places:
            options += [Misnamed([backsight], "target", name) for name in self._marks_from(key[0], backsight)]
        if len(options) == 1:
            yield options[0]

    def _mark_at(self, place: complex, reach: float, other_than: str) -> str:
        near = [name for name, mark in self.marks.items() if abs(mark - place) < tolerance(reach)]
        return min(set(near) - {other_than}, key=lambda name: abs(self.marks[name] - place), default="")

    def _marks_from(self, origin: str, sight: Reduced) -> list[str]:
        """Those that lie as far from `origin` as the sight is long."""
        start = self.frame.places[origin]
        return [name for name, mark in self.marks.items() if abs(abs(mark - start) - sight.ground) < _SAME_LINE]


def _places(result: NetworkResult, names: Iterable[str]) -> Places:
    network, index = result.input.network, result.input.index
    given = {name: network.given[index[name]] for name in names if name in index}
    return {
        n: complex(place[X], network.turn * place[Y]) for n, place in given.items() if not np.isnan(place[:Z]).any()
    }


def _cures(result: NetworkResult, found: Sequence[Misnamed], ratio: float) -> bool:
    blamed = {(sight.station, sight.setup, sight.mean.target) for item in found for sight in item.sights}
    kept = [(o.station, o.set, o.target) not in blamed for o in result.input.observations]
    rest = adjust(replace(result.network, used=result.network.used & np.array(kept)), result.adjustment.options)
    return rest.solution is not None and _CURE * (rest.solution.statistics.ratio or 0) < ratio


def _on_mistaken(item: Misnamed, book: Reduction, severity: Severity) -> Problem:
    first = item.sights[0]
    if item.field == "station":
        name, message = first.station, _("The setup on {name} seems to stand on {meant}. Check the station's name.")
    else:
        name = first.mean.target
        message = _("The sight from {station} to {name} fits {meant} instead. Check the target's name.")
    remedy = _renaming(book, _("Call it {name}").format(name=item.meant), item.field, item.sights, {name: item.meant})
    text = message.format(station=first.station, name=name, meant=item.meant)
    return _at(book, first, item.field, Problem(text, severity, (name, item.meant), remedy=remedy))


def _on_reused(sights: Sequence[Reduced], book: Reduction, result: NetworkResult, severity: Severity) -> Problem:
    names = tuple(dict.fromkeys(sight.mean.target for sight in sights))
    free = {name: spare_name(name, result.input.index) for name in names}
    message = _(
        "These names seem to stand for two points each, since this sight ends far from the earlier place: {names}. "
        "Give the later points names of their own."
    )
    label = _("Rename the later ones, as {name}").format(name=free[names[0]])
    remedy = _renaming(book, label, "target", sights, free)
    problem = Problem(message.format(names=listing(names)), severity, names, remedy=remedy)
    return _at(book, sights[0], "target", problem)


def _renaming(book: Reduction, label: str, field: str, sights: Sequence[Reduced], names: dict[str, str]) -> Remedy:
    pointings = list(book.pointings)
    rows = [row for sight in sights for row in sight.mean.rows]
    if field == "station":
        rows = [row for row, p in enumerate(pointings) if (p.station, p.setup) == (sights[0].station, sights[0].setup)]
    for row in rows:
        pointings[row] = structs.replace(pointings[row], **{field: names[getattr(pointings[row], field)]})
    return Remedy(label, (*book.context.path, "pointings"), tuple(pointings))


def _at(book: Reduction, sight: Reduced, field: str, problem: Problem) -> Problem:
    row = min(sight.mean.rows)
    cell = (*book.context.path, "pointings", row, field)
    return structs.replace(problem, cell=cell, file=book.pointings[row].file, line=book.pointings[row].line)
