"""Unknowns that were given no approximate value, or a bare zero: their dimensions, and whether zero will do."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from surveycalc.formula.dimensions import infer, missing_dimensions
from surveycalc.formula.evaluation import differentiate
from surveycalc.formula.parser import input_names
from surveycalc.formula.tree import Equation, Name, Node, Product, Sum, names_in
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.units.dimensions import NUMBER


def start_from_zero(
    derivation: Derivation, conditions: Sequence[Equation], unknowns: Collection[str], blank: Collection[str]
) -> None:
    """The `blank` unknowns stand among the inputs as zeros. Those that need a better start are refused."""
    inputs = derivation.inputs
    unfit = [name for name in blank if not all(_is_linear(c.expression, name, unknowns) for c in conditions)]
    if blank and not unfit:
        unfit = [name for name in _silencing(derivation, conditions, unknowns) if name in blank]
    if unfit:
        message = _(
            "{name} needs an approximate value, because the equations cannot be solved from zero. Type a guess."
        )
        raise InputError(*(Problem(message.format(name=name), cell=derivation.cells[name][0]) for name in unfit))

    zeros = [name for name, item in inputs.items() if name in unknowns and not item.value and item.dimension == NUMBER]
    if not zeros:
        return
    dimensions = {name: item.dimension for name, item in inputs.items()}
    constants = {name: item.value for name, item in inputs.items() if name not in unknowns and not item.sigma}
    if not blank:
        # Typed zeros that fit as plain numbers stay so.
        with suppress(InputError):
            infer(conditions, dimensions, constants)
            return
    for name, dimension in missing_dimensions(conditions, dimensions | dict.fromkeys(zeros), constants).items():
        inputs[name] = replace(inputs[name], dimension=dimension)


def _is_linear(node: Node, name: str, unknowns: Collection[str]) -> bool:
    """Whether `name` is only added, times factors that hold no unknown."""
    if name not in names_in(node):
        return True
    match node:
        case Sum(terms):
            return all(_is_linear(term, name, unknowns) for _sign, term in terms)
        case Product(factors):
            sought = [(power, part) for power, part in factors if any(other in unknowns for other in names_in(part))]
            return len(sought) == 1 and sought[0][0] > 0 and _is_linear(sought[0][1], name, unknowns)
    return isinstance(node, Name)


def _silencing(derivation: Derivation, conditions: Sequence[Equation], unknowns: Collection[str]) -> list[str]:
    """The names in equations whose observations all drop out at the start, as in a*x + b*y = 1 with a = b = 0."""
    observations = [name for name, item in derivation.inputs.items() if item.sigma and name not in unknowns]
    try:
        duals = differentiate(conditions, {name: item.value for name, item in derivation.inputs.items()}, observations)
    except InputError:
        return []
    gradients = ((condition, duals[condition.name].gradient) for condition in conditions)
    return input_names(condition for condition, gradient in gradients if gradient is not None and not gradient.any())
