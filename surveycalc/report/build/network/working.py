"""The working of a network's adjustment, in the course's steps and with its signs: v + BΔ = f."""

import itertools
import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.adjustment.design import State
from surveycalc.adjustment.kinds import ANGULAR
from surveycalc.adjustment.network import PLANE, X, Y, Z
from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.terms import Term, finer, named, turned
from surveycalc.i18n import _
from surveycalc.report.build.adjusting import symbols as s
from surveycalc.report.build.adjusting.digits import in_unit, settle, worked
from surveycalc.report.build.adjusting.parametric import (
    Explanation,
    Linearisation,
    NormalEquations,
    Parametric,
    Variables,
    summary_steps,
)
from surveycalc.report.build.adjusting.precision import Derived, PlanePoint, Precision, whole_angles
from surveycalc.report.build.adjusting.weights import Weights
from surveycalc.report.build.network.approximations import Approximations, Measurement
from surveycalc.report.build.network.terms import (
    Geometry,
    ObservationTerms,
    observation_symbol,
    orientation_symbol,
    symbol,
)
from surveycalc.report.build.network.to_grid import steps_to_grid
from surveycalc.report.build.sums import MOST_LINES
from surveycalc.report.model.steps import LARGEST_MATRIX, Block, Line, Step
from surveycalc.report.model.tables import Matrix
from surveycalc.tasks.network.form import KILOMETRE_SIGMA, Observation
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER
from surveycalc.units.printing import METRES, Display

_MOST_DENSE = 400
"""Up to this many observations and unknowns, the matrices can still be looked at in a table."""
_MOST_CONSTANTS = 4
"""Where every derivative is 1 or −1, as in levelling, a few show the pattern."""


class AdjustmentWorking:
    def __init__(self, result: AdjustedNetwork, display: Display) -> None:
        self.result, self.solution, self.display, self.design = result, result.solution, display, result.solution.design
        self.network = self.design.network

    @cached_property
    def observations(self) -> list[Observation]:
        return [self.result.input.observations[row] for row in self.design.rows]

    @cached_property
    def observed(self) -> Floats:
        """A plan takes what its coordinates give."""
        values = self.network.value[self.design.rows]
        return np.where(np.isnan(values), self.solution.equations.computed, values)

    def _model(self) -> Parametric:
        design, names = self.design, self.network.names
        sets = {self.network.setup[design.rows[i]]: self.observations[i] for i in design.directions}
        unknowns = Variables(
            [symbol("yxz"[axis], names[point]) for point, axis in np.argwhere(design.unknown)]
            + [orientation_symbol(sets[setup]) for setup in design.setups],
            [LENGTH] * design.coordinate_count + [ANGLE] * len(design.setups),
            tuple((names[i],) for i in np.flatnonzero(design.unknown.any(axis=1))),
        )
        observations = Variables(
            [observation_symbol(o) for o in self.observations],
            [ANGLE if angular else LENGTH for angular in ANGULAR[self.network.kind[design.rows]]],
            tuple(dict.fromkeys(o.points for o in self.observations)),
        )
        weights = self._weights(observations)
        passes = [self._linearised(*ends, weights.weights.values) for ends in itertools.pairwise(self.solution.states)]
        return Parametric(observations, unknowns, self.observed, weights, passes, self.solution.redundancy)

    def _weights(self, observations: Variables) -> Weights:
        sigmas, source = self.network.sigma[self.design.rows], self.result.form.weights
        correlation = np.eye(len(sigmas))
        for at, block in self.design.blocks:
            correlation[np.ix_(at, at)] = block
        sigma0 = {"sigma": self.result.input.sigma0, "unit": (1.0, NUMBER), "length": (KILOMETRE_SIGMA, LENGTH)}
        covariance = correlation * np.outer(sigmas, sigmas)
        return Weights(observations.names, observations.dimensions, covariance, self.display, source, sigma0[source])

    def _linearised(self, start: State, end: State, weights: Floats) -> Linearisation:
        equations, values = self.design.linearise(start), self.design.values(start)
        coefficients = 0.0 - equations.matrix.toarray()
        inverse = self._inverse(coefficients.T @ weights @ coefficients)
        return Linearisation(values, coefficients, 0.0 - equations.misfit, inverse, self.design.values(end) - values)

    def _inverse(self, normal: Floats) -> Floats:
        """N⁻¹, or for a free network the inverse under its inner constraints."""
        constraints = self.solution.datum.extractor() * np.sqrt(np.diag(normal).mean())
        bordered = np.block([[normal, constraints], [constraints.T, np.zeros((constraints.shape[1],) * 2)]])
        return np.linalg.inv(bordered)[: len(normal), : len(normal)]

    def matrices(self) -> list[Matrix]:
        if max(len(self.design.rows), self.design.size) > _MOST_DENSE:
            return []
        return self._model().matrices()

    def steps(self) -> list[Step]:
        solution, design, options = self.solution, self.design, self.result.adjustment.options
        if on_earth := self.network.on_earth:
            note = _(
                "Each sight is computed between Earth-centred positions on the ellipsoid of {system}, and read in its "
                "station's horizon. Those equations are not worked by hand, so this is a summary."
            )
            summary = self._summary(note.format(system=on_earth.earth.system.title))
            return summary + steps_to_grid(self.result, on_earth, self.display, summary[-1].number + 1)
        if len(design.rows) > 2 * LARGEST_MATRIX or design.size > LARGEST_MATRIX:
            return self._summary()
        if solution.statistics.scaling.plan.factor != solution.statistics.scaling.height.factor:
            return self._summary(
                _("Plan and height fit so differently that each has a σ₀ of its own, so this is a summary.")
            )
        model = self._model()
        precision = Precision(
            model.solved(),
            self.display,
            a_posteriori=solution.statistics.scaling.plan.factor != 1,
            confidence=options.confidence,
            measured=not options.planned,
        )
        settle([*model.printed(), *precision.printed()])
        notes: list[Block] = []
        if solution.datum.defect:
            notes.append(
                _("The network is free, so N is singular. N⁻¹ stands for its inverse under the inner constraints.")
            )
        explanations = [
            self._explanation(state, now.equations)
            for state, now in zip(solution.states, model.iterations, strict=False)
        ]
        points = [
            PlanePoint(self.network.names[i], *design.columns[i, PLANE].tolist())
            for i in np.flatnonzero(design.unknown[:, PLANE].all(axis=1))
        ]
        values, derived = self._derived()
        pairs = tuple((line.start, line.end) for line in self.result.lines)
        return [
            *model.steps(self.display, self._equations(), explanations, notes, stopped=options.single_iteration),
            Step(11, _("Derive what else is wanted"), values or [_("Nothing else is asked for.")], pairs, reads=(s.X,)),
            *precision.steps(12, points, model.unknowns.keys, derived),
        ]

    def _summary(self, note: str = "") -> list[Step]:
        solution, design = self.solution, self.design
        states = itertools.pairwise(solution.states)
        moves = [float(np.nanmax(abs(after.coordinates - before.coordinates))) for before, after in states]
        ratio = solution.statistics.ratio
        return summary_steps(len(design.rows), design.size, solution.redundancy, moves, ratio, note)

    def _measurements(self, geometry: Geometry) -> list[Measurement]:
        rows = zip(self.observations, self.design.rows.tolist(), self.observed.tolist(), strict=True)
        return [
            Measurement(
                ObservationTerms(geometry, o, row),
                named(observation_symbol(o), value, self.display.value(o.traits.dimension).showing(value)),
            )
            for o, row, value in rows
        ]

    def _computed(self, measurement: Measurement) -> Term:
        """The observation from the coordinates, with the full turns that bring an angle to what was observed."""
        kind = measurement.terms.observation.traits
        term = kind.equation(measurement.terms)
        return turned(term, measurement.observed.value, whole_angles(self.display), math.tau) if kind.angular else term

    def _equations(self) -> list[Block]:
        """Each adjusted observation less its function of the coordinates."""
        geometry = Geometry(self.design, self.solution.states[0], self.display, approximate=False)
        blocks: list[Block] = []
        for row, item in enumerate(self._measurements(geometry)):
            adjusted = named(observation_symbol(item.terms.observation, adjusted=True), 0)
            blocks.append(Line(s.equation_name(row), ((adjusted - self._computed(item)).formula.math, n.ZERO)))
        if any(o.traits.angular for o in self.observations):
            blocks.append(_("Where arctan does not give the right quadrant, a half or a full turn is added."))
        return blocks

    def _explanation(self, state: State, equations: NormalEquations) -> Explanation:
        geometry = Geometry(self.design, state, self.display, approximate=True)
        measurements, first = self._measurements(geometry), state is self.solution.states[0]
        start: list[Block] = [_("The last x is the new x₀.")]
        if first:
            found = Approximations(geometry, measurements, equations.start.matrix)
            start = found.blocks(_(self.result.own.start_note))
            # A reader cannot work out what no line derives.
            stated = bool(found.typed.any() or not found.placed.all())
            equations.start.matrix = replace(equations.start.matrix, given=stated)
        return Explanation(start, lambda: self._linearising_lines(geometry, measurements, equations, first=first))

    def _linearising_lines(
        self, geometry: Geometry, measurements: list[Measurement], equations: NormalEquations, *, first: bool
    ) -> tuple[list[Block], list[Block]]:
        derivatives = self._derivatives(measurements, equations.coefficients.matrix, constants=first)
        if first and any(o.traits.sighted and o.traits.axes == PLANE for o in self.observations):
            derivatives.append(
                _(
                    "Δy/d is sin ν, and Δx/d is cos ν. So the derivatives of a distance depend only on the shape "
                    "of the network, and those of an angle also shrink as its sights grow longer."
                )
            )
        lengths = geometry.new_lines()
        misclosures = self._misclosures(measurements, equations.misclosures.matrix)
        return [*lengths, *derivatives], [*geometry.new_lines(), *misclosures]

    def _derivatives(self, measurements: list[Measurement], matrix: Matrix, *, constants: bool) -> list[Block]:
        """Without `constants`, only those that change from one iteration to the next."""
        lines = []
        for row, (terms, _observed) in enumerate(measurements):
            kind = terms.observation.traits
            slopes: dict[int, Term] = {}
            for end, point in enumerate(self.network.ends[terms.row, : kind.ends].tolist()):
                for axis in kind.axes:
                    if (column := int(self.design.columns[point, axis])) >= 0 and (constants or kind.sighted):
                        slopes[column] = -kind.derivative(terms, end, axis)
            for column, slope in sorted(slopes.items()):
                name = n.DERIVATIVE.fill(s.equation_name(row), matrix.columns[column])
                line = worked(name, slope, matrix.format, float(matrix.values[row, column]))
                lines.append(line if kind.sighted else replace(line, forms=()))
            if kind.in_sets and constants:
                name = n.DERIVATIVE.fill(s.equation_name(row), orientation_symbol(terms.observation))
                lines.append(Line(name, (), 1.0, matrix.format))
        most = MOST_LINES if any(line.forms for line in lines) else _MOST_CONSTANTS
        if len(lines) > most:
            return [*lines[:most], _("The remaining derivatives follow in the same way.")]
        if not constants:
            return [*lines, _("The other derivatives stay as they were.")]
        return [*lines, _("All other derivatives are zero.")] if len(lines) < matrix.values.size else [*lines]

    def _misclosures(self, measurements: list[Measurement], matrix: Matrix) -> list[Line]:
        lines = []
        for row, item in enumerate(measurements):
            format = matrix.format_at(row)
            if item.terms.observation.traits.angular:
                format = in_unit(format, self.display.small(ANGLE))
            name = s.indexed("f", n.words(str(row + 1)))
            lines.append(worked(name, self._computed(item) - item.observed, format, float(matrix.values[row, 0])))
        return lines

    def _derived(self) -> tuple[list[Block], Derived | None]:
        """The lines that were asked for, from the adjusted coordinates, and their derivatives by the unknowns."""
        state = self.solution.states[-1]
        geometry = Geometry(self.design, state, self.display, approximate=False)
        values: list[Block] = []
        names, dimensions, rows = [], [], []
        for line in self.result.lines:
            start, end = (self.result.input.index[name] for name in (line.start, line.end))
            found = []
            if not math.isnan(line.distance):
                dy, dx = (state.coordinates[end, PLANE] - state.coordinates[start, PLANE]).tolist()
                d, turn = line.distance, self.network.turn
                found.append(("d", geometry.length(start, end, PLANE), LENGTH, {Y: dy / d, X: dx / d}))
                found.append(("ν", geometry.bearing(start, end), ANGLE, {Y: turn * dx / d**2, X: -turn * dy / d**2}))
            if not math.isnan(line.rise):
                found.append(("dz", geometry.difference(start, end, Z), LENGTH, {Z: 1.0}))
            for letter, term, dimension, slopes in found:
                names.append(symbol(letter, line.start, line.end))
                values.append(worked(names[-1], term, self.display.angle if dimension == ANGLE else finer(METRES)))
                dimensions.append(dimension)
                rows.append(self._by_unknowns(start, end, slopes))
        return values, Derived(names, dimensions, np.array(rows)) if names else None

    def _by_unknowns(self, start: int, end: int, slopes: dict[int, float]) -> Floats:
        """`slopes` are the derivatives by each coordinate of the end. Those by the start have the opposite sign."""
        row = np.zeros(self.design.size)
        for point, sign in ((start, -1), (end, 1)):
            for axis, slope in slopes.items():
                if (column := int(self.design.columns[point, axis])) >= 0:
                    row[column] = sign * slope
        return row
