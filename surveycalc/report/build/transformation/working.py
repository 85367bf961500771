"""The working of a transformation's fit. About the centroids, its normal equations have a closed solution."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.terms import Term, arctangent, constant, cosine, finer, named, sine, turned, with_open_turns
from surveycalc.i18n import _
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.build.adjusting.precision import whole_angles
from surveycalc.report.build.adjusting.symbols import SIGMA0, indexed
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.build.sums import first_lines, result, summed
from surveycalc.report.model.steps import Block, Line, Step
from surveycalc.tasks.cogo.transformation import CommonPoints
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.printing import COUNT, METRES, MILLIMETRES, RATIO, Format

_LETTERS = "uvUV"
"""The old y and x, and the new ones."""
_LENGTH = finer(METRES)
_AREA = Format("m²")
_SIGMA = n.letter("Σ")
_SINGULAR = 1e-6
"""Singular values of the matrix below this are those of a fit that presses the plane into a line or a point."""


def fit_steps(quantities: Quantities, common: CommonPoints) -> list[Step]:
    """Empty for a fit that has collapsed, since its old coordinates cannot be told from the result."""
    values = {item.name: item.value for item in quantities.result.inputs}
    if "w" in values:
        a, b = math.cos(values["w"]), math.sin(values["w"])
    else:
        a, b = values["a"], values["b"]
    matrix = np.array([[a, b], [values.get("c", -b), values.get("d", a)]])
    if np.linalg.norm(matrix, -2) < _SINGULAR:
        return []
    new = common.places - [values["U0"], values["V0"]]
    old = np.linalg.solve(matrix, (new + common.residuals).T).T
    return _Writer(quantities, common, values, np.hstack([old, new])).steps()


def of_point(letter: str, point: str, *, reduced: bool = False) -> n.Math:
    return n.SUBSCRIPT.fill(n.PRIMED.fill(n.letter(letter)) if reduced else n.letter(letter), n.words(point))


class _Writer:
    """`reduced` has u, v, U and V of each common point, less those of the centroid."""

    def __init__(self, quantities: Quantities, common: CommonPoints, values: dict[str, float], reduced: Floats) -> None:
        self.quantities, self.common, self.values = quantities, common, values
        self.is_rigid, self.is_affine = "w" in values, "c" in values
        self.count = named(n.letter("n"), len(common.names), COUNT)
        self.reduced: dict[str, list[Term]] = {}
        self.whole: dict[str, list[Term]] = {}
        for letter, column in zip(_LETTERS, reduced.T.tolist(), strict=True):
            rows, centre = list(zip(common.names, column, strict=True)), values[letter + "0"]
            self.reduced[letter] = [named(of_point(letter, name, reduced=True), x, _LENGTH) for name, x in rows]
            self.whole[letter] = [named(of_point(letter, name), centre + x, METRES) for name, x in rows]
        pairs = ["uu", "vv", *(["uv"] if self.is_affine else []), "uU", "vV", "vU", "uV"]
        self.sums = {pair: self._sum_of_products(*pair) for pair in pairs}
        self.sum = {pair: term for pair, (_line, term) in self.sums.items()}

    def steps(self) -> list[Step]:
        points = tuple((name,) for name in self.common.names)
        steps = [
            Step(
                1, _("Find the centroids of the common points"), self._centroids(), points, _("Fitting the parameters")
            ),
            Step(2, _("Reduce the coordinates to the centroids"), self._reductions(), points),
            Step(3, _("Solve for the parameters"), self._parameters(), points),
            Step(4, _("Compute the residuals"), self._residuals(), points, finds=("errors",)),
        ]
        if self.common.sigma0 is not None:
            title = _("Estimate σ₀ and the precision of the parameters")
            steps.append(Step(5, title, self._precision(self.common.sigma0), points))
        return steps

    def _parameter(self, name: str) -> Term:
        format = _LENGTH if name.endswith("0") else self.quantities.value_format(name)
        return named(self.quantities.symbol(name), self.values[name], format)

    def _centroids(self) -> list[Block]:
        blocks: list[Block] = [
            _("u and v are the old y and x, and U and V are the new ones."),
            Line(n.letter("n"), (), self.count.value, COUNT, given=True),
        ]
        for letter in _LETTERS:
            line, total = summed(_SIGMA + n.letter(letter), self.whole[letter], METRES)
            centre = self._parameter(letter + "0")
            blocks += [line, worked(centre.formula.math, total / self.count, _LENGTH, centre.value)]
        return blocks

    def _reductions(self) -> list[Block]:
        count = len(self.common.names)

        def line(letter: str, row: int) -> Line:
            reduced, term = self.reduced[letter][row], self.whole[letter][row] - self._parameter(letter + "0")
            return worked(reduced.formula.math, term, _LENGTH, reduced.value)

        return first_lines((line(letter, row) for row in range(count) for letter in _LETTERS), count, len(_LETTERS))

    def _sum_of_products(self, first: str, second: str) -> tuple[Line, Term]:
        pairs = zip(self.reduced[first], self.reduced[second], strict=True)
        name = _SIGMA + n.PRIMED.fill(n.letter(first)) + n.THIN + n.PRIMED.fill(n.letter(second))
        return summed(name, [a.squared() if first == second else a * b for a, b in pairs], _AREA)

    def _determinant(self) -> tuple[Line, Term]:
        term = self.sum["uu"] * self.sum["vv"] - self.sum["uv"] * self.sum["uv"]
        return result(n.letter("D"), term, Format("m⁴", decimals=9, style="significant"))

    def _parameters(self) -> list[Block]:
        s = self.sum
        blocks: list[Block] = [line for line, _term in self.sums.values()]
        along, across = s["uU"] + s["vV"], s["vU"] - s["uV"]
        general = None
        if self.is_affine:
            line, determinant = self._determinant()
            blocks.append(line)
            terms = {}
            for by_u, by_v, new in ("abU", "cdV"):
                terms[by_u] = (s["vv"] * s["u" + new] - s["uv"] * s["v" + new]) / determinant
                terms[by_v] = (s["uu"] * s["v" + new] - s["uv"] * s["u" + new]) / determinant
        elif self.is_rigid:
            whole = whole_angles(self.quantities.display)
            angle = arctangent(across, along, whole)
            terms, general = {"w": turned(angle, self.values["w"], whole)}, with_open_turns(angle, whole)
        else:
            terms = {"a": along / (s["uu"] + s["vv"]), "b": across / (s["uu"] + s["vv"])}
        blocks.append(_("These values make the sum of the squared residuals least:"))
        for name, term in terms.items():
            format = self.quantities.value_format(name)
            blocks.append(
                replace(worked(self.quantities.symbol(name), term, format, self.values[name]), general=general)
            )
        return blocks

    def _transformed(self, u: Term, v: Term) -> tuple[Term, Term]:
        if self.is_rigid:
            a, b = cosine(self._parameter("w")), sine(self._parameter("w"))
        else:
            a, b = self._parameter("a"), self._parameter("b")
        second = self._parameter("c") * u + self._parameter("d") * v if self.is_affine else a * v - b * u
        return a * u + b * v, second

    def _residual(self, row: int, axis: int) -> Term:
        name = indexed("v", n.letter("yx"[axis]), n.words(self.common.names[row]))
        return named(name, float(self.common.residuals[row, axis]), MILLIMETRES)

    def _residuals(self) -> list[Block]:
        def lines(row: int) -> list[Line]:
            u, v, *given = (self.reduced[letter][row] for letter in _LETTERS)
            residuals = self._residual(row, 0), self._residual(row, 1)
            return [
                worked(residual.formula.math, transformed - new, MILLIMETRES, residual.value)
                for residual, transformed, new in zip(residuals, self._transformed(u, v), given, strict=True)
            ]

        count = len(self.common.names)
        return first_lines(chain.from_iterable(map(lines, range(count))), count, 2)

    def _precision(self, value: float) -> list[Block]:
        s, quantities, common = self.sum, self.quantities, self.common
        unknowns = 2 * len(common.names) - common.redundancy
        counted, redundancy = result(n.letter("r"), constant(2) * self.count - constant(unknowns), COUNT)
        squares = [self._residual(*at).squared() for at in np.ndindex(common.residuals.shape)]
        both = n.join([n.SQUARED.fill(indexed("v", n.letter(axis))) for axis in "yx"], n.PLUS)
        added, total = summed(_SIGMA + n.BRACKETS.fill(both), squares, Format("mm²", 1e-6, 1))
        estimated, sigma0 = result(SIGMA0, (total / redundancy).root(), finer(MILLIMETRES), value)
        sigmas = dict.fromkeys(("U0", "V0"), sigma0 / self.count.root())
        if self.is_affine:
            _line, determinant = self._determinant()
            sigmas |= dict.fromkeys("ac", sigma0 * (s["vv"] / determinant).root())
            sigmas |= dict.fromkeys("bd", sigma0 * (s["uu"] / determinant).root())
        else:
            sigmas |= dict.fromkeys("w" if self.is_rigid else "ab", sigma0 / (s["uu"] + s["vv"]).root())
        blocks: list[Block] = [counted, added, estimated]
        formats = dict.fromkeys(("U0", "V0"), finer(MILLIMETRES)) | {"w": quantities.display.small(ANGLE)}
        for name, term in sigmas.items():
            format = formats.get(name, Format(decimals=4, style="significant"))
            blocks.append(worked(indexed("σ", quantities.symbol(name)), term, format))
        if not self.is_affine:
            return [*blocks, _("The parameters are uncorrelated.")]
        correlation = -s["uv"] / (s["uu"] * s["vv"]).root()
        blocks += [worked(indexed("ρ", n.letter(a) + n.letter(b)), correlation, RATIO) for a, b in ("ab", "cd")]
        return [*blocks, _("The other parameters are uncorrelated.")]
