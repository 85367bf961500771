"""The picture of a fit to a data table: its rows as points, and the curve on which its equation holds."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula.evaluation import value_of
from surveycalc.formula.notation import symbol
from surveycalc.formula.parser import sides
from surveycalc.formula.tree import Equation, Name, names_in
from surveycalc.i18n import _
from surveycalc.report.model.figure import STYLES, Arrow, Figure, Mark
from surveycalc.tasks.formula.adjustment import FittedEquations
from surveycalc.tasks.formula.table import Layout
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import COUNT, Display

_CELLS = 40
"""Along each side of the grid on which the curve is traced."""
_HALVINGS = 30
_MARGIN = 0.08
_GRAPH_HEIGHT = 0.6
"""Of a graph whose width is one."""
_FEW_ROWS = 40
"""More rows get small marks and no arrows, which would hide the curve."""
_MAP_AXES = (("y", "x"), ("Y", "X"), ("E", "N"), ("e", "n"))

_Misclosure = Callable[[Floats], Floats]
"""Of the equation, at each of an array of places."""


class _Axes(NamedTuple):
    """The columns that run across and up. An empty `across` stands for the number of the row."""

    across: str
    up: str
    is_map: bool


def with_fit(figure: Figure, result: FittedEquations, display: Display) -> Figure:
    """`figure` with the table's rows and their curve, where one equation ties one or two columns together."""
    layout, given = result.layout, result.fit.given
    over_rows = [condition for condition in result.written if layout.values.keys() & names_in(condition.expression)]
    axes = _axes(over_rows[0], result) if len(over_rows) == 1 else None
    if axes is None:
        return figure

    def places_of(values: dict[str, float]) -> Floats:
        across = [values[name] for name in layout.symbols(axes.across)] if axes.across else layout.rows
        return np.array([across, [values[name] for name in layout.symbols(axes.up)]], float).T

    adjusted = {name: item.value for name, item in result.derivation.inputs.items()}

    def misclosure(places: Floats) -> Floats:
        scope = {**adjusted, axes.across: places[..., 0], axes.up: places[..., 1]}
        return np.asarray(value_of(over_rows[0].expression, scope))

    places, fitted = places_of({name: item.value for name, item in given.items()}), places_of(adjusted)
    shown = np.vstack([places, fitted, figure.places] if axes.is_map else [places, fitted])
    low, high = shown.min(axis=0), shown.max(axis=0)
    extent = np.where(high > low, high - low, 1.0)
    margin = _MARGIN * (extent.max() if axes.is_map else extent)
    low, high = low - margin, high + margin
    curve = _traced(misclosure, low, high)
    if axes.is_map:
        drawn = _with_rows(figure, layout, places, curve)
        first, moves = len(figure.names), (fitted - places).tolist() if len(places) <= _FEW_ROWS else []
        arrows = [Arrow(first + i, (0, 0), (east, north), "") for i, (east, north) in enumerate(moves)]
        return replace(drawn, arrows=[*figure.arrows, *arrows], arrow_caption=_("residuals"))

    def title(name: str, values: Floats) -> str:
        format = display.value(given[layout.symbols(name)[0]].dimension) if name else COUNT
        label = symbol(name).plain if name else _("row")
        return f"{label}: {format.text(values.min())} … {format.text(values.max())}"

    alike = axes.across and len({given[layout.symbols(name)[0]].dimension for name in axes[:2]}) == 1
    # Equal scales keep a circle round, unless they would flatten the graph.
    to_scale = alike and extent.max() < 3 * extent.min()
    scale = 1 / (high - low).max() if to_scale else np.array([1, _GRAPH_HEIGHT]) / (high - low)
    frame = _frame((high - low) * scale, title(axes.across, places[:, 0]), title(axes.up, places[:, 1]))
    return _with_rows(frame, layout, (places - low) * scale, (curve - low) * scale)


def _axes(condition: Equation, result: FittedEquations) -> _Axes | None:
    layout = result.layout
    columns = [name for name in names_in(condition.expression) if name in layout.values]
    if len(columns) == 1:
        return _Axes("", columns[0], is_map=False)
    if len(columns) > 2:
        return None
    lengths = all(result.fit.given[layout.symbols(name)[0]].dimension == LENGTH for name in columns)
    for east, north in _MAP_AXES:
        if lengths and {east, north} == set(columns):
            return _Axes(east, north, is_map=True)
    across, up = sorted(columns, key=lambda name: (Name(name) in sides(condition), layout.values[name].column))
    return _Axes(across, up, is_map=False)


def _frame(size: Floats, across: str, up: str) -> Figure:
    """The two axes of a graph, each labelled with the range of its data."""
    return Figure(
        names=["_origin", "_across", "_up"],
        places=np.array([(0, 0), (size[0], 0), (0, size[1])]),
        marks=np.full(3, Mark.HIDDEN),
        ends=np.array([(1, 0), (0, 2)]),
        styles=np.full(2, STYLES.index("known")),
        line_labels={0: across, 1: up},
        sketch=True,
    )


def _with_rows(figure: Figure, layout: Layout, places: Floats, curve: Floats) -> Figure:
    names = [name + "′" if name in figure.index else name for name in layout.row_names()]
    corners = curve.reshape(-1, 2)
    mark = Mark.KNOWN if len(names) <= _FEW_ROWS else Mark.NEW
    ends = len(figure.names) + len(names) + np.arange(len(corners)).reshape(-1, 2)
    return replace(
        figure,
        names=[*figure.names, *names, *(f"_curve{i}" for i in range(len(corners)))],
        places=np.vstack([figure.places, places, corners]),
        marks=np.r_[figure.marks, np.full(len(names), mark), np.full(len(corners), Mark.HIDDEN)],
        ends=np.vstack([figure.ends, ends]),
        styles=np.r_[figure.styles, np.full(len(ends), STYLES.index("unknown"))],
        curve_pieces=len(ends),
    )


def _traced(misclosure: _Misclosure, low: Floats, high: Floats) -> Floats:
    """The two ends of each piece of the curve: where it enters a cell of a grid, and where it leaves."""
    grid = np.stack(np.meshgrid(*np.linspace(low, high, _CELLS + 1).T), axis=-1)
    corners = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).reshape(-1, 4, 2)
    values = misclosure(corners)
    crossed = (values > 0) != np.roll(values > 0, -1, axis=1)
    crossed &= np.isfinite(values).all(axis=1, keepdims=True)
    start, end = corners[crossed], np.roll(corners, -1, axis=1)[crossed]
    for _count in range(_HALVINGS):
        middle = (start + end) / 2
        is_before = ((misclosure(middle) > 0) == (values[crossed] > 0))[:, None]
        start, end = np.where(is_before, middle, start), np.where(is_before, end, middle)
    # The sign also changes at a pole or a jump, where the misclosure does not shrink.
    jumps = abs(misclosure(end) - misclosure(start))
    is_root = jumps < abs(np.roll(values, -1, axis=1)[crossed] - values[crossed]) / _CELLS
    return np.asarray(start.reshape(-1, 2, 2)[is_root.reshape(-1, 2).all(axis=1)])
