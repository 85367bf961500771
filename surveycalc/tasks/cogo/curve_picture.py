"""The picture of a circular curve: on the map where it is placed, and otherwise a sketch with its chord level."""

import math
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.picture import Arc, Stroke, Style, Sweep
from surveycalc.tasks.base.symbols import set_apart
from surveycalc.tasks.cogo.curve_placing import Corner
from surveycalc.tasks.cogo.curve_points import PegSymbols

_FARTHEST_CENTRE, _STUB = 0.9, 0.35
"""In long chords. A farther centre would leave the curve too small to read, so only a piece of the radius is drawn."""


class _Frame(NamedTuple):
    """Places by their distance along the back tangent from the start, and from it towards the curve."""

    start: tuple[float, float]
    bearing: float
    sense: int
    """1 for a curve to the right, and -1 for one to the left."""

    def at(self, along: float, inward: float) -> tuple[float, float]:
        sine, cosine, right = math.sin(self.bearing), math.cos(self.bearing), self.sense * inward
        return self.start[0] + along * sine + right * cosine, self.start[1] + along * cosine - right * sine

    def on_arc(self, radius: float, angle: float) -> tuple[float, float]:
        return self.at(radius * math.sin(angle), radius * (1 - math.cos(angle)))


def draw_curve(
    derivation: Derivation, rows: list[PegSymbols], corner: Corner | None, centre: str, *, turns_right: bool
) -> None:
    values, sense = derivation.values(), 1 if turns_right else -1
    radius, angle, start, end = values["R"], values["alpha"], rows[0].peg.name, rows[-1].peg.name

    def style(symbol: str) -> Style:
        return "observed" if symbol in derivation.inputs else "unknown"

    if corner:
        first = derivation.points[start]
        frame, vertex = _Frame((values[first.y], values[first.x]), values["nu0"], sense), corner.intersection.name
        derivation.strokes.append(Stroke(corner.back.name, start, "known"))
    else:
        frame = _Frame((0.0, 0.0), (math.pi - sense * angle) / 2, sense)
        for peg in (row.peg for row in rows):
            derivation.sketch[peg.name] = frame.on_arc(radius, (peg.chainage - values["s0"]) / radius)
        vertex = set_apart(_("PI"), derivation.sketch)
    derivation.arcs.append(
        Arc(frame.at(0, radius), radius, frame.bearing - sense * math.pi / 2, sense * angle, style("L"))
    )
    spots, half_chord = derivation.spots, values["C"] / 2
    spots["_arc"] = frame.on_arc(radius, angle / 2)
    spots["_chord"] = frame.at(half_chord * math.cos(angle / 2), half_chord * math.sin(angle / 2))
    derivation.strokes += [Stroke(start, end, style("C"), "C"), Stroke("_chord", "_arc", style("M"), "M")]
    if "T" in values:
        if not corner:
            derivation.sketch[vertex] = frame.at(values["T"], 0)
        spots["_ahead"] = frame.at(1.5 * values["T"], 0)
        derivation.strokes += [
            Stroke(start, vertex, style("T"), "T"),
            Stroke(vertex, end, style("T")),
            Stroke(vertex, "_arc", style("E"), "E"),
            Stroke(vertex, "_ahead", "helper"),
        ]
        sides = ("_ahead", end) if turns_right else (end, "_ahead")
        derivation.sweeps.append(Sweep(vertex, *sides, style("alpha"), "alpha"))
    if not (corner and centre):
        centre = "_centre"
        if radius > _FARTHEST_CENTRE * values["C"] and "T" in values:
            spots[centre] = frame.at(0, _STUB * values["C"])
            derivation.strokes.append(Stroke(start, centre, style("R"), "R"))
            return
        spots[centre] = frame.at(0, radius)
    derivation.strokes += [Stroke(start, centre, style("R"), "R"), Stroke(end, centre, "helper")]
    if "T" not in values:
        sides = (start, end) if turns_right else (end, start)
        derivation.sweeps.append(Sweep(centre, *sides, style("alpha"), "alpha"))
