"""Some steps of a working, and with them the results of those left out that they build on."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.formula.notation import Math
from surveycalc.i18n import _
from surveycalc.report.model.steps import Block, Line, Matrices, Step
from surveycalc.report.model.tables import Matrix
from surveycalc.report.teaching.practice import entries, is_entry, same

_Result = Line | Matrix
_BOLD = "bold("
"""How the source of a matrix's letter begins."""


class Part(NamedTuple):
    step: Step
    stated: bool = False
    """Whether it holds results of steps that were left out, which the reader is told."""

    @property
    def printed(self) -> Step:
        if not self.stated:
            return self.step
        blocks = [replace(block, given=True) if isinstance(block, Line) else block for block in self.step.blocks]
        return replace(self.step, blocks=blocks)


def excerpt(steps: Sequence[Step], numbers: Collection[int] | None) -> list[Part]:
    """Where the first step of a chapter is left out, the next part takes over its heading."""
    parts: list[Part] = []
    left_out: list[_Result] = []
    chapter = ""
    for at, step in enumerate(steps):
        chapter = step.chapter or chapter
        if numbers is not None and step.number not in numbers:
            left_out = _updated(left_out, _results(step))
            continue
        if left_out and numbers is not None:
            following = [later for later in steps[at:] if later.number in numbers]
            known = [result for part in parts for result in _results(part.step)]
            if blocks := _stated(_needed(left_out, following), known):
                parts.append(Part(Step(0, _("Given from the steps before"), blocks, chapter=chapter), stated=True))
                chapter = ""
        parts.append(Part(replace(step, chapter=chapter)))
        left_out, chapter = [], ""
    return parts


def _results(step: Step) -> list[_Result]:
    """A rule among matrices, such as N = BᵀPB, is no result."""
    found: list[_Result] = []
    for block in step.blocks:
        if isinstance(block, Matrices):
            found += block.items
        elif isinstance(block, Line) and (block.value is not None or _BOLD not in block.name.typst):
            found.append(block)
    return found


def _updated(results: list[_Result], newer: list[_Result]) -> list[_Result]:
    """A name keeps its latest meaning: that of the last iteration, and its value in place of its formula."""
    return list({result.name: result for result in [*results, *_in_base_units(newer)]}.values())


def _in_base_units(results: list[_Result]) -> list[_Result]:
    """A vector of angles stands twice in a row, the second time in the user's unit."""
    return [
        result
        for before, result in zip([None, *results], results, strict=False)
        if not (isinstance(before, Matrix) and isinstance(result, Matrix) and before.name == result.name)
    ]


def _needed(results: list[_Result], steps: Sequence[Step]) -> list[_Result]:
    """Those that a formula names, unless a step has found them anew by then."""
    needed: set[Math] = set()
    found: set[Math] = set()
    for step in steps:
        found |= {result.name for result in _results(step) if isinstance(result, Matrix) or result.value is not None}
        lines = [block for block in step.blocks if isinstance(block, Line)]
        formulas = [*step.reads, *(form for line in lines for form in line.forms[:1])]
        # A name such as vᵀPv or ∂F/∂y is its own formula.
        formulas += [line.name for line in lines if line.value is not None]
        needed |= {result.name for result in results if result.name not in found and _is_named(result, formulas)}
    kept = [result for result in results if result.name in needed]
    in_matrices = [entry for matrix in kept if isinstance(matrix, Matrix) for entry in entries(matrix)]
    return [
        result
        for result in kept
        if isinstance(result, Matrix) or not any(is_entry(result, *entry) for entry in in_matrices)
    ]


def _is_named(result: _Result, formulas: list[Math]) -> bool:
    """The source tells the vector x from a coordinate, x₀ and Δx. A lone letter is not looked for inside a word."""
    name = result.name
    if isinstance(result, Matrix):
        # A diagonal is printed as diag P, and formulas call it P.
        source = name.typst[name.typst.index(_BOLD) :] if name.plain.startswith("diag") else name.typst
        pattern = rf"(?<!hat\()(?<!Δ ){re.escape(source)}(?!, b:)"
        return any(re.search(pattern, formula.typst) for formula in formulas)
    pattern = re.escape(name.plain) if len(name.plain) > 1 else rf"(?<![a-z]){re.escape(name.plain)}(?![a-z])"
    return any(re.search(pattern, formula.plain) for formula in formulas)


def _stated(results: list[_Result], known: list[_Result]) -> list[Block]:
    """What is `known` was asked or stated before, perhaps under another name, as one iteration's x is the next x₀."""
    lines: list[Block] = []
    matrices = []
    for result in results:
        if twin := next((other for other in reversed(known) if _is_same(result, other)), None):
            if twin.name != result.name:
                lines.append(Line(result.name, (twin.name,)))
        elif isinstance(result, Matrix):
            matrices.append(result)
        elif result.value is not None:
            lines.append(replace(result, forms=()))
        else:
            lines.append(replace(result, forms=(result.general,)) if result.general else result)
    return [*lines, Matrices(tuple(matrices))] if matrices else lines


def _is_same(result: _Result, other: _Result) -> bool:
    if isinstance(result, Matrix) and isinstance(other, Matrix):
        alike = list(result.rows) == list(other.rows) and list(result.columns) == list(other.columns)
        return alike and np.allclose(result.values, other.values, rtol=1e-11, atol=0)
    if isinstance(result, Line) and isinstance(other, Line) and result.name == other.name:
        return result.value is None or (other.value is not None and same(result.value, other.value))
    return False
