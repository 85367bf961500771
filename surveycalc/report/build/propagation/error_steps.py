"""The seven steps for true errors."""

from functools import partial

import numpy as np

from surveycalc.formula import notation as n
from surveycalc.formula.evaluation import value_of
from surveycalc.formula.quadrants import by_hand
from surveycalc.formula.tree import Call, Name, Node, Sum
from surveycalc.formula.typeset import derivative_name, typeset
from surveycalc.i18n import _
from surveycalc.report.build.propagation.digits import Printed, guarded, with_numbers
from surveycalc.report.build.propagation.formula_lines import (
    DELTA,
    cut_short,
    function_lines,
    given_lines,
    unknown_lines,
    value_lines,
)
from surveycalc.report.build.propagation.printed_values import ZERO_SLOPE, PrintedValues
from surveycalc.report.build.sums import MOST_LINES
from surveycalc.report.model.steps import Block, Line, Matrices, Step, Writing
from surveycalc.units.dimensions import ANGLE


def true_error_steps(printed: PrintedValues, jacobian: Writing) -> list[Step]:
    """`jacobian` holds the step that both methods have."""
    x, y = n.bold("x"), n.bold("y")

    def first() -> list[Block]:
        vectors = printed.vector(x, printed.observations), printed.vector(DELTA + x, printed.input_errors)
        return [*given_lines(printed), Matrices(vectors)]

    def carried() -> list[Block]:
        return [Line(DELTA + y, (n.bold("J") + n.THIN + DELTA + x,)), *_errors(printed)]

    return [
        Step(1, _("Gather the observations and their true errors"), first, printed.observed, _("True errors")),
        Step(2, _("Name the unknowns"), partial(unknown_lines, printed), printed.sought),
        Step(3, _("Write each unknown as a function"), partial(function_lines, printed), printed.sought),
        Step(4, _("Compute the unknowns"), partial(value_lines, printed), printed.sought, finds=("points",)),
        Step(5, _("Differentiate, and fill the Jacobian"), jacobian, printed.observed),
        Step(6, _("Carry the errors over"), carried, printed.sought, finds=("errors",)),
        Step(7, _("Add the errors to get the true values"), partial(_true_values, printed), printed.sought),
    ]


def _errors(printed: PrintedValues) -> list[Block]:
    lines: list[Line] = []
    total = 0
    for name in printed.unknowns:
        row = printed.result.gradient_of(name)
        causes = [
            item.name
            for item, slope in zip(printed.result.observations, row, strict=True)
            if item.error is not None and abs(slope) > ZERO_SLOPE
        ]
        total += len(causes) + 1
        if len(lines) >= MOST_LINES:
            continue
        parts = [_contribution(printed, name, cause) for cause in causes[:MOST_LINES]]
        numbers = guarded([Printed(p.value, p.format) for p in parts], lambda *terms: sum(terms), printed.error(name))
        forms = n.join([p.name for p in parts], n.PLUS), n.join([number.operand for number in numbers], n.PLUS)
        lines += [*parts, Line(DELTA + printed.symbol(name), forms[: len(parts)], *printed.error(name))]
    return cut_short(lines, total)


def _contribution(printed: PrintedValues, name: str, cause: str) -> Line:
    """What the true error of one observation adds to that of an unknown."""
    column = printed.variables.index(cause)
    value = float(printed.result.contributions[printed.result.index[name], column])
    part = Printed(value, printed.quantities.contribution_format(name))
    errors = [printed.input_errors[column]]
    if printed.result.dimensions[cause] == ANGLE:
        errors.insert(0, printed.given_error(cause))
    forms = [printed.symbol(derivative_name(name, cause)) + n.THIN + DELTA + printed.symbol(cause)]
    for error in errors:
        factors = guarded([printed.slope(name, cause), error], np.multiply, part)
        forms.append(n.join([factor.operand for factor in factors], n.TIMES))
    return Line(n.SUBSCRIPT.fill(DELTA, printed.symbol(cause)) + printed.symbol(name), tuple(forms), *part)


def _true_values(printed: PrintedValues) -> list[Block]:
    lines, checks = [], []
    for name in printed.unknowns:
        lines.append(_true_value(printed, name))
        if name in printed.result.exact:
            exact = n.letter("f") + n.BRACKETS.fill(n.bold("x") + n.PLUS + DELTA + n.bold("x"))
            checks.append(
                Line(n.DOUBLE_BAR.fill(printed.symbol(name)), (exact,), printed.result.exact[name], lines[-1].format)
            )
    return [*lines, _("As a check, the same unknowns from the true observations:"), *checks]


def _true_value(printed: PrintedValues, name: str) -> Line:
    """A bearing that its error takes across north gets a full turn too."""
    operands, unknown = {"value": printed.value(name), "error": printed.error(name)}, printed.symbol(name)
    values = {part: operand.value for part, operand in operands.items()}
    total: Node = Sum(((1, Name("value")), (1, Name("error"))))
    if name in printed.quantities.bearings:
        total = by_hand(Call("wrap", (total,)), values, printed.quantities.display.angles)
    true = Printed(float(value_of(total, values)), operands["value"].format)
    filled, true = with_numbers(total, operands.__getitem__, true)
    formula = typeset(total, symbols={"value": unknown, "error": DELTA + unknown})
    return Line(n.BAR.fill(unknown), (formula, filled), *true)
