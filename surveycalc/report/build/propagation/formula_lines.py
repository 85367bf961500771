"""The lines that both methods have: the given values, the formulas, their values and their derivatives."""

from collections.abc import Iterator
from dataclasses import replace

from surveycalc.formula import notation as n
from surveycalc.formula.quadrants import by_hand, quadrant_signs
from surveycalc.formula.symbolic import derivatives
from surveycalc.formula.terms import constant, named
from surveycalc.formula.tree import Equation, Name, Node, Number, Sum
from surveycalc.formula.typeset import derivative_name, typeset
from surveycalc.i18n import _
from surveycalc.propagation.inputs import Input
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.build.propagation.digits import in_base_units, with_numbers
from surveycalc.report.build.propagation.printed_values import PrintedValues, converting
from surveycalc.report.build.sums import MOST_LINES, further_lines
from surveycalc.report.model.steps import Block, Conclusion, Line, Matrices, row_vector
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_tape

DELTA = n.letter("Δ")
_QUADRANTS = {(1, 1): "I", (1, -1): "II", (-1, -1): "III", (-1, 1): "IV"}
"""By the signs of the differences in y and x: clockwise from north, as bearings run."""


def cut_short(lines: list[Line], total: int) -> list[Block]:
    """`lines` are the first of `total`."""
    return [*lines[:MOST_LINES], *further_lines(total - MOST_LINES)]


def given_lines(printed: PrintedValues) -> list[Block]:
    lines = []
    for item in printed.result.inputs[:MOST_LINES]:
        value = printed.value(item.name)
        if item.observed:
            value = converting(value, printed.observations[printed.variables.index(item.name)])
        supplied = item.name in printed.quantities.derivation.reductions
        lines.append(Line(printed.symbol(item.name), (), *value, given=True, supplied=supplied))
        if item.error is not None:
            lines.append(_error_line(printed, item))
    return cut_short(lines, len(printed.result.inputs) + sum(item.error is not None for item in printed.result.inputs))


def _error_line(printed: PrintedValues, item: Input) -> Line:
    """The error of a taped length is worked out from the tape's."""
    symbol, error = printed.symbol(item.name), printed.given_error(item.name)
    entry = printed.quantities.derivation.entries.get(item.name)
    tape = read_tape(entry.error) if entry and item.dimension != ANGLE else None
    if tape is None:
        return Line(DELTA + symbol, (), *error, given=True)
    nominal, actual = (constant(length, in_base_units(LENGTH, 10)) for length in tape)
    term = named(symbol, *printed.value(item.name)) * ((actual - nominal) / nominal)
    return worked(DELTA + symbol, term, error.format, error.value)


def unknown_lines(printed: PrintedValues) -> list[Block]:
    counts = _("Observations: n = {n}. Unknowns: m = {m}.").format(
        n=len(printed.variables), m=len(printed.quantities.unknowns)
    )
    blocks: list[Block] = [counts, row_vector(n.bold("y"), printed.quantities.labels[0])]
    if printed.quantities.helpers and printed.quantities.derivation.reductions:
        blocks.append(_("The bearings and converted distances are steps, and do not count among the unknowns."))
    elif printed.quantities.helpers:
        blocks.append(_("The bearings are steps on the way, and do not count among the unknowns."))
    return blocks


def _by_hand(printed: PrintedValues, node: Node) -> Node:
    return by_hand(node, printed.result.computed, printed.quantities.display.angles)


def _formula(printed: PrintedValues, node: Node) -> n.Math:
    return typeset(node, symbols=printed.quantities.symbols)


def _general(printed: PrintedValues, node: Node) -> n.Math | None:
    if not quadrant_signs(node, printed.result.computed):
        return None
    unturned = by_hand(node, printed.result.computed, printed.quantities.display.angles, open_turns=True)
    return typeset(unturned, symbols=printed.quantities.symbols)


def _worked(printed: PrintedValues, name: str, node: Node) -> Line:
    written = _by_hand(printed, node)
    filled, result = with_numbers(written, printed.value, printed.value(name))
    return Line(printed.symbol(name), (_formula(printed, written), filled), *result, general=_general(printed, node))


def function_lines(printed: PrintedValues) -> Iterator[Block]:
    equations = printed.result.equations
    for equation in equations[:MOST_LINES]:
        formula = _formula(printed, _by_hand(printed, equation.expression))
        yield Line(printed.symbol(equation.name), (formula,), general=_general(printed, equation.expression))
    yield from further_lines(len(equations) - MOST_LINES)


def value_lines(printed: PrintedValues) -> Iterator[Block]:
    for equation in printed.result.equations[:MOST_LINES]:
        yield from _quadrants(printed, equation)
        yield _worked(printed, equation.name, equation.expression)
    yield from further_lines(len(printed.result.equations) - MOST_LINES)


def _quadrants(printed: PrintedValues, equation: Equation) -> list[Block]:
    notes: list[Block] = []
    question = _("In which quadrant is the next angle, and so how many half turns k does its arctangent need?")
    for signs in quadrant_signs(equation.expression, printed.result.computed):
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


def jacobian_lines(printed: PrintedValues) -> Iterator[Block]:
    yield from derivative_lines(printed, printed.unknowns, printed.variables)
    yield Matrices((replace(printed.quantities.jacobian, format=printed.factors[0].format),))


def derivative_lines(printed: PrintedValues, unknowns: list[str], variables: list[str]) -> Iterator[Block]:
    equations = tuple(printed.result.equations[: MOST_LINES // 2])
    found = derivatives(equations, tuple(variables[:MOST_LINES]))
    shown = {key: node for key, node in found.items() if key[0] in unknowns or not _is_trivial(node)}
    for (name, by), node in list(shown.items())[: 2 * MOST_LINES]:
        derivative = derivative_name(name, by)
        if node is None:
            yield Line(printed.symbol(derivative), (), *printed.slope(name, by))
        else:
            yield _worked(printed, derivative, node)
    is_cut = len(equations) < len(printed.result.equations) or len(variables) > MOST_LINES
    if is_cut or len(shown) > 2 * MOST_LINES:
        yield _("The remaining derivatives follow in the same way.")
    elif any((name, by) not in found for name in unknowns for by in variables):
        yield _("All other derivatives of the unknowns are zero.")


def _is_trivial(derivative: Node | None) -> bool:
    """A number, or an earlier derivative over again. Later formulas have it written out."""
    if isinstance(derivative, Sum) and len(derivative.terms) == 1:
        return _is_trivial(derivative.terms[0][1])
    return isinstance(derivative, Number) or (isinstance(derivative, Name) and "/" in derivative.name)
