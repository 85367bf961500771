"""The working of a propagation: by true errors, by variances, by both, or else its values alone."""

from collections.abc import Collection, Sequence
from functools import partial

from surveycalc.i18n import _
from surveycalc.report.build.propagation.error_steps import true_error_steps
from surveycalc.report.build.propagation.formula_lines import given_lines, jacobian_lines, value_lines
from surveycalc.report.build.propagation.printed_values import PrintedValues
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.build.propagation.variance_steps import derived_precision, variance_steps
from surveycalc.report.model.steps import Block, Step, Writing


def working(quantities: Quantities) -> list[Step]:
    printed = PrintedValues(quantities)
    jacobian = Writing(partial(jacobian_lines, printed))
    steps = true_error_steps(printed, jacobian) if quantities.result.has_errors else []
    steps += variance_steps(printed, jacobian) if quantities.result.has_sigmas else []
    return steps or _value_steps(printed)


def derived_quantities(quantities: Quantities, taught: Sequence[Collection[str]]) -> list[Block]:
    """After an adjustment: each further quantity, and its σ by the law of covariances.

    `taught` has the groups of adjusted values whose whole cofactor matrix stands in an earlier step.
    """
    if not quantities.result.equations:
        return [_("Nothing else is asked for.")]
    printed = PrintedValues(quantities)
    adjusted = _("From here on, each name stands for its adjusted value.")
    return [adjusted, *value_lines(printed), *derived_precision(printed, taught)]


def _value_steps(printed: PrintedValues) -> list[Step]:
    inputs = printed.quantities.keys_of(item.name for item in printed.result.inputs)
    return [
        Step(1, _("Take the given values"), given_lines(printed), inputs, _("Values")),
        Step(2, _("Compute the unknowns"), partial(value_lines, printed), printed.sought, finds=("points",)),
    ]
