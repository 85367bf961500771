"""Where x₀ comes from.

The solver keeps no record of how it placed a point. So the simple ways are tried here, and one is shown only if it
gives the very coordinates that the solver started from.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.network import HEIGHT, PLANE, X, Y
from surveycalc.formula.terms import Term, constant, cosine, sine, turned
from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.report.build.adjusting.digits import in_unit, worked
from surveycalc.report.build.adjusting.precision import whole_angles
from surveycalc.report.build.network.terms import Geometry, ObservationTerms
from surveycalc.report.model.steps import Block, Line
from surveycalc.report.model.tables import Matrix

_SAME = 1e-7
"""Metres or radians: the rounding of grid coordinates, and no more."""


class Measurement(NamedTuple):
    terms: ObservationTerms
    observed: Term

    @property
    def kind(self) -> str:
        return self.terms.observation.kind


class Approximations:
    """`start` is x₀ as it is printed."""

    def __init__(self, geometry: Geometry, measurements: list[Measurement], start: Matrix) -> None:
        self.geometry, self.measurements, self.start = geometry, measurements, start
        self.design, self.coordinates = geometry.design, geometry.state.coordinates
        self.typed = self.design.unknown & (self.design.network.given == self.coordinates)
        """For each coordinate, whether the form gave it."""
        self.placed = ~self.design.unknown | self.typed
        self.lines: list[Line] = []
        self._bearings: list[Line] = []
        # Bearings are tried on a copy, so that only those that are used get a line.
        self._trial = Geometry(self.design, geometry.state, geometry.display, approximate=True)
        while self._place_one():
            pass
        self._orient()

    def blocks(self, typed_message: str) -> list[Block]:
        names = self.design.network.names
        blocks: list[Block] = []
        if self.typed.any():
            blocks.append(typed_message.format(points=listing(names[i] for i in np.nonzero(self.typed)[0])))
        if not self.placed.all():
            message = _("{points}: placed by the program, from several observations together or as a local origin.")
            blocks.append(message.format(points=listing(names[i] for i in np.nonzero(~self.placed)[0])))
        if self.lines:
            blocks += [_("These follow from the observations:"), *self.lines]
        return blocks

    def _place_one(self) -> bool:
        for point in np.flatnonzero(~self.placed.all(axis=1)).tolist():
            for axes in (PLANE, HEIGHT):
                if self.placed[point, axes].all():
                    continue
                wanted = self.coordinates[point, axes]
                for way in self._ways(point, axes):
                    if np.allclose([term.value for term in way], wanted, rtol=0, atol=_SAME):
                        self._write(point, axes, way)
                        return True
        return False

    def _write(self, point: int, axes: tuple[int, ...], way: list[Term]) -> None:
        for axis, term in zip(axes, way, strict=True):
            if not self.placed[point, axis]:
                name = self.geometry.coordinate(point, axis).formula.math
                format = self.start.format_at(int(self.design.columns[point, axis]))
                self._add(worked(name, term, format, float(self.coordinates[point, axis])))
        self.placed[point, axes] = True

    def _ways(self, point: int, axes: tuple[int, ...]) -> Iterator[list[Term]]:
        """Each single way to the point, and then the means of two, which is what the solver's median comes to."""
        by_axis = [list(self._carried(point, axis)) for axis in axes]
        ways = [list(way) for way in zip(*by_axis, strict=False)]
        if axes == PLANE:
            ways += self._polar(point)
        yield from ways
        for first, second in combinations(ways, 2):
            yield [(a + b) / constant(2) for a, b in zip(first, second, strict=True)]

    def _carried(self, point: int, axis: int) -> Iterator[Term]:
        """Along a vector or a height difference, or observed as a coordinate."""
        for terms, observed in self.measurements:
            kind = terms.observation.traits
            if kind.axes != (axis,) or terms.lift:
                continue
            if kind.ends == 1 and terms.station == point:
                yield observed
            elif terms.target == point and self.placed[terms.station, axis]:
                yield self.geometry.coordinate(terms.station, axis) + observed
            elif terms.station == point and self.placed[terms.target, axis]:
                yield self.geometry.coordinate(terms.target, axis) - observed

    def _polar(self, point: int) -> Iterator[list[Term]]:
        for distance in self.measurements:
            ends = {distance.terms.station, distance.terms.target}
            if distance.kind != "distance" or point not in ends:
                continue
            (station,) = ends - {point}
            for bearing in self._rays(station, point) if self.placed[station, PLANE].all() else ():
                yield [
                    self.geometry.coordinate(station, Y) + distance.observed * sine(bearing),
                    self.geometry.coordinate(station, X) + distance.observed * cosine(bearing),
                ]

    def _rays(self, station: int, point: int) -> Iterator[Term]:
        """The bearings from a placed station to the point that the observations give."""
        here = [item for item in self.measurements if item.terms.station == station]

        def is_placed(other: int) -> bool:
            return bool(self.placed[other, PLANE].all())

        for item in here:
            terms = item.terms
            if item.kind == "bearing" and terms.target == point:
                yield item.observed
            elif item.kind == "angle" and terms.target == point and is_placed(terms.backsight):
                yield self._trial.bearing(station, terms.backsight) + item.observed
            elif item.kind == "angle" and terms.backsight == point and is_placed(terms.target):
                yield self._trial.bearing(station, terms.target) - item.observed
            elif item.kind == "direction" and terms.target == point:
                for back in here:
                    same_set = back.kind == "direction" and back.terms.observation.set == terms.observation.set
                    if same_set and is_placed(back.terms.target):
                        yield self._trial.bearing(station, back.terms.target) + item.observed - back.observed

    def _orient(self) -> None:
        """Each orientation is the bearing of one of its set's sights, less the direction that was read."""
        display = self.geometry.display
        for position, setup in enumerate(self.design.setups.tolist()):
            for terms, observed in self.measurements:
                if self.design.network.setup[terms.row] != setup:
                    continue
                orientation, ends = terms.orientation(), (terms.station, terms.target)
                gap = (self._trial.bearing(*ends) - observed).value - orientation.value
                if abs(math.remainder(gap, math.tau)) < _SAME:
                    term = turned(self._trial.bearing(*ends) - observed, orientation.value, whole_angles(display))
                    format = in_unit(self.start.format_at(self.design.coordinate_count + position), display.angle)
                    self._add(worked(orientation.formula.math, term, format, orientation.value))
                    break

    def _add(self, line: Line) -> None:
        """The line, after those of the bearings that it is the first to use."""
        self._bearings += self._trial.new_lines()
        used = [bearing for bearing in self._bearings if bearing.name.typst in line.forms[0].typst]
        self.lines += [*(bearing for bearing in used if bearing not in self.lines), line]
