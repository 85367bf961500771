"""The six steps for variances, and one for the ellipses."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.tree import names_in
from surveycalc.i18n import _
from surveycalc.propagation.noise import correlation_of
from surveycalc.report.build.propagation.digits import Printed, guarded, in_base_units
from surveycalc.report.build.propagation.ellipse_lines import ellipse_lines, sigma_of
from surveycalc.report.build.propagation.formula_lines import (
    cut_short,
    derivative_lines,
    given_lines,
    unknown_lines,
    value_lines,
)
from surveycalc.report.build.propagation.printed_values import PrintedValues, times
from surveycalc.report.build.propagation.quantities import covariance_symbol
from surveycalc.report.build.sums import MOST_LINES, further_lines
from surveycalc.report.model.steps import LARGEST_MATRIX, Block, Line, Matrices, Step, Writing
from surveycalc.report.model.tables import Matrix, denoised
from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.printing import RATIO

_MOST_ELLIPSES = MOST_LINES // 4
"""Each takes four lines."""
_UNCORRELATED = 1e-9
_J = n.bold("J")
_LAW = Line(covariance_symbol("y"), (_J + n.THIN + covariance_symbol("x") + n.THIN + n.TRANSPOSED.fill(_J),))


def variance_steps(printed: PrintedValues, jacobian: Writing) -> list[Step]:
    """`jacobian` holds the step that both methods have."""
    quantities = printed.quantities

    def first() -> list[Block]:
        input_covariance = replace(quantities.input_covariance, format=printed.factors[1].format)
        matrices = Matrices((printed.vector(n.bold("x"), printed.observations), input_covariance))
        return [*given_lines(printed), *_given_precision(printed), matrices]

    def carried() -> list[Block]:
        return [_LAW, Matrices((replace(quantities.covariance, format=printed.covariance.format),))]

    def read_off() -> list[Block]:
        return [
            *_sigmas(printed, printed.unknowns),
            *further_lines(len(quantities.unknowns) - MOST_LINES),
            *_correlations(printed),
        ]

    chapter = _("Variances and covariances")
    return [
        Step(1, _("Gather the observations and their covariance"), first, printed.observed, chapter),
        Step(2, _("Name the unknowns"), partial(unknown_lines, printed), printed.sought),
        Step(
            3,
            _("Write the functions and compute the unknowns"),
            partial(value_lines, printed),
            printed.sought,
            finds=("points",),
        ),
        Step(4, _("Differentiate, and fill the Jacobian"), jacobian, printed.observed),
        Step(5, _("Carry the covariance over"), carried, printed.sought),
        Step(
            6,
            _("Read off the standard deviations and correlations"),
            read_off,
            printed.sought,
            reads=(covariance_symbol("y"),),
        ),
        *_ellipse_steps(printed, 7),
    ]


def _given_precision(printed: PrintedValues) -> list[Block]:
    """Each σ and ρ that Σxx is made of, and how the σ of an angle becomes a variance in radians."""
    covariance = printed.factors[1]
    lines, conversions, sigmas = [], {}, {}
    for row, item in enumerate(printed.result.observations):
        if item.sigma is None:
            continue
        variance = in_base_units(times(item.dimension, item.dimension), covariance.format.decimals)
        squared, name = Printed(covariance.value[row, row], variance), sigma_of(printed.symbol(item.name))
        typed = Printed(item.sigma, printed.quantities.display.small(item.dimension).showing(item.sigma))
        sigmas[row] = guarded([typed], np.square, squared)[0]
        lines.append(Line(name, (), *sigmas[row], given=True))
        if item.dimension == ANGLE and sigmas[row].text not in conversions:
            radians = guarded([Printed(item.sigma, in_base_units(ANGLE, 4))], np.square, squared)[0]
            forms = [n.SQUARED.fill(n.BRACKETS.fill(n.number(sigma.text))) for sigma in (sigmas[row], radians)]
            conversions[sigmas[row].text] = Line(n.SQUARED.fill(name), tuple(forms), *squared)
    if len(printed.variables) <= LARGEST_MATRIX:
        correlation, labels = correlation_of(covariance.value), printed.quantities.labels[1]
        for i, j in combinations(sigmas, 2):
            if abs(correlation[i, j]) > _UNCORRELATED:
                rho = Printed(correlation[i, j], in_base_units(None, covariance.format.decimals + 1))
                lines.append(Line(_rho(labels[i], labels[j]), (), *rho, given=True))
    return [*cut_short(lines, len(lines)), *list(conversions.values())[:MOST_LINES]]


def derived_precision(printed: PrintedValues, taught: Sequence[Collection[str]]) -> list[Block]:
    """J and both covariances, cut down to the derived quantities and the adjusted values that they use."""
    quantities, equations = printed.quantities, printed.result.equations
    in_formulas = {name for equation in equations for name in names_in(equation.expression)}
    used = [name for name in printed.variables if name in in_formulas]
    derived = [equation.name for equation in equations if equation.name in quantities.unknowns][:MOST_LINES]
    if not used or not derived:
        return []
    rows, columns = (
        [quantities.unknowns.index(name) for name in derived],
        [printed.variables.index(name) for name in used],
    )
    jacobian = _part(quantities.jacobian, rows, columns)
    before, after = _part(quantities.input_covariance, columns, columns), _part(quantities.covariance, rows, rows)
    sigmas = [printed.sigma(name) for name in derived]
    (result,) = guarded([Printed(after.values, after.format)], lambda c: np.sqrt(np.diag(c)).squeeze(), *sigmas)
    factors = [Printed(jacobian.values, printed.factors[0].format), Printed(before.values, before.format)]
    factors = guarded(factors, lambda j, sigma: j @ sigma @ j.T, result)
    is_taught = any(set(used) <= set(group) for group in taught)
    return [
        _("J holds the derivatives of the derived quantities by the adjusted values that they use."),
        *derivative_lines(printed, derived, used),
        Matrices((replace(jacobian, format=factors[0].format),)),
        _("Σxx is the covariance of those values: their cofactors times the square of the σ₀ that scales each σ."),
        Matrices((replace(before, format=factors[1].format, given=not is_taught),)),
        _LAW,
        Matrices((replace(after, format=result.format),)),
        *_sigmas(printed, derived),
    ]


def _sigmas(printed: PrintedValues, names: list[str]) -> list[Line]:
    lines = []
    for name in names:
        symbol, sigma = sigma_of(printed.symbol(name)), printed.sigma(name)
        variance = guarded([printed.variance(name, name)], np.sqrt, sigma)[0]
        forms = n.ROOT.fill(n.SQUARED.fill(symbol)), n.ROOT.fill(n.number(variance.text))
        lines.append(Line(symbol, forms, *sigma))
    return lines


def _correlations(printed: PrintedValues) -> list[Block]:
    """The rule, worked for the two coordinates of each point, and then all of them in R."""
    if len(printed.quantities.unknowns) == 1:
        return []
    pairs = [(point.y, point.x) for point in printed.quantities.points] or [(printed.unknowns[0], printed.unknowns[1])]
    worked = [
        _correlation(printed, *pair)
        for pair in pairs[:_MOST_ELLIPSES]
        if all(name in printed.unknowns and printed.sigma(name).value > 0 for name in pair)
    ]
    i, j = n.letter("i"), n.letter("j")
    return [Line(_rho(i, j), (_correlation_rule(i, j),)), *worked, Matrices((printed.quantities.correlation,))]


def _correlation(printed: PrintedValues, name: str, other: str) -> Line:
    rho = Printed(float(printed.result.correlation[printed.result.index[name], printed.result.index[other]]), RATIO)
    entries = [printed.variance(name, other), printed.variance(name, name), printed.variance(other, other)]
    shared, *own = guarded(entries, lambda shared, one, two: shared / np.sqrt(one) / np.sqrt(two), rho)
    roots = n.join([n.ROOT.fill(n.number(variance.text)) for variance in own], n.TIMES)
    symbols = printed.symbol(name), printed.symbol(other)
    return Line(_rho(*symbols), (_correlation_rule(*symbols), n.FRACTION.fill(n.number(shared.text), roots)), *rho)


def _ellipse_steps(printed: PrintedValues, number: int) -> list[Step]:
    """Those of the new points. With no new point, those that the plot draws around the known ones."""
    quantities = printed.quantities
    points = quantities.points or [point for point in quantities.derivation.points.values() if point.y]
    uncertain = [point for point in points if _covariance_of(printed, point).any()]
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
            digits = printed.covariance.format.decimals
            blocks += ellipse_lines(point, _covariance_of(printed, point), digits, length, quantities.display)
        return blocks + further_lines(4 * len(uncertain) - MOST_LINES)

    title = _("Find the error ellipses")
    return [Step(number, title, write, keys, finds=("ellipses",), reads=(covariance_symbol("y"),))]


def _covariance_of(printed: PrintedValues, point: PointSymbols) -> Floats:
    return denoised(printed.result.covariance_of([point.y, point.x]))


def _part(matrix: Matrix, rows: list[int], columns: list[int]) -> Matrix:
    labels = [matrix.rows[i] for i in rows], [matrix.columns[j] for j in columns]
    return replace(matrix, rows=labels[0], columns=labels[1], values=matrix.values[np.ix_(rows, columns)])


def _rho(first: n.Math, second: n.Math) -> n.Math:
    return n.SUBSCRIPT.fill(n.letter("ρ"), first + second)


def _correlation_rule(first: n.Math, second: n.Math) -> n.Math:
    return n.FRACTION.fill(sigma_of(first, second), sigma_of(first) + sigma_of(second))
