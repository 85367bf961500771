"""The numbers of a propagation, each with the digits that its working prints."""

from functools import cached_property

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.propagation.noise import correlation_of
from surveycalc.report.build.propagation.digits import Printed, guarded, in_base_units
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.build.sums import MOST_LINES
from surveycalc.report.model.steps import LARGEST_MATRIX
from surveycalc.report.model.tables import Matrix
from surveycalc.units.dimensions import ANGLE, Dimension

ZERO_SLOPE = 1e-14
"""A derivative below this is what rounding leaves of zero."""


class PrintedValues:
    """Each matrix gets the digits that the steps after it need, so they are settled from the last step backwards."""

    def __init__(self, quantities: Quantities) -> None:
        self.quantities, self.result = quantities, quantities.result
        self.symbol = quantities.symbol
        self.variables = [item.name for item in self.result.observations]
        self.unknowns = quantities.unknowns[:MOST_LINES]
        self.observed = self.quantities.keys_of(self.variables)
        self.sought = self.quantities.keys_of(self.unknowns)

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
        return Printed(value if abs(value) > ZERO_SLOPE else 0.0, format)

    def error(self, name: str) -> Printed:
        return Printed(float(self.result.errors[self.result.index[name]]), self.quantities.error_format(name))

    def sigma(self, name: str) -> Printed:
        return Printed(float(self.result.sigmas[self.result.index[name]]), self.quantities.error_format(name))

    def variance(self, name: str, other: str) -> Printed:
        """An entry of Σyy, with its unit."""
        row, column = self.quantities.unknowns.index(name), self.quantities.unknowns.index(other)
        dimension = times(self.result.dimensions[name], self.result.dimensions[other])
        return Printed(self.covariance.value[row, column], in_base_units(dimension, self.covariance.format.decimals))

    def vector(self, name: n.Math, entries: list[Printed]) -> Matrix:
        values = np.array([entry.value for entry in entries])[:, None]
        return Matrix(name, self.quantities.labels[1], (), values, row_formats=[entry.format for entry in entries])

    def given_error(self, name: str) -> Printed:
        """In the user's unit."""
        entry = self.input_errors[self.variables.index(name)]
        format = self.quantities.display.small(self.result.dimensions[name]).showing(entry.value, 2)
        return converting(Printed(entry.value, format), entry)


def converting(typed: Printed, converted: Printed) -> Printed:
    """A given value, with the digits that its entry in metres or radians needs."""
    return guarded([typed], float, converted)[0]


def times(first: Dimension | None, second: Dimension | None) -> Dimension | None:
    return first and second and Dimension(first.length + second.length, first.angle + second.angle)
