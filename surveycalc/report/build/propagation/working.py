"""The working of a propagation: seven steps for true errors, six for variances, and one for the ellipses."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.evaluation import value_of
from surveycalc.formula.quadrants import by_hand, quadrant_signs
from surveycalc.formula.symbolic import derivatives
from surveycalc.formula.terms import constant, named
from surveycalc.formula.tree import Call, Equation, Name, Node, Number, Sum, names_in
from surveycalc.formula.typeset import derivative_name, typeset
from surveycalc.i18n import _
from surveycalc.propagation.inputs import Input
from surveycalc.propagation.noise import correlation_of
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.build.propagation.digits import Printed, guarded, in_base_units, with_numbers
from surveycalc.report.build.propagation.ellipse_lines import ellipse_lines, sigma_of
from surveycalc.report.build.propagation.quantities import Quantities, covariance_symbol
from surveycalc.report.model.steps import LARGEST_MATRIX, Block, Conclusion, Line, Matrices, Step, row_vector
from surveycalc.report.model.tables import Key, Matrix, denoised
from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.units.dimensions import ANGLE, LENGTH, Dimension
from surveycalc.units.printing import RATIO
from surveycalc.units.reading import read_tape

_MOST_LINES = 48
_MOST_ELLIPSES = _MOST_LINES // 4
_ROUNDING = 1e-14
"""A derivative below this is what rounding leaves of zero."""
_UNCORRELATED = 1e-9
_DELTA = n.letter("Δ")
_QUADRANTS = {(1, 1): "I", (1, -1): "II", (-1, -1): "III", (-1, 1): "IV"}
"""By the signs of the differences in y and x: clockwise from north, as bearings run."""
_J = n.bold("J")
_LAW = Line(covariance_symbol("y"), (_J + n.THIN + covariance_symbol("x") + n.THIN + n.TRANSPOSED.fill(_J),))


def working(quantities: Quantities) -> list[Step]:
    writer = _Writer(quantities)
    steps = writer.true_errors() if quantities.result.has_errors else []
    steps += writer.variances() if quantities.result.has_sigmas else []
    return steps or writer.values_only()


def derived_quantities(quantities: Quantities, taught: Sequence[Collection[str]]) -> list[Block]:
    """After an adjustment: each further quantity, and its σ by the law of covariances.

    `taught` has the groups of adjusted values whose whole cofactor matrix stands in an earlier step.
    """
    if not quantities.result.equations:
        return [_("Nothing else is asked for.")]
    writer = _Writer(quantities)
    adjusted = _("From here on, each name stands for its adjusted value.")
    return [adjusted, *writer.values(), *writer.derived_precision(taught)]


def _cut(lines: list[Line], total: int | None = None) -> list[Block]:
    return [*lines[:_MOST_LINES], *_omitted(len(lines) if total is None else total)]


def _omitted(total: int) -> list[Block]:
    left = total - _MOST_LINES
    return [_("Further lines of the same kind, not shown: {count}.").format(count=left)] if left > 0 else []


class _Writer:
    def __init__(self, quantities: Quantities) -> None:
        self.quantities, self.result = quantities, quantities.result
        self.symbol = quantities.symbol
        self.variables = [item.name for item in self.result.observations]
        self.unknowns = quantities.unknowns[:_MOST_LINES]
        self.observed = self.keys(self.variables)
        self.sought = self.keys(self.unknowns)

    def keys(self, names: Iterable[str]) -> tuple[Key, ...]:
        return tuple(dict.fromkeys(key for name in names if (key := self.quantities.derivation.key_of(name))))

    def values_only(self) -> list[Step]:
        inputs = self.keys(item.name for item in self.result.inputs)
        return [
            Step(1, _("Take the given values"), self.given(), inputs, _("Values")),
            Step(2, _("Compute the unknowns"), self.values(), self.sought, finds=("points",)),
        ]

    def true_errors(self) -> list[Step]:
        x, y = n.bold("x"), n.bold("y")

        def first() -> list[Block]:
            vectors = self.vector(x, self.observations), self.vector(_DELTA + x, self.input_errors)
            return [*self.given(), Matrices(vectors)]

        def carried() -> list[Block]:
            return [Line(_DELTA + y, (n.bold("J") + n.THIN + _DELTA + x,)), *self.errors()]

        return [
            Step(1, _("Gather the observations and their true errors"), first, self.observed, _("True errors")),
            Step(2, _("Name the unknowns"), self.sizes, self.sought),
            Step(3, _("Write each unknown as a function"), self.functions, self.sought),
            Step(4, _("Compute the unknowns"), self.values, self.sought, finds=("points",)),
            Step(5, _("Differentiate, and fill the Jacobian"), lambda: self.derivative_blocks, self.observed),
            Step(6, _("Carry the errors over"), carried, self.sought, finds=("errors",)),
            Step(7, _("Add the errors to get the true values"), self.true_values, self.sought),
        ]

    def variances(self) -> list[Step]:
        quantities = self.quantities

        def first() -> list[Block]:
            input_covariance = replace(quantities.input_covariance, format=self.factors[1].format)
            matrices = Matrices((self.vector(n.bold("x"), self.observations), input_covariance))
            return [*self.given(), *self.given_precision(), matrices]

        def carried() -> list[Block]:
            return [_LAW, Matrices((replace(quantities.covariance, format=self.covariance.format),))]

        def read_off() -> list[Block]:
            return [*self.sigmas(self.unknowns), *_omitted(len(quantities.unknowns)), *self.correlations()]

        chapter = _("Variances and covariances")
        return [
            Step(1, _("Gather the observations and their covariance"), first, self.observed, chapter),
            Step(2, _("Name the unknowns"), self.sizes, self.sought),
            Step(3, _("Write the functions and compute the unknowns"), self.values, self.sought, finds=("points",)),
            Step(4, _("Differentiate, and fill the Jacobian"), lambda: self.derivative_blocks, self.observed),
            Step(5, _("Carry the covariance over"), carried, self.sought),
            Step(
                6,
                _("Read off the standard deviations and correlations"),
                read_off,
                self.sought,
                reads=(covariance_symbol("y"),),
            ),
            *self.ellipses(7),
        ]

    # Each matrix gets the digits that the steps after it need, so they are settled from the last step backwards.

    @cached_property
    def covariance(self) -> Printed:
        """Σyy, such that every σ and ρ follows from it."""
        quantities = self.quantities
        matrix, correlation = quantities.covariance, quantities.correlation
        results = [self.sigma(name) for name in self.unknowns]

        def read_off(covariance: Floats) -> list[Floats]:
            return [correlation_of(covariance), *np.sqrt(np.diag(covariance))[: len(results)]]

        start = Printed(matrix.values, matrix.format)
        if not results or len(quantities.unknowns) > LARGEST_MATRIX:
            return start
        return guarded([start], read_off, Printed(correlation.values, correlation.format), *results)[0]

    @cached_property
    def factors(self) -> list[Printed]:
        """J, Σxx and Δx, such that Σyy and Δy follow from them."""
        quantities = self.quantities
        jacobian, covariance = (Printed(m.values, m.format) for m in (quantities.jacobian, quantities.input_covariance))
        errors = Printed(self.result.input_errors, in_base_units(None, 6))
        if max(len(self.variables), len(self.unknowns)) > LARGEST_MATRIX:
            return [jacobian, covariance, errors]
        return guarded(
            [jacobian, covariance, errors],
            lambda j, sigma, delta: [j @ sigma @ j.T, *(j @ delta)],
            self.covariance,
            *map(self.error, self.unknowns),
        )

    @cached_property
    def observations(self) -> list[Printed]:
        """The entries of x."""
        return [
            Printed(item.value, in_base_units(item.dimension, 7 if item.dimension == ANGLE else 10))
            for item in self.result.observations
        ]

    @cached_property
    def input_errors(self) -> list[Printed]:
        """The entries of Δx."""
        digits = self.factors[2].format.decimals
        return [Printed(item.error or 0.0, in_base_units(item.dimension, digits)) for item in self.result.observations]

    def value(self, name: str) -> Printed:
        """Of an input, a step, an unknown or a derivative."""
        if "/" in name:
            return self.slope(*name.split("/"))
        return Printed(self.result.computed[name], self.quantities.value_format(name))

    def slope(self, name: str, by: str) -> Printed:
        top, bottom = self.result.dimensions[name], self.result.dimensions[by]
        value = float(self.result.gradient_of(name)[self.variables.index(by)])
        format = in_base_units(top.per(bottom) if top and bottom else None, self.factors[0].format.decimals)
        return Printed(value if abs(value) > _ROUNDING else 0.0, format)

    def error(self, name: str) -> Printed:
        return Printed(float(self.result.errors[self.result.index[name]]), self.quantities.error_format(name))

    def sigma(self, name: str) -> Printed:
        return Printed(float(self.result.sigmas[self.result.index[name]]), self.quantities.error_format(name))

    def variance(self, name: str, other: str) -> Printed:
        """An entry of Σyy, with its unit."""
        row, column = self.quantities.unknowns.index(name), self.quantities.unknowns.index(other)
        dimension = _times(self.result.dimensions[name], self.result.dimensions[other])
        return Printed(self.covariance.value[row, column], in_base_units(dimension, self.covariance.format.decimals))

    def vector(self, name: n.Math, entries: list[Printed]) -> Matrix:
        values = np.array([entry.value for entry in entries])[:, None]
        return Matrix(name, self.quantities.labels[1], (), values, row_formats=[entry.format for entry in entries])

    def given(self) -> list[Block]:
        lines = []
        for item in self.result.inputs[:_MOST_LINES]:
            value = self.value(item.name)
            if item.observed:
                value = _converting(value, self.observations[self.variables.index(item.name)])
            supplied = item.name in self.quantities.derivation.reductions
            lines.append(Line(self.symbol(item.name), (), *value, given=True, supplied=supplied))
            if item.error is not None:
                lines.append(self.error_line(item))
        return _cut(lines, len(self.result.inputs) + sum(item.error is not None for item in self.result.inputs))

    def error_line(self, item: Input) -> Line:
        """The error of a taped length is worked out from the tape's."""
        symbol, error = self.symbol(item.name), self.given_error(item.name)
        entry = self.quantities.derivation.entries.get(item.name)
        tape = read_tape(entry.error) if entry and item.dimension != ANGLE else None
        if tape is None:
            return Line(_DELTA + symbol, (), *error, given=True)
        nominal, actual = (constant(length, in_base_units(LENGTH, 10)) for length in tape)
        term = named(symbol, *self.value(item.name)) * ((actual - nominal) / nominal)
        return worked(_DELTA + symbol, term, error.format, error.value)

    def given_error(self, name: str) -> Printed:
        """In the user's unit."""
        entry = self.input_errors[self.variables.index(name)]
        format = self.quantities.display.small(self.result.dimensions[name]).showing(entry.value, 2)
        return _converting(Printed(entry.value, format), entry)

    def given_precision(self) -> list[Block]:
        """Each σ and ρ that Σxx is made of, and how the σ of an angle becomes a variance in radians."""
        covariance = self.factors[1]
        lines, conversions, sigmas = [], {}, {}
        for row, item in enumerate(self.result.observations):
            if item.sigma is None:
                continue
            variance = in_base_units(_times(item.dimension, item.dimension), covariance.format.decimals)
            squared, name = Printed(covariance.value[row, row], variance), sigma_of(self.symbol(item.name))
            typed = Printed(item.sigma, self.quantities.display.small(item.dimension).showing(item.sigma))
            sigmas[row] = guarded([typed], np.square, squared)[0]
            lines.append(Line(name, (), *sigmas[row], given=True))
            if item.dimension == ANGLE and sigmas[row].text not in conversions:
                radians = guarded([Printed(item.sigma, in_base_units(ANGLE, 4))], np.square, squared)[0]
                forms = [n.SQUARED.fill(n.BRACKETS.fill(n.number(sigma.text))) for sigma in (sigmas[row], radians)]
                conversions[sigmas[row].text] = Line(n.SQUARED.fill(name), tuple(forms), *squared)
        if len(self.variables) <= LARGEST_MATRIX:
            correlation, labels = correlation_of(covariance.value), self.quantities.labels[1]
            for i, j in combinations(sigmas, 2):
                if abs(correlation[i, j]) > _UNCORRELATED:
                    rho = Printed(correlation[i, j], in_base_units(None, covariance.format.decimals + 1))
                    lines.append(Line(_rho(labels[i], labels[j]), (), *rho, given=True))
        return [*_cut(lines), *list(conversions.values())[:_MOST_LINES]]

    def sizes(self) -> list[Block]:
        counts = _("Observations: n = {n}. Unknowns: m = {m}.").format(
            n=len(self.variables), m=len(self.quantities.unknowns)
        )
        blocks: list[Block] = [counts, row_vector(n.bold("y"), self.quantities.labels[0])]
        if self.quantities.helpers and self.quantities.derivation.reductions:
            blocks.append(_("The bearings and converted distances are steps, and do not count among the unknowns."))
        elif self.quantities.helpers:
            blocks.append(_("The bearings are steps on the way, and do not count among the unknowns."))
        return blocks

    def by_hand(self, node: Node) -> Node:
        return by_hand(node, self.result.computed, self.quantities.display.angles)

    def formula(self, node: Node) -> n.Math:
        return typeset(self.by_hand(node), symbols=self.quantities.symbols)

    def general(self, node: Node) -> n.Math | None:
        if not quadrant_signs(node, self.result.computed):
            return None
        unturned = by_hand(node, self.result.computed, self.quantities.display.angles, open_turns=True)
        return typeset(unturned, symbols=self.quantities.symbols)

    def worked(self, name: str, node: Node) -> Line:
        filled, result = with_numbers(self.by_hand(node), self.value, self.value(name))
        return Line(self.symbol(name), (self.formula(node), filled), *result, general=self.general(node))

    def functions(self) -> list[Block]:
        equations = self.result.equations
        lines = [
            Line(self.symbol(e.name), (self.formula(e.expression),), general=self.general(e.expression))
            for e in equations[:_MOST_LINES]
        ]
        return _cut(lines, len(equations))

    def values(self) -> list[Block]:
        blocks: list[Block] = []
        for equation in self.result.equations[:_MOST_LINES]:
            blocks += [*self.quadrants(equation), self.worked(equation.name, equation.expression)]
        return [*blocks, *_omitted(len(self.result.equations))]

    def quadrants(self, equation: Equation) -> list[Block]:
        notes: list[Block] = []
        question = _("In which quadrant is the next angle, and so how many half turns k does its arctangent need?")
        for signs in quadrant_signs(equation.expression, self.result.computed):
            above, below = ("+" if sign > 0 else "−" for sign in signs)
            if not signs[1]:
                notes.append(_("The next ratio would have a zero denominator, so it is turned upside down."))
            elif not signs[0]:
                note = _("The next arctangent has a zero numerator, so the denominator's sign gives the angle.")
                notes.append(Conclusion(note, question))
            else:
                note = _("The next arctangent has the signs {above}/{below}, so the angle is in quadrant {quadrant}.")
                notes.append(Conclusion(note.format(above=above, below=below, quadrant=_QUADRANTS[signs]), question))
        return notes

    @cached_property
    def derivative_blocks(self) -> list[Block]:
        jacobian = replace(self.quantities.jacobian, format=self.factors[0].format)
        return [*self.derivative_lines(self.unknowns, self.variables), Matrices((jacobian,))]

    def derivative_lines(self, unknowns: list[str], variables: list[str]) -> list[Block]:
        equations = tuple(self.result.equations[: _MOST_LINES // 2])
        found = derivatives(equations, tuple(variables[:_MOST_LINES]))
        shown = {key: node for key, node in found.items() if key[0] in unknowns or not _is_trivial(node)}
        blocks: list[Block] = []
        for (name, by), node in list(shown.items())[: 2 * _MOST_LINES]:
            derivative = derivative_name(name, by)
            if node is None:
                blocks.append(Line(self.symbol(derivative), (), *self.slope(name, by)))
            else:
                blocks.append(self.worked(derivative, node))
        whole = (
            len(blocks) == len(shown) and len(equations) == len(self.result.equations) and len(variables) <= _MOST_LINES
        )
        if not whole:
            blocks.append(_("The remaining derivatives follow in the same way."))
        elif any((name, by) not in found for name in unknowns for by in variables):
            blocks.append(_("All other derivatives of the unknowns are zero."))
        return blocks

    def derived_precision(self, taught: Sequence[Collection[str]]) -> list[Block]:
        """J and both covariances, cut down to the derived quantities and the adjusted values that they use."""
        quantities, equations = self.quantities, self.result.equations
        in_formulas = {name for equation in equations for name in names_in(equation.expression)}
        used = [name for name in self.variables if name in in_formulas]
        derived = [equation.name for equation in equations if equation.name in quantities.unknowns][:_MOST_LINES]
        if not used or not derived:
            return []
        rows, columns = (
            [quantities.unknowns.index(name) for name in derived],
            [self.variables.index(name) for name in used],
        )
        jacobian = _part(quantities.jacobian, rows, columns)
        before, after = _part(quantities.input_covariance, columns, columns), _part(quantities.covariance, rows, rows)
        sigmas = [self.sigma(name) for name in derived]
        (result,) = guarded([Printed(after.values, after.format)], lambda c: np.sqrt(np.diag(c)).squeeze(), *sigmas)
        factors = [Printed(jacobian.values, self.factors[0].format), Printed(before.values, before.format)]
        factors = guarded(factors, lambda j, sigma: j @ sigma @ j.T, result)
        is_taught = any(set(used) <= set(group) for group in taught)
        return [
            _("J holds the derivatives of the derived quantities by the adjusted values that they use."),
            *self.derivative_lines(derived, used),
            Matrices((replace(jacobian, format=factors[0].format),)),
            _("Σxx is the covariance of those values: their cofactors times the square of the σ₀ that scales each σ."),
            Matrices((replace(before, format=factors[1].format, given=not is_taught),)),
            _LAW,
            Matrices((replace(after, format=result.format),)),
            *self.sigmas(derived),
        ]

    def errors(self) -> list[Block]:
        lines: list[Line] = []
        total = 0
        for name in self.unknowns:
            row = self.result.gradient_of(name)
            causes = [
                item.name
                for item, slope in zip(self.result.observations, row, strict=True)
                if item.error is not None and abs(slope) > _ROUNDING
            ]
            total += len(causes) + 1
            if len(lines) >= _MOST_LINES:
                continue
            parts = [self.contribution(name, cause) for cause in causes[:_MOST_LINES]]
            numbers = guarded([Printed(p.value, p.format) for p in parts], lambda *terms: sum(terms), self.error(name))
            forms = n.join([p.name for p in parts], n.PLUS), n.join([number.operand for number in numbers], n.PLUS)
            lines += [*parts, Line(_DELTA + self.symbol(name), forms[: len(parts)], *self.error(name))]
        return _cut(lines, total)

    def contribution(self, name: str, cause: str) -> Line:
        """What the true error of one observation adds to that of an unknown."""
        column = self.variables.index(cause)
        value = float(self.result.contributions[self.result.index[name], column])
        part = Printed(value, self.quantities.contribution_format(name))
        errors = [self.input_errors[column]]
        if self.result.dimensions[cause] == ANGLE:
            errors.insert(0, self.given_error(cause))
        forms = [self.symbol(derivative_name(name, cause)) + n.THIN + _DELTA + self.symbol(cause)]
        for error in errors:
            factors = guarded([self.slope(name, cause), error], np.multiply, part)
            forms.append(n.join([factor.operand for factor in factors], n.TIMES))
        return Line(n.SUBSCRIPT.fill(_DELTA, self.symbol(cause)) + self.symbol(name), tuple(forms), *part)

    def true_values(self) -> list[Block]:
        lines, checks = [], []
        for name in self.unknowns:
            lines.append(self.true_value(name))
            if name in self.result.exact:
                exact = n.letter("f") + n.BRACKETS.fill(n.bold("x") + n.PLUS + _DELTA + n.bold("x"))
                checks.append(
                    Line(n.DOUBLE_BAR.fill(self.symbol(name)), (exact,), self.result.exact[name], lines[-1].format)
                )
        return [*lines, _("As a check, the same unknowns from the true observations:"), *checks]

    def true_value(self, name: str) -> Line:
        """A bearing that its error takes across north gets a full turn too."""
        operands, unknown = {"value": self.value(name), "error": self.error(name)}, self.symbol(name)
        values = {part: operand.value for part, operand in operands.items()}
        total: Node = Sum(((1, Name("value")), (1, Name("error"))))
        if name in self.quantities.bearings:
            total = by_hand(Call("wrap", (total,)), values, self.quantities.display.angles)
        true = Printed(float(value_of(total, values)), operands["value"].format)
        filled, true = with_numbers(total, operands.__getitem__, true)
        formula = typeset(total, symbols={"value": unknown, "error": _DELTA + unknown})
        return Line(n.BAR.fill(unknown), (formula, filled), *true)

    def sigmas(self, names: list[str]) -> list[Line]:
        lines = []
        for name in names:
            symbol, sigma = sigma_of(self.symbol(name)), self.sigma(name)
            variance = guarded([self.variance(name, name)], np.sqrt, sigma)[0]
            forms = n.ROOT.fill(n.SQUARED.fill(symbol)), n.ROOT.fill(n.number(variance.text))
            lines.append(Line(symbol, forms, *sigma))
        return lines

    def correlations(self) -> list[Block]:
        """The rule, worked for the two coordinates of each point, and then all of them in R."""
        if len(self.quantities.unknowns) == 1:
            return []
        pairs = [(point.y, point.x) for point in self.quantities.points] or [(self.unknowns[0], self.unknowns[1])]
        worked = [
            self.correlation(*pair)
            for pair in pairs[:_MOST_ELLIPSES]
            if all(name in self.unknowns and self.sigma(name).value > 0 for name in pair)
        ]
        i, j = n.letter("i"), n.letter("j")
        return [Line(_rho(i, j), (_correlation_rule(i, j),)), *worked, Matrices((self.quantities.correlation,))]

    def correlation(self, name: str, other: str) -> Line:
        rho = Printed(float(self.result.correlation[self.result.index[name], self.result.index[other]]), RATIO)
        entries = [self.variance(name, other), self.variance(name, name), self.variance(other, other)]
        shared, *own = guarded(entries, lambda shared, one, two: shared / np.sqrt(one) / np.sqrt(two), rho)
        roots = n.join([n.ROOT.fill(n.number(variance.text)) for variance in own], n.TIMES)
        symbols = self.symbol(name), self.symbol(other)
        return Line(_rho(*symbols), (_correlation_rule(*symbols), n.FRACTION.fill(n.number(shared.text), roots)), *rho)

    def ellipses(self, number: int) -> list[Step]:
        """Those of the new points. With no new point, those that the plot draws around the known ones."""
        quantities = self.quantities
        points = quantities.points or [point for point in quantities.derivation.points.values() if point.y]
        uncertain = [point for point in points if self.covariance_of(point).any()]
        if not uncertain:
            return []
        shown = uncertain[:_MOST_ELLIPSES]
        keys = tuple((point.name,) for point in shown)

        def write() -> list[Block]:
            blocks: list[Block] = [
                _(
                    "A point's standard ellipse has the semi-axes a and b, and θ is the bearing of a. "
                    "They follow from the two variances and the covariance of its y and x. "
                    "A confidence ellipse is the same one, enlarged by a factor."
                )
            ]
            for point in shown:
                length = quantities.resolved(point.y, small=False)
                digits = self.covariance.format.decimals
                blocks += ellipse_lines(point, self.covariance_of(point), digits, length, quantities.display)
            return blocks + _omitted(4 * len(uncertain))

        title = _("Find the error ellipses")
        return [Step(number, title, write, keys, finds=("ellipses",), reads=(covariance_symbol("y"),))]

    def covariance_of(self, point: PointSymbols) -> Floats:
        return denoised(self.result.covariance_of([point.y, point.x]))


def _part(matrix: Matrix, rows: list[int], columns: list[int]) -> Matrix:
    labels = [matrix.rows[i] for i in rows], [matrix.columns[j] for j in columns]
    return replace(matrix, rows=labels[0], columns=labels[1], values=matrix.values[np.ix_(rows, columns)])


def _converting(typed: Printed, converted: Printed) -> Printed:
    """A given value, with the digits that its entry in metres or radians needs."""
    return guarded([typed], float, converted)[0]


def _times(first: Dimension | None, second: Dimension | None) -> Dimension | None:
    return first and second and Dimension(first.length + second.length, first.angle + second.angle)


def _rho(first: n.Math, second: n.Math) -> n.Math:
    return n.SUBSCRIPT.fill(n.letter("ρ"), first + second)


def _correlation_rule(first: n.Math, second: n.Math) -> n.Math:
    return n.FRACTION.fill(sigma_of(first, second), sigma_of(first) + sigma_of(second))


def _is_trivial(derivative: Node | None) -> bool:
    """A number, or an earlier derivative over again. Later formulas have it written out."""
    if isinstance(derivative, Sum) and len(derivative.terms) == 1:
        return _is_trivial(derivative.terms[0][1])
    return isinstance(derivative, Number) or (isinstance(derivative, Name) and "/" in derivative.name)
