"""The picture of a calculation that is a list of equations."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula.notation import symbol
from surveycalc.i18n import _
from surveycalc.propagation.ellipses import standard_ellipses
from surveycalc.propagation.linear import Propagation
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.build.propagation.regions import roomiest_place
from surveycalc.report.model.figure import STYLES, Arrow, DrawnAngle, DrawnRegion, Figure, Mark
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.picture import Arc, Stroke
from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.units.dimensions import DEGREE

_MOST_LABELS = 40
_LONGEST_PIECE = 2 * DEGREE


def draw_known(derivation: Derivation) -> Figure:
    """What there is to show when the calculation has no result: its known points, and the figures that missed."""
    points = [s for s in derivation.points.values() if s.y in derivation.inputs and s.x in derivation.inputs]
    known = {s.name: (derivation.inputs[s.y].value, derivation.inputs[s.x].value) for s in points}
    bends, pieces = _arcs_in_pieces(derivation.arcs)
    named: dict[str, Sequence[float]] = {**known, **derivation.spots, **bends}
    places, index = np.array(list(named.values())).reshape(-1, 2), {name: i for i, name in enumerate(named)}
    strokes = [s for s in derivation.strokes + pieces if s.start in index and s.end in index]
    ends = np.array([(index[s.start], index[s.end]) for s in strokes], np.intp).reshape(-1, 2)
    marks = np.array([Mark.KNOWN if name in known else Mark.HIDDEN for name in named], np.intp)
    styles = np.array([STYLES.index(s.style if s.offered else "helper") for s in strokes], np.intp)
    labels = {line: stroke.label for line, stroke in enumerate(strokes) if stroke.label}
    return Figure(list(index), places, marks, ends, styles, line_labels=labels)


def draw(quantities: Quantities, further: Mapping[str, Sequence[float]] | None = None) -> Figure:
    """`further` holds known points that the equations do not name."""
    derivation, result = quantities.derivation, quantities.result
    points = [symbols for symbols in derivation.points.values() if symbols.y]
    places: Mapping[str, Sequence[float]] = derivation.sketch or {
        s.name: (result.computed[s.y], result.computed[s.x]) for s in points
    }
    further = further or {}
    bends, pieces = _arcs_in_pieces(derivation.arcs)
    places = {**places, **further, **derivation.spots, **bends}
    index, strokes = {name: i for i, name in enumerate(places)}, [*derivation.strokes, *pieces]

    def mark(name: str) -> Mark:
        if name in derivation.points:
            return Mark.NEW if derivation.points[name].new else Mark.KNOWN
        if name in further:
            return Mark.KNOWN
        return Mark.HIDDEN if name.startswith("_") else Mark.NEW

    def label(name: str) -> str:
        return stated(name) if name and len(derivation.strokes) <= _MOST_LABELS else ""

    def stated(name: str) -> str:
        value = quantities.value_format(name).text(result.computed[name])
        return f"{quantities.symbol(name).plain} = {re.sub(r'(00′)?00[.,]0+″$|[.,]0+(?=″|°| |$)', '', value)}"

    return Figure(
        names=list(places),
        places=np.array(list(places.values()), float).reshape(-1, 2),
        marks=np.array([mark(name) for name in places], np.intp),
        ends=np.array([(index[s.start], index[s.end]) for s in strokes], np.intp).reshape(-1, 2),
        styles=np.array([STYLES.index(stroke.style) for stroke in strokes], np.intp),
        arcs=np.array([(*arc.centre, arc.radius, arc.start, arc.turn) for arc in derivation.arcs]).reshape(-1, 5),
        arc_pieces=len(pieces),
        regions=tuple(
            DrawnRegion(outline, stated(name), roomiest_place(outline), shaded)
            for outline, name, shaded in derivation.regions
        ),
        line_labels={i: text for i, stroke in enumerate(derivation.strokes) if (text := label(stroke.symbol))},
        angles=[
            DrawnAngle(index[s.at], index.get(s.start, -1), index[s.end], s.style, label(s.symbol))
            for s in derivation.sweeps[:_MOST_LABELS]
        ],
        ellipses=_ellipses(result, points if result.has_sigmas else [], places),
        arrow_caption=_("true errors"),
        arrows=[
            arrow
            for s in points[-_MOST_LABELS:]
            if result.has_errors
            for arrow in _arrows(quantities, s, index[s.name])
        ],
        sketch=bool(derivation.sketch),
        note=_("A side view, not to scale") if derivation.sketch and derivation.points else "",
    )


def _ellipses(result: Propagation, points: Sequence[PointSymbols], places: Mapping[str, Sequence[float]]) -> Floats:
    pairs = [(point.y, point.x) for point in points]
    centres = np.array([places[point.name] for point in points]).reshape(-1, 2)
    axes = standard_ellipses(result.pair_covariances(pairs))
    return np.column_stack([centres, axes, result.ellipse_freedoms(pairs)])[axes[:, 0] > 0]


def _arcs_in_pieces(arcs: Sequence[Arc]) -> tuple[dict[str, Sequence[float]], list[Stroke]]:
    places: dict[str, Sequence[float]] = {}
    pieces = []
    for number, arc in enumerate(arcs):
        bearings = arc.start + np.linspace(0, arc.turn, 2 + int(abs(arc.turn) / _LONGEST_PIECE))
        along = arc.centre + arc.radius * np.column_stack([np.sin(bearings), np.cos(bearings)])
        names = [f"_{number}\t{step}" for step in range(len(along))]
        places |= zip(names, along.tolist(), strict=True)
        pieces += [Stroke(start, end, arc.style) for start, end in pairwise(names)]
    return places, pieces


def _arrows(quantities: Quantities, symbols: PointSymbols, point: int) -> list[Arrow]:
    """Each observation's contribution, head to tail, and the true error that they add up to."""
    result = quantities.result
    rows = np.array([result.gradient_of(name) for name in (symbols.y, symbols.x)])
    names = [symbol(item.name).plain for item in result.observations]
    moves = (rows * result.input_errors).T
    tips = np.vstack([[0, 0], np.cumsum(moves, axis=0)]).tolist()
    moving = np.flatnonzero(moves.any(axis=1)).tolist()
    chain = [Arrow(point, tuple(tips[j]), tuple(tips[j + 1]), "Δ" + names[j]) for j in moving]
    total = [Arrow(point, (0, 0), tuple(tips[-1]), "Δ" + symbols.name, total=True)] if moving else []
    return chain + total if symbols.new and 1 < len(chain) <= 12 else total
