"""Adjust the Formula tab's equations, and hand what comes out to the propagation of derived quantities."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, NamedTuple, final

import numpy as np
from msgspec.structs import replace

from surveycalc.adjustment.fitting.constrained import fit_constrained
from surveycalc.adjustment.fitting.general import Fitted, fit
from surveycalc.adjustment.fitting.refitting import EquationDraws
from surveycalc.arrays import Floats
from surveycalc.formula.dimensions import infer
from surveycalc.formula.parser import input_names, sides
from surveycalc.formula.tree import Call, Equation, Fault, Name, names_in, walk
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing
from surveycalc.propagation.freedom import EstimatedScale
from surveycalc.propagation.inputs import Input, correlated
from surveycalc.propagation.noise import resting_on
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Derived
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.formula.table import Layout
from surveycalc.units.dimensions import ANGLE, Dimension
from surveycalc.units.printing import significant

Model = Literal["none", "parametric", "conditional", "general"]
_UPPER_TAIL = 0.025
"""Of the two-sided global test at 95 %, which fails only above its upper limit."""


class EquationModel(NamedTuple):
    """What is to be adjusted."""

    kind: Model
    conditions: list[Equation]
    used: list[str]
    """The inputs that the conditions or the derived quantities name."""
    sought: list[str]
    correlations: Sequence[Correlation]
    a_posteriori: bool
    columns: list[list[str]]
    """The inputs that come from each column of the table."""


class EquationFit(NamedTuple):
    """`scale` is what the a-priori standard deviations were multiplied by."""

    fitted: Fitted
    model: Model
    given: dict[str, Input]
    dimensions: dict[str, Dimension | None]
    scale: float
    root: Floats
    turning: list[bool]
    """These two are as `fit` took them."""


@final
@dataclass(eq=False)
class FittedEquations(Derived):
    """The derivation's inputs are what came out of the adjustment."""

    fit: EquationFit
    layout: Layout
    written: list[Equation]
    """The equations as they were typed, before any was written out for each row of the table."""

    def draws(self) -> EquationDraws:
        values = {name: item.value for name, item in self.derivation.inputs.items()}
        return EquationDraws(self.fit.fitted, values, self.fit.root, self.fit.turning, self.fit.scale)


@contextmanager
def located(derivation: Derivation, field: str) -> Iterator[None]:
    """Problems that name no cell belong to this field of the form."""
    try:
        yield
    except InputError as error:
        cell = (*derivation.context.path, field)
        raise InputError(*(replace(problem, cell=problem.cell or cell) for problem in error.problems)) from None


def adjust_equations(model: EquationModel, derivation: Derivation) -> EquationFit:
    conditions = model.conditions
    given, named = dict(derivation.inputs), input_names(conditions)
    if clashes := [equation.name for equation in derivation.equations if equation.name in named]:
        derivation.refuse(
            _("{names} is in the equations, so it cannot be derived too.").format(names=clashes[0]), "text"
        )
    ticked = [name for name in model.sought if name in model.used]
    unknowns = [name for name in named if name in ticked]
    if model.kind == "conditional" and ticked:
        message = _("The conditional model has no unknowns. Choose the general one, or untick {names} there.")
        derivation.refuse(message.format(names=listing(ticked)), "conditions")
    if idle := [name for name in ticked if name not in named]:
        derivation.refuse(_("No equation holds the unknown {names}.").format(names=listing(idle)), "conditions")
    # An observation that only a derived quantity uses may still be correlated with those that are adjusted.
    observations = [name for name in model.used if given[name].sigma and name not in unknowns]
    if not set(observations) & set(named):
        derivation.ask_for_more(_("Give each observation a σ. An input without one is a constant."), "variables")
    for names in model.columns:
        if (exact := [name for name in names if not given[name].sigma]) and set(names) & set(observations):
            message = _("{names}: the σ is zero, but the other rows of the column are observations.")
            derivation.refuse(message.format(names=listing(exact)), *derivation.cells[exact[0]][0][-4:])
    if any(item.error is not None for item in given.values()):
        derivation.report(_("An adjustment has no use for true errors, so they are ignored."), warning=True)

    noise = correlated([given[name] for name in observations], derivation.correlations(model.correlations))
    values = {name: item.value for name, item in given.items()}
    adjustable = {*observations, *unknowns}
    constants = {name: value for name, value in values.items() if name not in adjustable}
    with located(derivation, "conditions"):
        if model.kind == "parametric":
            _require_parametric(conditions, [name for name in observations if name in named])
        dimensions = infer(conditions, {name: item.dimension for name, item in given.items()}, constants)
        conditions, constraints = _without_constraints(conditions, set(observations), set(unknowns))
        _warn_of_exact_inputs(derivation, constraints, constants)
        turning = [dimensions[c.name] == ANGLE and _has_bearing(c) for c in conditions + constraints]
        root = noise.weights
        with np.errstate(all="ignore"):
            if constraints:
                fitted: Fitted = fit_constrained(conditions, constraints, values, observations, unknowns, root, turning)
            else:
                fitted = fit(conditions, values, observations, unknowns, root, turning)

    scale, estimate = 1.0, None
    if model.a_posteriori and fitted.ratio is not None:
        scale, estimate = fitted.ratio, EstimatedScale(derivation.context.path, fitted.redundancy)
    last = fitted.passes[-1]
    joint = noise.mapped(scale * np.vstack(last.gains()))
    adjusted = np.r_[fitted.observed + last.residuals, last.start + last.step].tolist()
    derivation.inputs = {name: Input(name, value, given[name].dimension) for name, value in constants.items()}
    for row, (name, value) in enumerate(zip(observations + unknowns, adjusted, strict=True)):
        derivation.inputs[name] = Input(name, value, given[name].dimension, resting_on(joint.row(row), estimate))
    derivation.unknowns = (unknowns or observations) + derivation.unknowns
    _remark_on_fit(derivation, fitted)
    return EquationFit(fitted, model.kind, given, dimensions, scale, root, turning)


def _warn_of_exact_inputs(derivation: Derivation, constraints: list[Equation], constants: Collection[str]) -> None:
    """An observation whose σ was forgotten turns its equation into a constraint."""
    if exact := [name for name in input_names(constraints) if name in constants]:
        message = _(
            "{names}: no σ is given, so the equation is met exactly, as a constraint. Give a σ to what was measured."
        )
        derivation.report(message.format(names=listing(exact)), "variables", warning=True)


def _without_constraints(
    equations: list[Equation], observations: set[str], unknowns: set[str]
) -> tuple[list[Equation], list[Equation]]:
    """The conditions, and apart from them the constraints: those that hold unknowns and no observation."""
    conditions, constraints = [], []
    for equation in equations:
        names = names_in(equation.expression)
        if observations.isdisjoint(names) and not unknowns.isdisjoint(names):
            constraints.append(equation)
        else:
            conditions.append(equation)
    return conditions, constraints


def _has_bearing(condition: Equation) -> bool:
    calls = (node.function for node in walk(condition.expression) if isinstance(node, Call))
    return any(function in ("bearing", "atan2", "wrap") for function in calls)


def _require_parametric(conditions: list[Equation], observations: list[str]) -> None:
    free = set(observations)
    for condition in conditions:
        left, right = sides(condition)
        if not isinstance(left, Name) or left.name not in free:
            message = _("the left side must be one observation, with a σ, that has no other equation.")
            raise condition.error(Fault(message, left.at))
        if others := [name for name in names_in(right) if name in observations]:
            message = _("{name} is an observation. Only the general model allows one on the right side.")
            raise condition.error(Fault(message.format(name=others[0]), right.at))
        free.remove(left.name)


def _remark_on_fit(derivation: Derivation, fitted: Fitted) -> None:
    if fitted.ratio is None:
        message = _("There is no redundancy, so nothing checks the observations. Precision is a priori.")
        derivation.report(message, warning=True)
    elif failure := failed_test(fitted):
        derivation.report(failure, warning=True)


def failed_test(fitted: Fitted) -> str:
    """The global test's failure in words. Empty if it passes, or if there is nothing to test."""
    if fitted.ratio is None or fitted.ratio <= 1:
        return ""
    from scipy.special import chdtri

    if fitted.passes[-1].squares <= chdtri(fitted.redundancy, _UPPER_TAIL):
        return ""
    message = _(
        "The global test fails: the residuals are {ratio} times what the σ promise. Check the equations, "
        "the observations and their σ."
    )
    return message.format(ratio=significant(fitted.ratio, 3))
