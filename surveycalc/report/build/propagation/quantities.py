"""How the quantities of a propagation are printed: their formats, and the matrices that they form."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.tree import Call
from surveycalc.formula.typeset import name_of
from surveycalc.i18n import _
from surveycalc.report.build.reductions import reduction_format
from surveycalc.report.model.tables import Key, Matrix, denoised
from surveycalc.tasks.base.equation_task import Derived, Propagated
from surveycalc.units.dimensions import ANGLE, NUMBER
from surveycalc.units.printing import GENERAL, RATIO, Display, Format


def covariance_symbol(of: str) -> n.Math:
    return n.SUBSCRIPT.fill(n.bold("Σ"), n.letter(of) + n.letter(of))


def _covariance_matrix(of: str, labels: list[n.Math], values: Floats, caption: str) -> Matrix:
    format = replace(GENERAL, decimals=4)
    return Matrix(covariance_symbol(of), labels, labels, denoised(values), format, caption=caption)


def _bearings_on_the_way(derived: Derived) -> set[str]:
    """Among the user's own formulas: the bearings that later ones go on from."""
    if not isinstance(derived, Propagated):
        return set()
    equations = derived.propagation.equations
    bearings = {equation.name for equation in equations if "bearing" in equation.functions} - derived.derivation.helpers
    used = {name for equation in equations for name in equation.operands} if bearings else set()
    return {name for name in bearings & used if derived.propagation.dimensions[name] == ANGLE}


class Quantities:
    def __init__(self, derived: Derived, display: Display, number_format: Format | None = None) -> None:
        """`number_format` is for results with no dimension, where the usual digits would be too few."""
        self.derivation, self.result = derived.derivation, derived.propagation
        unit = self.derivation.length_unit
        self.display = display if unit == "m" else replace(display, data_unit=unit)
        self.points = [point for point in self.derivation.points.values() if point.new and point.y]
        self.helpers = self.derivation.helpers | _bearings_on_the_way(derived)
        self.unknowns = [name for name in self.result if name not in self.helpers]
        """The vector y: the results, without the bearings that only lead to them."""
        self.symbols = {name: n.bearing(*ends) for name, ends in self.derivation.sightlines.items()}
        self._rows = [self.result.index[name] for name in self.unknowns]
        self._reductions = set(self.derivation.reductions)
        self._number_format = number_format
        self._formats: dict[tuple[bool, object], Format] = {}
        self._periodic_formats: dict[object, Format] = {}

    def symbol(self, name: str) -> n.Math:
        return name_of(name, self.symbols)

    def keys_of(self, names: Iterable[str]) -> tuple[Key, ...]:
        """What these quantities are about on the plot."""
        return tuple(dict.fromkeys(filter(None, map(self.derivation.key_of, names))))

    def resolved(self, name: str, small: bool) -> Format:
        """Results of one dimension share their decimals: enough to show their errors, unless the job has its own."""
        result = self.result
        dimension = result.dimensions[name]
        if (small, dimension) not in self._formats:
            rows = result.rows_with(dimension)
            usual = self.display.usual
            base = usual.small(dimension) if small and dimension == ANGLE else usual.value(dimension)
            if self._number_format and dimension == NUMBER:
                base = self._number_format
            sizes = result.sigmas[rows].tolist() + result.errors[rows].tolist()
            resolved = base.resolving(sizes, base.decimals + 2)
            if not small and (chosen := self.display.value(dimension)).style == "fixed" and dimension != ANGLE:
                resolved = resolved if self.display.decimals is None else chosen
            self._formats[small, dimension] = (
                replace(resolved, decimals=4) if small and base.style == "significant" else resolved
            )
        return self._formats[small, dimension]

    def value_format(self, name: str) -> Format:
        if name in self._reductions:
            return reduction_format(self.result.dimensions[name], self.display)
        if name in self.derivation.inputs and name not in self.result.index:
            return self.display.value(self.result.dimensions[name]).showing(self.result.computed[name], 2)
        return self._periodic(name) if name in self.bearings else self.resolved(name, small=False)

    def _periodic(self, name: str) -> Format:
        dimension = self.result.dimensions[name]
        if dimension not in self._periodic_formats:
            self._periodic_formats[dimension] = replace(self.resolved(name, small=False), period=math.tau)
        return self._periodic_formats[dimension]

    def error_format(self, name: str) -> Format:
        return self.resolved(name, small=True)

    @cached_property
    def bearings(self) -> set[str]:
        calls = ((equation.name, equation.expression) for equation in (*self.result.equations, *self.result.asides))
        return {name for name, node in calls if isinstance(node, Call) and node.function in ("bearing", "wrap")}

    @cached_property
    def labels(self) -> tuple[list[n.Math], list[n.Math]]:
        return [self.symbol(name) for name in self.unknowns], [n.symbol(item.name) for item in self.result.observations]

    @cached_property
    def jacobian(self) -> Matrix:
        values = denoised(self.result.jacobian[self._rows])
        return Matrix(n.bold("J"), *self.labels, values, caption=_("Jacobian, in metres and radians"))

    @cached_property
    def input_covariance(self) -> Matrix:
        values = self.result.input_noise.covariance()
        return _covariance_matrix("x", self.labels[1], values, _("covariance of the observations"))

    @cached_property
    def covariance(self) -> Matrix:
        values = self.result.covariance_of(self.unknowns)
        return _covariance_matrix("y", self.labels[0], values, _("covariance of the unknowns"))

    @cached_property
    def correlation(self) -> Matrix:
        labels, values = self.labels[0], self.result.correlation[self._rows][:, self._rows]
        return Matrix(n.bold("R"), labels, labels, values, RATIO, caption=_("correlations"), shaded=True)

    @cached_property
    def contributions(self) -> Matrix:
        formats = [self.contribution_format(name) for name in self.unknowns]
        name = n.bold("J") + n.TIMES + n.words("diag") + n.BRACKETS.fill(n.letter("Δ") + n.bold("x"))
        return Matrix(
            name,
            *self.labels,
            self.result.contributions[self._rows],
            row_formats=formats,
            caption=_("contributions to the true errors"),
        )

    def contribution_format(self, name: str) -> Format:
        shared = self.error_format(name)
        return shared.resolving(self.result.contributions[self.result.index[name]], shared.decimals + 1)
