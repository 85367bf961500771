"""The eleven steps of a parametric adjustment, whatever its equations are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.i18n import _
from surveycalc.report.model.steps import Block, Line, Matrices, Step, row_vector
from surveycalc.report.model.tables import Key, Matrix, denoised
from surveycalc.units.dimensions import ANGLE, Dimension, base_unit
from surveycalc.units.printing import COUNT, GENERAL, Display, Format

_B, _P, _F, _N, _T, _V, _L, _X, _STEP = map(n.bold, "BPfNtvlxΔ")
_START, _INVERSE, _ADJUSTED = n.SUBSCRIPT.fill(_X, n.ZERO), n.INVERSE.fill(_N), n.HAT.fill(_L)
_SIGMA0 = n.SUBSCRIPT.fill(n.HAT.fill(n.letter("σ")), n.ZERO)


def column_vector(
    name: Math, rows: list[Math], values: Floats, dimensions: Sequence[Dimension], decimals: int
) -> Matrix:
    """In metres and radians. Radians and plain numbers get two more decimals."""
    formats = [Format(base_unit(d), decimals=decimals if d.length else decimals + 2) for d in dimensions]
    return Matrix(name, rows, (), values[:, None], row_formats=formats)


def given_lines(names: list[Math], values: Floats, dimensions: Sequence[Dimension], display: Display) -> list[Line]:
    entries = zip(names, values.tolist(), dimensions, strict=True)
    return [Line(name, (), value, display.value(d).showing(value), given=True) for name, value, d in entries]


@dataclass(frozen=True)
class Iteration:
    """One pass through v + BΔ = f, in metres and radians."""

    observations: list[Math]
    observation_dimensions: list[Dimension]
    unknowns: list[Math]
    unknown_dimensions: list[Dimension]
    observed: Floats
    weights: Floats
    start: Floats
    coefficients: Floats
    misclosures: Floats
    inverse: Floats
    step: Floats

    @cached_property
    def residuals(self) -> Floats:
        return self.misclosures - self.coefficients @ self.step

    @cached_property
    def matrices(self) -> dict[str, Matrix]:
        rows, columns = self.observations, self.unknowns

        def vector(name: Math, values: Floats, of_unknowns: bool, decimals: int) -> Matrix:
            dimensions = self.unknown_dimensions if of_unknowns else self.observation_dimensions
            return column_vector(name, columns if of_unknowns else rows, values, dimensions, decimals)

        weighted = self.coefficients.T @ self.weights
        return {
            "l": vector(_L, self.observed, False, 5),
            "P": Matrix(_P, rows, rows, denoised(self.weights)),
            "x0": vector(_START, self.start, True, 5),
            "B": Matrix(_B, rows, columns, denoised(self.coefficients)),
            "f": vector(_F, self.misclosures, False, 6),
            "N": Matrix(_N, columns, columns, denoised(weighted @ self.coefficients)),
            "t": Matrix(_T, columns, (), (weighted @ self.misclosures)[:, None]),
            "inverse": Matrix(_INVERSE, columns, columns, denoised(self.inverse)),
            "step": vector(_STEP, self.step, True, 6),
            "x": vector(_X, self.start + self.step, True, 5),
            "v": vector(_V, self.residuals, False, 6),
            "adjusted": vector(_ADJUSTED, self.observed + self.residuals, False, 5),
        }

    def shown(self, *keys: str) -> Matrices:
        return Matrices(tuple(self.matrices[key] for key in keys))

    def in_units(self, key: str, formats: list[Format]) -> Matrices:
        """A vector in radians, and beside it in the user's unit if it holds any angle."""
        matrix = self.matrices[key]
        return Matrices(
            (matrix, replace(matrix, row_formats=formats)) if ANGLE in self.observation_dimensions else (matrix,)
        )

    @staticmethod
    def sigma_line(unknown: Math, scale: float, cofactor: float, format: Format) -> Line:
        numbers = n.number(GENERAL.text(scale)) + n.TIMES + n.ROOT.fill(n.number(GENERAL.text(cofactor)))
        formula = n.SUBSCRIPT.fill(n.letter("σ"), n.ZERO) + n.ROOT.fill(n.SUBSCRIPT.fill(n.letter("q"), unknown))
        return Line(n.SUBSCRIPT.fill(n.letter("σ"), unknown), (formula, numbers), scale * math.sqrt(cofactor), format)


def iteration_matrices(iterations: list[Iteration]) -> list[Matrix]:
    found = list(iterations[0].shown("l", "P").items)
    for number, iteration in enumerate(iterations, 1):
        caption = _("iteration {number}").format(number=number)
        found += [
            replace(matrix, caption=caption) for key, matrix in iteration.matrices.items() if key not in ("l", "P")
        ]
    return found


def count_lines(observations: int, redundancy: int) -> list[Block]:
    count, needed = n.letter("n"), n.SUBSCRIPT.fill(n.letter("n"), n.ZERO)
    return [
        Line(count, (), observations, COUNT),
        Line(needed, (), observations - redundancy, COUNT),
        Line(n.letter("r"), (count + n.MINUS + needed,), redundancy, COUNT),
    ]


def product(*factors: Math) -> Math:
    return n.join(list(factors), n.THIN)


_RULES = {
    "model": Line(_V + n.PLUS + product(_B, _STEP), (_F,)),
    "N": Line(_N, (product(n.TRANSPOSED.fill(_B), _P, _B),)),
    "t": Line(_T, (product(n.TRANSPOSED.fill(_B), _P, _F),)),
    "step": Line(_STEP, (product(_INVERSE, _T),)),
    "x": Line(_X, (_START + n.PLUS + _STEP,)),
    "v": Line(_V, (_F + n.MINUS + product(_B, _STEP),)),
    "adjusted": Line(_ADJUSTED, (_L + n.PLUS + _V,)),
}
_SIGMA0_RULE = n.ROOT.fill(n.FRACTION.fill(product(n.TRANSPOSED.fill(_V), _P, _V), n.letter("r")))
_LARGEST_STEP = n.function("max") + n.ABSOLUTE.fill(_STEP)


def sigma0_line(squares: float, redundancy: int) -> Line:
    numbers = n.ROOT.fill(n.FRACTION.fill(n.number(GENERAL.text(squares)), n.number(str(redundancy))))
    return Line(_SIGMA0, (_SIGMA0_RULE, numbers), math.sqrt(max(squares, 0) / redundancy), GENERAL)


def adjustment_steps(
    iterations: list[Iteration],
    display: Display,
    *,
    redundancy: int,
    equations: list[Line],
    notes: list[Block],
    stopped: bool,
    derived: Sequence[Block],
    observed: tuple[Key, ...] = (),
    sought: tuple[Key, ...] = (),
) -> list[Step]:
    first, last = iterations[0], iterations[-1]
    dimensions = first.observation_dimensions
    given = given_lines(first.observations, first.observed, dimensions, display)
    steps = [
        Step(
            1,
            _("Gather the observations and weights, and count"),
            [*given, first.shown("l", "P"), *count_lines(len(given), redundancy)],
            observed,
            _("Parametric adjustment"),
        ),
        Step(2, _("Choose the unknowns"), [row_vector(_X, first.unknowns), *notes], sought),
        Step(3, _("Write one equation for each observation"), [*equations], observed),
    ]
    small = [replace(f, decimals=f.decimals + 1) for f in map(display.small, dimensions)]
    large = [replace(f, decimals=f.decimals + 1) for f in map(display.value, dimensions)]
    for number, now in enumerate(iterations, 1):
        if now is not last:
            verdict = _("The step is not yet negligible, so x becomes the next x₀.")
        elif stopped:
            verdict = _("We stop after the first iteration, as asked.")
        else:
            verdict = _("The step is negligible, so we stop.")
        largest = Line(_LARGEST_STEP, (), float(abs(now.step).max()), replace(GENERAL, decimals=3))
        steps += [
            Step(
                4,
                _("Start from approximate unknowns"),
                [Matrices((replace(now.matrices["x0"], given=now is first),))],
                sought,
                _("Iteration {number}").format(number=number),
            ),
            Step(
                5,
                _("Linearise the equations"),
                [
                    _RULES["model"],
                    _("B holds the derivatives of the equations by the unknowns, and f is computed minus observed."),
                    now.shown("B", "f"),
                ],
                observed,
            ),
            Step(6, _("Form the normal equations"), [_RULES["N"], _RULES["t"], now.shown("N", "t")], sought),
            Step(
                7, _("Solve for the unknowns"), [_RULES["step"], _RULES["x"], now.shown("inverse", "step", "x")], sought
            ),
            Step(8, _("Compute the residuals"), [_RULES["v"], now.in_units("v", small)], observed),
            Step(9, _("Correct the observations"), [_RULES["adjusted"], now.in_units("adjusted", large)], observed),
            Step(10, _("Go round again, or stop"), [largest, verdict], sought),
        ]
    fit = [sigma0_line(float(last.residuals @ last.weights @ last.residuals), redundancy)] if redundancy else []
    return [*steps, Step(11, _("Derive what else is wanted"), [*fit, *derived], sought)]


def summary_steps(
    observations: int, unknowns: int, redundancy: int, moves: list[float], ratio: float | None
) -> list[Step]:
    """For a network whose matrices would fill pages."""
    note = _("This network is too large for its matrices to be printed, so this is a summary.")
    steps = [
        Line(n.SUBSCRIPT.fill(_LARGEST_STEP, n.words(str(i))), (), move, Format("m", decimals=3, style="significant"))
        for i, move in enumerate(moves, 1)
    ]
    fit: list[Block] = [] if ratio is None else [sigma0_line(ratio**2 * redundancy, redundancy)]
    return [
        Step(
            1,
            _("Gather the observations and weights, and count"),
            [note, *count_lines(observations, redundancy)],
            chapter=_("Parametric adjustment"),
        ),
        Step(2, _("Choose the unknowns"), [Line(n.letter("u"), (), unknowns, COUNT)]),
        Step(5, _("Linearise the equations"), [_RULES["model"]]),
        Step(6, _("Form the normal equations"), [_RULES["N"], _RULES["t"]]),
        Step(7, _("Solve for the unknowns"), [_RULES["step"], _RULES["x"]]),
        Step(10, _("Go round again, or stop"), [_("The largest step of each iteration:"), *steps]),
        Step(11, _("Derive what else is wanted"), [_RULES["v"], _RULES["adjusted"], *fit]),
    ]
