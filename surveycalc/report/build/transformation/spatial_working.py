"""The working of the seven-parameter fit. Only the decomposition of one matrix is beyond a pocket calculator."""

from itertools import chain

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.terms import Term, arctangent, constant, finer, named, turned
from surveycalc.i18n import _
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.build.adjusting.precision import whole_angles
from surveycalc.report.build.adjusting.symbols import SIGMA0, indexed
from surveycalc.report.build.sums import MOST_ITEMS, first_lines, further_lines, result, summed
from surveycalc.report.build.transformation.working import of_point
from surveycalc.report.model.steps import Block, Line, Matrices, Step
from surveycalc.report.model.tables import Matrix
from surveycalc.tasks.cogo.spatial_fit import PARAMETERS, SpatialFit
from surveycalc.units.dimensions import ARCSECOND
from surveycalc.units.printing import COUNT, METRES, MILLIMETRES, Display, Format

SHIFT, PPM = finer(METRES), Format("ppm", 1e-6, 6)
_SECONDS = Format("″", ARCSECOND, 6)
"""The last digit moves an Earth-centred point by 0.03 mm."""
_LARGEST_IN_SECONDS = 600 * ARCSECOND
"""Datum shifts are stated in seconds, and none comes near this."""
_FACTOR, _AREA = Format(decimals=12), Format("m²")
_OLD, _NEW = "xyz", "XYZ"
_SIGMA = n.letter("Σ")


def angle_format(fit: SpatialFit, display: Display) -> Format:
    return _SECONDS if abs(fit.helmert.angles).max() < _LARGEST_IN_SECONDS else finer(display.angle, 5)


def parameter_symbol(name: str) -> n.Math:
    return indexed(name[0], n.letter(name[1])) if name[1:] else n.letter(name)


def rotation_matrix(fit: SpatialFit) -> Matrix:
    return _square("R", fit.helmert.rotation, _FACTOR, _("Rotation"))


def spatial_steps(fit: SpatialFit, display: Display) -> list[Step]:
    return _Writer(fit, display).steps()


def _square(letter: str, values: Floats, format: Format, caption: str = "") -> Matrix:
    rows, columns = ([n.letter(axis) for axis in axes] for axes in (_NEW, _OLD))
    return Matrix(n.bold(letter), rows, columns, values, format, caption=caption)


def _entries(letter: str, values: Floats, format: Format) -> list[list[Term]]:
    return [
        [named(indexed(letter, n.words(f"{i + 1}{j + 1}")), float(values[i, j]), format) for j in range(3)]
        for i in range(3)
    ]


def _dot(first: list[Term], second: list[Term]) -> Term:
    products = [a * b for a, b in zip(first, second, strict=True)]
    return sum(products[1:], products[0])


class _Writer:
    def __init__(self, fit: SpatialFit, display: Display) -> None:
        self.fit, self.helmert, self.display = fit, fit.helmert, display
        self.whole = np.hstack([self.helmert.old, self.helmert.new])
        centres = np.concatenate(self.helmert.centres)
        self.reduced = self.whole - centres
        self.centres = [
            named(indexed(letter, n.ZERO), value, SHIFT)
            for letter, value in zip(_OLD + _NEW, centres.tolist(), strict=True)
        ]
        self.count = named(n.letter("n"), len(fit.common), COUNT)
        self.rotation = _entries("R", self.helmert.rotation, _FACTOR)
        self.scale = named(n.letter("m"), self.helmert.scale, _FACTOR)
        self.spread = named(n.letter("S"), float((self.reduced[:, :3] ** 2).sum()), _AREA)
        self.shifts = [
            named(parameter_symbol(name), value, SHIFT)
            for name, value in zip(PARAMETERS, self.helmert.shifts.tolist(), strict=False)
        ]

    def steps(self) -> list[Step]:
        points = tuple((name,) for name in self.fit.common)
        steps = [
            Step(1, _("Find the centroids of the common points"), self._centroids(), points),
            Step(2, _("Reduce the coordinates to the centroids"), self._reductions(), points),
            Step(3, _("Find the rotation"), self._rotation(), points),
            Step(4, _("Find the scale and the shifts"), self._scale_and_shifts(), points),
            Step(5, _("Compute the residuals"), self._residuals(), points, finds=("errors",)),
            Step(6, _("Estimate σ₀ and the precision of the parameters"), self._precision(), points),
        ]
        if self.fit.names:
            others = tuple((name,) for name in self.fit.names)
            steps.append(Step(7, _("Transform the other points"), self._others(), others, finds=("points",)))
        return steps

    def _centroids(self) -> list[Block]:
        blocks: list[Block] = [
            _("x, y and z are the old X, Y and Z, and capitals stand for the new ones."),
            Line(n.letter("n"), (), self.count.value, COUNT, given=True),
        ]
        for letter, column, centre in zip(_OLD + _NEW, self.whole.T.tolist(), self.centres, strict=True):
            rows = zip(self.fit.common, column, strict=True)
            terms = [named(of_point(letter, name), value, METRES) for name, value in rows]
            line, total = summed(_SIGMA + n.letter(letter), terms, METRES)
            blocks += [line, worked(centre.formula.math, total / self.count, SHIFT, centre.value)]
        return blocks

    def _reductions(self) -> list[Block]:
        rows = [n.words(name) for name in self.fit.common[:MOST_ITEMS]]
        shown = self.reduced[:MOST_ITEMS]
        matrices = tuple(
            Matrix(
                n.PRIMED.fill(n.bold(axes[0])), rows, [n.PRIMED.fill(n.letter(axis)) for axis in axes], values, SHIFT
            )
            for axes, values in ((_OLD, shown[:, :3]), (_NEW, shown[:, 3:]))
        )
        cut = further_lines(len(self.fit.common) - MOST_ITEMS)
        return [_("Each row is a point less its centroid."), Matrices(matrices), *cut]

    def _rotation(self) -> list[Block]:
        helmert, whole = self.helmert, whole_angles(self.display)
        is_frame = helmert.convention == "coordinate_frame"
        r = [list(row) for row in zip(*self.rotation, strict=True)] if is_frame else self.rotation
        product = n.TRANSPOSED.fill(n.BRACKETS.fill(n.PRIMED.fill(n.bold("X")))) + n.PRIMED.fill(n.bold("x"))
        factors = n.bold("U") + n.bold("D") + n.TRANSPOSED.fill(n.bold("V"))
        turns = n.join([indexed("R", n.letter(axis)) for axis in _NEW], n.THIN)
        blocks: list[Block] = [
            Line(n.bold("H"), (product, factors)),
            Matrices((_square("H", helmert.products, _AREA),)),
            _(
                "The singular value decomposition of H gives the rotation that fits best. "
                "If that would be a reflection, the last column of U changes its sign."
            ),
            Line(n.bold("R"), (n.bold("U") + n.TRANSPOSED.fill(n.bold("V")),)),
            Matrices((_square("R", helmert.rotation, _FACTOR),)),
            _("The angles turn the coordinate frame:") if is_frame else _("The angles turn the position vector:"),
            Line(n.TRANSPOSED.fill(n.bold("R")) if is_frame else n.bold("R"), (turns,)),
        ]
        sides = [(-r[1][2], r[2][2]), (r[0][2], (r[0][0].squared() + r[0][1].squared()).root()), (-r[0][1], r[0][0])]
        format = angle_format(self.fit, self.display)
        for name, (opposite, adjacent), angle in zip(PARAMETERS[3:], sides, helmert.angles.tolist(), strict=False):
            term = turned(arctangent(opposite, adjacent, whole), angle, whole)
            blocks.append(worked(parameter_symbol(name), term, format, angle))
        return blocks

    def _scale_and_shifts(self) -> list[Block]:
        squares = n.join([n.SQUARED.fill(n.BRACKETS.fill(n.PRIMED.fill(n.letter(axis)))) for axis in _OLD], n.PLUS)
        products = _entries("H", self.helmert.products, _AREA)
        blocks: list[Block] = [Line(n.letter("S"), (_SIGMA + n.BRACKETS.fill(squares),), self.spread.value, _AREA)]
        parts = []
        for axis, turn, row in zip(_NEW, self.rotation, products, strict=True):
            line, part = result(indexed("S", n.letter(axis)), _dot(turn, row), _AREA)
            blocks.append(line)
            parts.append(part)
        blocks.append(worked(n.letter("m"), sum(parts[1:], parts[0]) / self.spread, _FACTOR, self.scale.value))
        blocks.append(worked(n.letter("s"), self.scale - constant(1), _FACTOR))
        for shift, centre, turn in zip(self.shifts, self.centres[3:], self.rotation, strict=True):
            term = centre - self.scale * _dot(turn, self.centres[:3])
            blocks.append(worked(shift.formula.math, term, SHIFT, shift.value))
        return blocks

    def _residual(self, row: int, axis: int) -> Term:
        name = indexed("v", n.letter(_NEW[axis]), n.words(self.fit.common[row]))
        return named(name, float(self.helmert.residuals[row, axis]), MILLIMETRES)

    def _residuals(self) -> list[Block]:
        def lines(row: int) -> list[Line]:
            values = zip(_OLD + _NEW, self.reduced[row].tolist(), strict=True)
            point = [named(of_point(letter, self.fit.common[row], reduced=True), x, SHIFT) for letter, x in values]
            found = []
            for axis, turn in enumerate(self.rotation):
                residual, term = self._residual(row, axis), self.scale * _dot(turn, point[:3]) - point[3 + axis]
                found.append(worked(residual.formula.math, term, MILLIMETRES, residual.value))
            return found

        count = len(self.fit.common)
        return first_lines(chain.from_iterable(map(lines, range(count))), count, 3)

    def _precision(self) -> list[Block]:
        counted, redundancy = result(n.letter("r"), constant(3) * self.count - constant(7), COUNT)
        squares = [self._residual(*at).squared() for at in np.ndindex(self.helmert.residuals.shape)]
        added, total = summed(_SIGMA + n.SQUARED.fill(n.letter("v")), squares, Format("mm²", 1e-6, 1))
        estimated, sigma0 = result(SIGMA0, (total / redundancy).root(), finer(MILLIMETRES), self.helmert.sigma0)
        return [
            counted,
            added,
            estimated,
            worked(indexed("σ", self.centres[3].formula.math), sigma0 / self.count.root(), finer(MILLIMETRES)),
            worked(indexed("σ", n.letter("s")), sigma0 / self.spread.root(), Format(decimals=4, style="significant")),
            _(
                "The σ of the rotations follow from the inverse of the normal matrix. A shift is that of the origin, "
                "so its σ grows with the distance from there to the common points."
            ),
        ]

    def _others(self) -> list[Block]:
        new = self.fit.new

        def lines(row: int) -> list[Line]:
            name, values = self.fit.names[row], zip(_OLD, self.fit.old[row].tolist(), strict=True)
            point = [named(of_point(letter, name), value, METRES) for letter, value in values]
            return [
                worked(of_point(letter, name), shift + self.scale * _dot(turn, point), SHIFT, value)
                for letter, shift, turn, value in zip(_NEW, self.shifts, self.rotation, new[row].tolist(), strict=True)
            ]

        count = len(self.fit.names)
        return first_lines(chain.from_iterable(map(lines, range(count))), count, 3)
