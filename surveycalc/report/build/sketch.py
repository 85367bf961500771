"""The sketch on a worksheet. It names the points and the observations, and has nothing to read a result from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from surveycalc.arrays import Ints
from surveycalc.project.local import network_of
from surveycalc.report.model.figure import DrawnAngle, Figure, Mark
from surveycalc.tasks import Result
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.network.result import AdjustedNetwork

_MOST_LABELLED = 40
_NORTH = -1


def sketch_of(figure: Figure, result: Result) -> Figure:
    """`figure` without its grid, scale, values, errors and fitted curves."""
    lines = len(figure.ends) - figure.curve_pieces
    sketch = Figure(
        figure.names,
        figure.places,
        _in_full(figure.marks),
        figure.ends[:lines],
        figure.styles[:lines],
        line_labels={line: _without_value(label) for line, label in figure.line_labels.items()},
        angles=[angle._replace(label=_without_value(angle.label)) for angle in figure.angles],
        sketch=True,
        note=figure.note,
    )
    return with_observations(sketch, result)


def with_observations(figure: Figure, result: Result) -> Figure:
    """A small network's figure with the letters of its observations. Any other figure has its own."""
    network = network_of(result)
    if isinstance(network, AdjustedNetwork) and len(network.input.observations) <= _MOST_LABELLED:
        return _lettered(figure, network.input.observations)
    return figure


def _in_full(marks: Ints) -> Ints:
    """An exercise asks for its detail points by name, and shows how they were observed."""
    return np.where(marks == Mark.DETAIL, Mark.NEW, marks)


def _without_value(label: str) -> str:
    return label.partition(" = ")[0]


def _lettered(sketch: Figure, observations: Sequence[Observation]) -> Figure:
    """The letters are those of the working, where the points of the line or the angle are their index."""
    lines = {frozenset(ends): line for line, ends in enumerate(sketch.ends.tolist())}
    letters: dict[int, list[str]] = {}
    angles = []
    for observation in observations:
        if not all(name in sketch.index for name in observation.points):
            continue
        symbol = observation.traits.symbol
        letter = "Δ" + symbol[1] if len(symbol) == 2 else symbol
        ends = [sketch.index[name] for name in observation.points]
        if observation.traits.has_backsight:
            angles.append(DrawnAngle(ends[0], sketch.index[observation.backsight], ends[1], "observed", letter))
        elif observation.kind == "bearing":
            angles.append(DrawnAngle(ends[0], _NORTH, ends[1], "observed", letter))
        elif frozenset(ends) in lines:
            letters.setdefault(lines[frozenset(ends)], []).append(letter)
    labels = {line: ", ".join(dict.fromkeys(found)) for line, found in letters.items()}
    return replace(sketch, marks=_in_full(sketch.marks), line_labels=labels, angles=list(dict.fromkeys(angles)))
