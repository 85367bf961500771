"""The working of a propagation: seven steps for true errors and six for variances."""

from dataclasses import replace

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.symbolic import derivatives
from surveycalc.formula.typeset import derivative_name, name_of, typeset
from surveycalc.i18n import _
from surveycalc.report.build.propagation.quantities import Quantities, covariance_symbol
from surveycalc.report.model.steps import Block, Line, Matrices, Step, row_vector
from surveycalc.report.model.tables import Key, Matrix
from surveycalc.units.dimensions import ANGLE, Dimension, base_unit
from surveycalc.units.printing import GENERAL, Format

_MOST_LINES = 48
_ROUNDING = 1e-14
"""A derivative below this is what rounding leaves of zero."""
_DELTA, _SIGMA = n.letter("Δ"), n.letter("σ")


def working(quantities: Quantities) -> list[Step]:
    writer = _Writer(quantities)
    steps = writer.true_errors() if quantities.result.has_errors else []
    steps += writer.variances() if quantities.result.has_sigmas else []
    return steps or writer.values_only()


def derived_quantities(quantities: Quantities) -> list[Block]:
    """After an adjustment: each further quantity, and the σ of all."""
    writer = _Writer(quantities)
    return [*writer.values(), *writer.sigmas()[: min(len(quantities.result), _MOST_LINES)]]


def _cut(lines: list[Line], total: int | None = None) -> list[Block]:
    left = (len(lines) if total is None else total) - min(len(lines), _MOST_LINES)
    more = [_("Further lines of the same kind, not shown: {count}.").format(count=left)] if left > 0 else []
    return [*lines[:_MOST_LINES], *more]


def _base(dimension: Dimension | None, digits: int = 7) -> Format:
    """Metres and radians, as the matrices have them."""
    return Format(base_unit(dimension) if dimension else "", decimals=digits, style="significant")


class _Writer:
    def __init__(self, quantities: Quantities) -> None:
        self.quantities, self.result = quantities, quantities.result
        self.variables = [item.name for item in self.result.observations]
        self.unknowns = list(self.result)[:_MOST_LINES]
        self.observed = self.keys(self.variables)
        self.sought = self.keys(self.unknowns)

    def keys(self, names: list[str]) -> tuple[Key, ...]:
        return tuple(dict.fromkeys(key for name in names if (key := self.quantities.derivation.key_of(name))))

    def slope(self, name: str, by: str) -> tuple[float, Format]:
        top, bottom = self.result.dimensions[name], self.result.dimensions[by]
        value = float(self.result.gradient_of(name)[self.variables.index(by)])
        if abs(value) <= _ROUNDING:
            value = 0.0
        return value, _base(top.per(bottom) if top and bottom else None, 6)

    def printed(self, name: str) -> str:
        if "/" in name:
            value, format = self.slope(*name.split("/"))
            return format.text(value)
        return self.quantities.value_format(name).text(self.result.computed[name])

    def values_only(self) -> list[Step]:
        return [
            Step(1, _("Take the given values"), self.given(), chapter=_("Values")),
            Step(2, _("Compute the unknowns"), self.values(), self.sought),
        ]

    def true_errors(self) -> list[Step]:
        result, x, y = self.result, n.bold("x"), n.bold("y")
        errors = self.vector(_DELTA + x, result.input_errors)
        first = [
            *self.given(),
            Matrices((self.vector(x, np.array([result.computed[v] for v in self.variables])), errors)),
        ]
        product = Line(_DELTA + y, (n.bold("J") + n.THIN + _DELTA + x,))
        return [
            Step(1, _("Gather the observations and their true errors"), first, self.observed, _("True errors")),
            Step(2, _("Name the unknowns"), self.sizes(), self.sought),
            Step(3, _("Write each unknown as a function"), self.functions(), self.sought),
            Step(4, _("Compute the unknowns"), self.values(), self.sought),
            Step(5, _("Differentiate, and fill the Jacobian"), self.jacobian(), self.observed),
            Step(6, _("Carry the errors over"), [product, *self.errors()], self.sought),
            Step(7, _("Add the errors to get the true values"), self.true_values(), self.sought),
        ]

    def variances(self) -> list[Step]:
        quantities, result, jacobian = self.quantities, self.result, n.bold("J")
        values = self.vector(n.bold("x"), np.array([result.computed[name] for name in self.variables]))
        sigmas = [
            Line(
                n.SUBSCRIPT.fill(_SIGMA, n.symbol(item.name)),
                (),
                sigma,
                quantities.display.small(item.dimension).showing(sigma),
                given=True,
            )
            for item in result.observations
            if (sigma := item.sigma) is not None
        ]
        first = [*self.given(), *_cut(sigmas), Matrices((values, quantities.input_covariance))]
        law = Line(
            covariance_symbol("y"), (jacobian + n.THIN + covariance_symbol("x") + n.THIN + n.TRANSPOSED.fill(jacobian),)
        )
        return [
            Step(
                1,
                _("Gather the observations and their covariance"),
                first,
                self.observed,
                _("Variances and covariances"),
            ),
            Step(2, _("Name the unknowns"), self.sizes(), self.sought),
            Step(3, _("Write the functions and compute the unknowns"), self.values(), self.sought),
            Step(4, _("Differentiate, and fill the Jacobian"), self.jacobian(), self.observed),
            Step(5, _("Carry the covariance over"), [law, Matrices((quantities.covariance,))], self.sought),
            Step(6, _("Read off the standard deviations and correlations"), self.sigmas(), self.sought),
        ]

    def vector(self, name: n.Math, values: Floats) -> Matrix:
        formats = [_base(item.dimension, 7 if item.dimension == ANGLE else 10) for item in self.result.observations]
        return Matrix(name, [n.symbol(v) for v in self.variables], (), values[:, None], row_formats=formats)

    def given(self) -> list[Block]:
        lines = []
        for item in self.result.inputs:
            lines.append(Line(n.symbol(item.name), (), item.value, self.quantities.value_format(item.name), given=True))
            if item.error is not None:
                format = self.quantities.display.small(item.dimension).showing(item.error, 2)
                lines.append(Line(_DELTA + n.symbol(item.name), (), item.error, format, given=True))
        return _cut(lines)

    def sizes(self) -> list[Block]:
        counts = _("Observations: n = {n}. Unknowns: m = {m}.").format(n=len(self.variables), m=len(self.result))
        return [counts, row_vector(n.bold("y"), [n.symbol(name) for name in self.result])]

    def functions(self) -> list[Block]:
        equations = self.result.equations
        return _cut([Line(n.symbol(e.name), (typeset(e.expression),)) for e in equations[:_MOST_LINES]], len(equations))

    def values(self) -> list[Block]:
        lines = [
            Line(
                n.symbol(e.name),
                (typeset(e.expression), typeset(e.expression, self.printed)),
                self.result.computed[e.name],
                self.quantities.value_format(e.name),
            )
            for e in self.result.equations[:_MOST_LINES]
        ]
        return _cut(lines, len(self.result.equations))

    def jacobian(self) -> list[Block]:
        equations = tuple(self.result.equations[: _MOST_LINES // 2])
        found = derivatives(equations, tuple(self.variables[:_MOST_LINES]))
        lines = []
        for (name, by), node in list(found.items())[: 2 * _MOST_LINES]:
            forms = () if node is None else (typeset(node), typeset(node, self.printed))
            lines.append(Line(name_of(derivative_name(name, by)), forms, *self.slope(name, by)))
        whole = (
            len(lines) == len(found)
            and len(equations) == len(self.result.equations)
            and len(self.variables) <= _MOST_LINES
        )
        blocks: list[Block] = [*lines]
        if not whole:
            blocks.append(_("The remaining derivatives follow in the same way."))
        elif len(found) < len(equations) * len(self.variables):
            blocks.append(_("All other derivatives are zero."))
        return [*blocks, Matrices((self.quantities.jacobian,))]

    def errors(self) -> list[Block]:
        lines: list[Line] = []
        for name in self.unknowns:
            row, unknown = self.result.index[name], n.symbol(name)
            format = self.quantities.contribution_format(name)
            terms, numbers = [], []
            for item, part in zip(self.result.observations, self.result.contributions[row].tolist(), strict=True):
                slope, slope_format = self.slope(name, item.name)
                if item.error is not None and slope and len(lines) <= _MOST_LINES:
                    terms.append(n.SUBSCRIPT.fill(_DELTA, n.symbol(item.name)) + unknown)
                    numbers.append(_operand(format.text(part)))
                    formula = name_of(derivative_name(name, item.name)) + n.THIN + _DELTA + n.symbol(item.name)
                    filled = (
                        _operand(slope_format.text(slope))
                        + n.TIMES
                        + _operand(_base(item.dimension, 6).text(item.error))
                    )
                    lines.append(Line(terms[-1], (formula, filled), part, format))
            forms = (n.join(terms, n.PLUS), n.join(numbers, n.PLUS))[: len(terms)]
            lines.append(
                Line(_DELTA + unknown, forms, float(self.result.errors[row]), self.quantities.error_format(name))
            )
        return _cut(lines)

    def true_values(self) -> list[Block]:
        lines, checks = [], []
        for name in self.unknowns:
            value, error = self.result.computed[name], float(self.result.errors[self.result.index[name]])
            unknown, format = n.symbol(name), self.quantities.value_format(name)
            filled = n.number(format.text(value)) + n.PLUS + _operand(self.quantities.error_format(name).text(error))
            lines.append(
                Line(n.BAR.fill(unknown), (unknown + n.PLUS + _DELTA + unknown, filled), value + error, format)
            )
            if name in self.result.exact:
                exact = n.letter("f") + n.BRACKETS.fill(n.bold("x") + n.PLUS + _DELTA + n.bold("x"))
                checks.append(Line(n.DOUBLE_BAR.fill(unknown), (exact,), self.result.exact[name], format))
        return [*lines, _("As a check, the same unknowns from the true observations:"), *checks]

    def sigmas(self) -> list[Block]:
        lines = []
        for name in self.unknowns:
            row, dimension = self.result.index[name], self.result.dimensions[name]
            squared = dimension and Dimension(2 * dimension.length, 2 * dimension.angle)
            sigma = n.SUBSCRIPT.fill(_SIGMA, n.symbol(name))
            variance = n.number(
                replace(GENERAL, unit=_base(squared).unit, decimals=4).text(self.result.covariance[row, row])
            )
            forms = (n.ROOT.fill(n.SQUARED.fill(sigma)), n.ROOT.fill(variance))
            lines.append(Line(sigma, forms, float(self.result.sigmas[row]), self.quantities.error_format(name)))
        if len(self.result) == 1:
            return [*lines]
        i, j = n.letter("i"), n.letter("j")
        rule = n.FRACTION.fill(
            n.SUBSCRIPT.fill(_SIGMA, i + j), n.SUBSCRIPT.fill(_SIGMA, i) + n.SUBSCRIPT.fill(_SIGMA, j)
        )
        return [
            *_cut(lines, len(self.result)),
            Line(n.SUBSCRIPT.fill(n.letter("ρ"), i + j), (rule,)),
            Matrices((self.quantities.correlation,)),
        ]


def _operand(text: str) -> n.Math:
    return n.BRACKETS.fill(n.number(text)) if text.startswith("-") else n.number(text)
