"""From the standard deviations to the weights: Σ, σ₀², Q and P."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.formula.terms import as_printed, constant, finer, named
from surveycalc.i18n import _
from surveycalc.report.build.adjusting import symbols as s
from surveycalc.report.build.adjusting.digits import Printed, shown, square_matrix, worked
from surveycalc.report.model.steps import Block, Line, Matrices
from surveycalc.report.model.tables import Matrix
from surveycalc.units.dimensions import LENGTH, NUMBER, Dimension
from surveycalc.units.printing import GENERAL, Display

LARGEST_WHOLE = 6
"""With more observations, a matrix of theirs that matters only on its diagonal is printed as that diagonal."""
_SIGMA0_DIGITS = 3


def diagonal_of(matrix: Matrix) -> Matrix:
    name = n.function("diag") + n.THIN + matrix.name
    return replace(matrix, name=name, columns=(), values=np.diag(matrix.values)[:, None])


class Weights:
    """`covariance` is that of the observations. With no `sigma0`, the smallest σ serves, a length's if there is one."""

    def __init__(
        self,
        observations: list[Math],
        dimensions: Sequence[Dimension],
        covariance: Floats,
        display: Display,
        source: Literal["sigma", "unit", "length"] = "sigma",
        sigma0: tuple[float, Dimension] | None = None,
    ) -> None:
        self.observations, self.source = observations, source
        sigmas = np.sqrt(np.diag(covariance))
        if sigma0 is None:
            best = min(range(len(sigmas)), key=lambda i: (dimensions[i] != LENGTH, sigmas[i]))
            rough = replace(display.small(dimensions[best]), style="significant", decimals=_SIGMA0_DIGITS)
            sigma0 = as_printed(float(sigmas[best]), rough), dimensions[best]
        self.sigma0 = sigma0[0]
        self.sigma0_format = replace(
            GENERAL if sigma0[1] == NUMBER else display.small(sigma0[1]), style="significant", decimals=6
        )
        self.correlated = np.count_nonzero(covariance) > len(covariance)

        formats = [replace(display.small(dimension), style="significant", decimals=4) for dimension in dimensions]
        self._sigmas = Printed(Matrix(n.bold("σ"), observations, (), sigmas[:, None], row_formats=formats, given=True))
        correlation = covariance / np.outer(sigmas, sigmas)
        self._correlation = Printed(replace(square_matrix(n.bold("ρ"), observations, correlation, 3), given=True))
        self._covariance = Printed(
            square_matrix(s.COVARIANCE, observations, covariance, 4),
            lambda sigma, rho: sigma * rho * sigma.T,
            self._sigmas,
            self._correlation,
        )
        self._variance = Printed(Matrix(n.SQUARED.fill(s.SIGMA0), [n.EMPTY], (), np.array([[self.sigma0**2]])))
        cofactors: Floats = covariance / self.sigma0**2
        self.cofactors = Printed(
            square_matrix(s.Q, observations, cofactors, 5), np.divide, self._covariance, self._variance
        )
        self.weights = Printed(
            square_matrix(s.P, observations, np.asarray(np.linalg.inv(cofactors)), 5), np.linalg.inv, self.cofactors
        )

    def printed(self) -> list[Printed]:
        return [self._covariance, self.cofactors, self.weights]

    def _shown(self, *items: Printed) -> Matrices:
        if self.correlated or len(self.observations) <= LARGEST_WHOLE:
            return shown(*items)
        return Matrices(tuple(diagonal_of(item.matrix) for item in items))

    def blocks(self) -> list[Block]:
        if self.source == "unit":
            return [
                _("The observations are equally precise and uncorrelated, so Q and P are the unit matrix."),
                self._shown(self.weights),
            ]
        inverted = Line(s.P, (n.INVERSE.fill(s.Q),))
        if self.source == "length":
            return [
                _("The variance grows with the length d of a line, in kilometres. So Q holds d, and P holds 1/d."),
                *self._by_length(),
                self._shown(self.cofactors, self.weights),
            ]
        if self.correlated:
            meaning = _("Σ holds each σ² on its diagonal and ρ·σ·σ beside it, in metres and radians.")
        else:
            meaning = _("The observations are uncorrelated, so Σ holds only each σ², in metres and radians.")
        variance = self._variance.matrix
        sigma0 = named(s.SIGMA0, self.sigma0, self.sigma0_format)
        return [
            shown(self._sigmas, self._correlation) if self.correlated else shown(self._sigmas),
            meaning,
            self._shown(self._covariance),
            _("σ₀ is the standard deviation that gets the weight 1. Any choice gives the same results."),
            Line(s.SIGMA0, (), self.sigma0, self.sigma0_format, given=True),
            worked(variance.name, sigma0.squared(), variance.format),
            Line(s.Q, (n.FRACTION.fill(s.COVARIANCE, variance.name),)),
            inverted,
            self._shown(self.cofactors, self.weights),
        ]

    def _by_length(self) -> list[Line]:
        lengths = zip(self.observations, np.diag(self.cofactors.values).tolist(), strict=True)
        return [
            worked(
                s.indexed("p", name),
                constant(1) / named(n.letter("d"), length, finer(GENERAL)),
                self.weights.matrix.format,
            )
            for name, length in lengths
        ]
