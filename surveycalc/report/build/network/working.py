"""The working of an adjustment, in the course's eleven steps and with its signs: v + BΔ = f."""

import itertools
from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.adjustment.kinds import ANGULAR
from surveycalc.adjustment.network import NetworkArrays, X, Y, Z
from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.i18n import _
from surveycalc.report.build.adjustment_steps import Iteration, adjustment_steps, iteration_matrices, summary_steps
from surveycalc.report.model.steps import LARGEST_MATRIX, Block, Line, Step
from surveycalc.report.model.tables import Matrix
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.printing import METRES, MILLIMETRES, Display

_MOST_DENSE = 400
"""Up to this many observations and unknowns, the matrices can still be looked at in a table."""


def _of(letter: str, *points: str) -> Math:
    base = n.letter("Δ") + n.letter(letter[1]) if len(letter) == 2 else n.letter(letter)
    index = ("" if all(len(point) == 1 for point in points) else "–").join(points)
    lowered = n.SUBSCRIPT.fill(base, n.words(index))
    return replace(lowered, plain=f"{base.plain} {index}")


def _symbol(o: Observation) -> Math:
    points = (o.backsight, o.station, o.target) if o.traits.has_backsight else o.points
    return _of(o.traits.symbol, *points)


def _orientation(o: Observation) -> Math:
    return _of("o", o.station if o.set in ("", "1") else f"{o.station}/{o.set}")


class _Terms:
    """The `kinds.Terms` of one row of a network."""

    def __init__(self, observation: Observation, network: NetworkArrays, row: int, display: Display) -> None:
        self.observation, self.network, self.display = observation, network, display
        self.lift = float(network.lift[row])
        self.second_face = bool(network.value[row] > np.pi)

    def coordinate(self, axis: int) -> Math:
        return _of("yxz"[axis], self.observation.station)

    def _towards(self, point: str, axis: int) -> Math:
        return _of("yxz"[axis], point) + n.MINUS + self.coordinate(axis)

    def difference(self, axis: int) -> Math:
        difference = self._towards(self.observation.target, axis)
        if axis != Z or not self.lift:
            return difference
        return difference + (n.PLUS if self.lift > 0 else n.MINUS) + n.number(METRES.text(abs(self.lift)))

    def length(self, axes: tuple[int, ...]) -> Math:
        return n.ROOT.fill(n.join([n.SQUARED.fill(n.BRACKETS.fill(self.difference(axis))) for axis in axes], n.PLUS))

    def bearing(self, *, backsight: bool = False) -> Math:
        point = self.observation.backsight if backsight else self.observation.target
        value = n.function("arctan") + n.FRACTION.fill(self._towards(point, Y), self._towards(point, X))
        if self.network.north:
            value = n.BRACKETS.fill(value + n.MINUS + n.number(self.display.bearing.text(self.network.north)))
        return value if self.network.turn > 0 else n.BRACKETS.fill(n.NEGATIVE + value)

    def orientation(self) -> Math:
        return _orientation(self.observation)


class AdjustmentWorking:
    def __init__(self, result: AdjustedNetwork, display: Display) -> None:
        self.result, self.solution, self.display, self.design = result, result.solution, display, result.solution.design
        self.network = self.design.network

    @cached_property
    def observations(self) -> list[Observation]:
        return [self.result.input.observations[row] for row in self.design.rows]

    @cached_property
    def iterations(self) -> list[Iteration]:
        design, solution, names = self.design, self.solution, self.network.names
        unknowns = [_of("yxz"[axis], names[point]) for point, axis in np.argwhere(design.unknown)]
        sets = {self.network.setup[design.rows[i]]: self.observations[i] for i in design.directions}
        unknowns += [_orientation(sets[setup]) for setup in design.setups]
        kinds = [LENGTH] * design.coordinate_count + [ANGLE] * len(design.setups)
        dimensions = [ANGLE if angular else LENGTH for angular in ANGULAR[self.network.kind[design.rows]]]
        weights = (design.whitening.T @ design.whitening).toarray()
        found = []
        for start, end in zip(solution.states, solution.states[1:], strict=False):
            equations = design.linearise(start)
            observed = np.where(
                np.isnan(self.network.value[design.rows]), equations.computed, self.network.value[design.rows]
            )
            coefficients = 0.0 - equations.matrix.toarray()
            found.append(
                Iteration(
                    [_symbol(o) for o in self.observations], dimensions, unknowns, kinds, observed, weights,
                    design.values(start), coefficients, 0.0 - equations.misfit,
                    self._inverse(coefficients.T @ weights @ coefficients), design.values(end) - design.values(start),
                )
            )  # fmt: skip
        return found

    def _inverse(self, normal: Floats) -> Floats:
        """N⁻¹, or for a free network the inverse under its inner constraints."""
        constraints = self.solution.datum.extractor() * np.sqrt(np.diag(normal).mean())
        bordered = np.block([[normal, constraints], [constraints.T, np.zeros((constraints.shape[1],) * 2)]])
        return np.linalg.inv(bordered)[: len(normal), : len(normal)]

    def matrices(self) -> list[Matrix]:
        if max(len(self.design.rows), self.design.size) > _MOST_DENSE:
            return []
        return iteration_matrices(self.iterations)

    def steps(self) -> list[Step]:
        solution, design = self.solution, self.design
        counts = len(design.rows), design.size, solution.redundancy
        if len(design.rows) > 2 * LARGEST_MATRIX or design.size > LARGEST_MATRIX:
            states = solution.states
            moves = [float(np.nanmax(abs(b.coordinates - a.coordinates))) for a, b in itertools.pairwise(states)]
            return summary_steps(*counts, moves, solution.statistics.ratio)
        equations = [
            Line(n.SUBSCRIPT.fill(n.letter("F"), n.words(str(i))), (self._equation(o, row), n.ZERO))
            for i, (o, row) in enumerate(zip(self.observations, design.rows, strict=True), 1)
        ]
        notes: list[Block] = []
        if solution.datum.defect:
            notes.append(
                _("The network is free, so N is singular. N⁻¹ stands for its inverse under the inner constraints.")
            )
        return adjustment_steps(
            self.iterations,
            self.display,
            redundancy=solution.redundancy,
            equations=equations,
            notes=notes,
            stopped=self.result.form.mode == "first-iteration",
            derived=self._derived(),
            observed=tuple(o.points for o in self.observations),
            sought=tuple((self.network.names[i],) for i in np.flatnonzero(design.unknown.any(axis=1))),
        )

    def _equation(self, o: Observation, row: int) -> Math:
        """The adjusted observation less its function of the coordinates."""
        return n.HAT.fill(_symbol(o)) + n.MINUS + o.traits.equation(_Terms(o, self.network, row, self.display))

    def _derived(self) -> list[Line]:
        solution, last = self.solution, self.iterations[-1]
        lines = []
        for i, unknown in enumerate(last.unknowns[: self.design.coordinate_count]):
            cofactor = max(float(last.inverse[i, i]), 0)
            lines.append(
                last.sigma_line(unknown, solution.statistics.scale, cofactor, replace(MILLIMETRES, decimals=2))
            )
        for line in self.result.lines:
            values = (
                (_of("d", *line[:2]), line.distance, replace(METRES, decimals=4), line.distance_sigma, LENGTH),
                (_of("ν", *line[:2]), line.bearing, self.display.bearing, line.bearing_sigma, ANGLE),
                (_of("dz", *line[:2]), line.rise, replace(METRES, decimals=4), line.rise_sigma, LENGTH),
            )
            for name, value, format, sigma, dimension in values:
                if not np.isnan(value):
                    lines += [
                        Line(name, (), value, format),
                        Line(n.SUBSCRIPT.fill(n.letter("σ"), name), (), sigma, self.display.small(dimension)),
                    ]
        return lines
