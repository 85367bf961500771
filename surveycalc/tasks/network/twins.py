"""Find a mark that was recorded under a new name. It fits perfectly, and only its place gives it away."""

from collections.abc import Iterator

import numpy as np

from surveycalc.adjustment.network import PLANE, X, Y, Z
from surveycalc.i18n import _
from surveycalc.problems import Merger, Problem, listing
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.units.dimensions import LENGTH

_SAME_MARK, _SAME_HEIGHT = 0.05, 0.1
"""Metres within which two adjusted points are one mark, in plan and in height."""
_MOST_SINGLY = 3
"""More are a habit, such as closing each round on the backsight under a new number, and are told together."""


def on_twins(result: AdjustedNetwork, book: Reduction) -> list[Problem]:
    names, display = result.network.names, result.input.context.display
    nearest_last = sorted(_twins(result), key=lambda twin: -twin[2])
    twins = {names[new]: (names[old], apart) for new, old, apart in nearest_last}
    rows: dict[str, int] = {}
    for row, pointing in enumerate(book.pointings if twins else ()):
        for name in twins.keys() & {pointing.station, pointing.target}:
            rows.setdefault(name, row)
    if len(rows) > _MOST_SINGLY:
        message = _(
            "These points lie within {apart} of an earlier mark: {pairs}. If each pair is one point, merge them."
        )
        pairs = listing(f"{name} = {twins[name][0]}" for name in rows)
        text = message.format(apart=display.small(LENGTH).text(max(twins[name][1] for name in rows)), pairs=pairs)
        merger = Merger(_("Merge them all"), tuple((name, _first_name(name, twins)) for name in rows))
        return [Problem(text, "warning", tuple(rows), remedy=merger)]
    problems = []
    for name, row in rows.items():
        (mark, apart), pointing = twins[name], book.pointings[row]
        message = _("{name} lies {apart} from {mark}. If the two are one point, merge them.")
        text = message.format(name=name, mark=mark, apart=display.small(LENGTH).text(apart))
        cell = (*book.context.path, "pointings", row, "station" if pointing.station == name else "target")
        merger = Merger(_("Merge {name} into {mark}").format(name=name, mark=mark), ((name, mark),))
        problems.append(Problem(text, "warning", (name, mark), cell, pointing.file, pointing.line, remedy=merger))
    return problems


def _first_name(name: str, twins: dict[str, tuple[str, float]]) -> str:
    while name in twins:
        name = twins[name][0]
    return name


def _twins(result: AdjustedNetwork) -> Iterator[tuple[int, int, float]]:
    """Each new point that lies on a station or on control. Two details may share a place, as where lines meet."""
    network, known = result.network, result.known()
    places = np.where(known, result.solution.coordinates, np.nan)
    placed = np.flatnonzero(known[:, PLANE].all(axis=1))
    placed = placed[np.argsort(places[placed, Y])]
    is_detail = result.solution.design.is_detail
    control = {point.name for point in result.form.points if point.plane in ("fixed", "weighted")}
    marks = placed[~is_detail[placed]]
    starts, ends = (np.searchsorted(places[placed, Y], places[marks, Y] + side * _SAME_MARK) for side in (-1, 1))
    for mark, start, end in zip(marks.tolist(), starts.tolist(), ends.tolist(), strict=True):
        for other in placed[start:end].tolist():
            is_later = is_detail[other] or other > mark or network.names[mark] in control
            if not is_later or network.names[other] in control:
                continue
            gap = places[other] - places[mark]
            apart = float(np.hypot(gap[Y], gap[X]))
            if apart < _SAME_MARK and not abs(gap[Z]) > _SAME_HEIGHT:
                yield other, mark, apart
