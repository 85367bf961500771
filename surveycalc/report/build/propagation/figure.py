"""The picture of a calculation that is a list of equations."""

import re
from typing import TYPE_CHECKING

import numpy as np

from surveycalc.formula.notation import symbol
from surveycalc.i18n import _
from surveycalc.propagation.ellipses import standard_ellipses
from surveycalc.report.model.figure import STYLES, Arrow, DrawnAngle, Figure, Mark
from surveycalc.tasks.base.derivation import Derivation, PointSymbols

if TYPE_CHECKING:
    from surveycalc.report.build.propagation.report import PropagationReport

_MOST_LABELS = 40


def draw_known(derivation: Derivation) -> Figure:
    """What there is to show when the calculation has no result: its known points."""
    stations = [s for s in derivation.points.values() if s.y in derivation.inputs and s.x in derivation.inputs]
    places = np.array([(derivation.inputs[s.y].value, derivation.inputs[s.x].value) for s in stations]).reshape(-1, 2)
    index = {station.name: i for i, station in enumerate(stations)}
    ends = [(index[s.start], index[s.end]) for s in derivation.strokes if s.start in index and s.end in index]
    styles = np.full(len(ends), STYLES.index("helper"))
    return Figure(list(index), places, np.full(len(index), Mark.KNOWN), np.array(ends, np.intp).reshape(-1, 2), styles)


def draw(report: "PropagationReport") -> Figure:
    derivation, result = report.derivation, report.result
    stations = [station for station in derivation.points.values() if station.y]
    places = derivation.sketch or {s.name: (result.computed[s.y], result.computed[s.x]) for s in stations}
    common = dict(zip(derivation.fit.names, derivation.fit.places.tolist(), strict=True)) if derivation.fit else {}
    places = places | common
    index = {name: i for i, name in enumerate(places)}
    misfits = zip(common, derivation.fit.residuals.tolist(), strict=True) if derivation.fit else ()

    def mark(name: str) -> Mark:
        if name in derivation.points:
            return Mark.NEW if derivation.points[name].new else Mark.KNOWN
        return Mark.KNOWN if name in common else Mark.HIDDEN if name.startswith("_") else Mark.NEW

    def label(name: str) -> str:
        if not name or len(derivation.strokes) > _MOST_LABELS:
            return ""
        value = report.value_format(name).text(result.computed[name])
        return f"{symbol(name).plain} = {re.sub(r'(00′)?00[.,]0+″$|[.,]0+(?=″|°| |$)', '', value)}"

    ellipses = []
    if result.has_sigmas:
        for station in stations:
            axes = standard_ellipses(result.covariance_of([station.y, station.x]))
            if axes[0] > 0:
                ellipses.append([*places[station.name], *axes])
    return Figure(
        names=list(places),
        places=np.array(list(places.values()), float).reshape(-1, 2),
        marks=np.array([mark(name) for name in places], np.intp),
        ends=np.array([(index[s.start], index[s.end]) for s in derivation.strokes], np.intp).reshape(-1, 2),
        styles=np.array([STYLES.index(stroke.style) for stroke in derivation.strokes], np.intp),
        line_labels={i: text for i, stroke in enumerate(derivation.strokes) if (text := label(stroke.symbol))},
        angles=[
            DrawnAngle(index[s.at], index.get(s.start, -1), index[s.end], s.style, label(s.symbol))
            for s in derivation.sweeps[:_MOST_LABELS]
        ],
        ellipses=np.array(ellipses).reshape(-1, 5),
        arrow_caption=_("residuals") if derivation.fit else _("true errors"),
        arrows=[Arrow(index[name], (0, 0), tuple(v), "v") for name, v in misfits]
        + [arrow for s in stations[-_MOST_LABELS:] if result.has_errors for arrow in _arrows(report, s, index[s.name])],
        sketch=bool(derivation.sketch),
        note=_("A side view, not to scale") if derivation.sketch and derivation.points else "",
    )


def _arrows(report: "PropagationReport", station: PointSymbols, point: int) -> list[Arrow]:
    """Each observation's contribution, head to tail, and the true error that they add up to."""
    result = report.result
    rows = np.array([result.gradient_of(name) for name in (station.y, station.x)])
    names = [symbol(item.name).plain for item in result.observations]
    moves = (rows * result.input_errors).T
    tips = np.vstack([[0, 0], np.cumsum(moves, axis=0)]).tolist()
    moving = np.flatnonzero(moves.any(axis=1)).tolist()
    chain = [Arrow(point, tuple(tips[j]), tuple(tips[j + 1]), "Δ" + names[j]) for j in moving]
    total = [Arrow(point, (0, 0), tuple(tips[-1]), "Δ" + station.name, total=True)] if moving else []
    return chain + total if station.new and 1 < len(chain) <= 12 else total
