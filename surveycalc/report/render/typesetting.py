"""Set steps with Typst. All text crosses as JSON, so it stays text."""

import json
import re
import threading
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cache
from itertools import groupby, islice
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple
from xml.etree import ElementTree

from surveycalc import resources
from surveycalc.formula import notation as n
from surveycalc.i18n import _, language
from surveycalc.progress import abandonable, checkpoint
from surveycalc.report.model.steps import Block, Line, Matrices, Prompt, Step, fits
from surveycalc.report.model.tables import Blank, Matrix

if TYPE_CHECKING:
    import typst

Json = dict[str, Any]
_TEMPLATES = resources.FOLDER / "templates"
_LONGEST = 20_000
_DEEPEST = 30
_LONGEST_IN_A_ROW = 64
"""Characters. Given lines share a row and cannot break, so a longer one stands alone."""
_SHARED = {"given": "lines", "matrices": "items"}
"""The kinds of block that share a paragraph with their neighbours, and where each keeps its parts."""
GLYPH_OUTLINE = re.compile(rb'<symbol id="(\w+)" overflow="visible"><path d="([^"]*)"/></symbol>')
"""A glyph's name and its outline, as Typst defines them in an SVG."""
PIECE_OVERLAP = 2 * 0.6 - 0.85
"""In ems: the two margins of pane.typ between the pictures of a step's pieces, less the paragraph gap of steps.typ."""
_locks = {template.stem: threading.Lock() for template in _TEMPLATES.glob("*.typ")}
"""By template, so that the window's working does not wait for a long report."""


@cache
def _compiler(template: str) -> "typst.Compiler":
    import typst

    return typst.Compiler(str(_TEMPLATES / f"{template}.typ"), root=str(_TEMPLATES), ignore_system_fonts=True)


def compile_pages(template: str, data: Json, format: Any) -> list[bytes]:
    """One PDF, or an SVG or PNG for each page."""
    inputs = {"data": json.dumps(data | {"language": language()})}

    def typeset() -> bytes | list[bytes] | None:
        with _locks[template]:
            return _compiler(template).compile(format=format, sys_inputs=inputs, ppi=192, pdf_tags=False)

    checkpoint(_("Setting the pages"))
    pages = abandonable(typeset)
    assert pages is not None
    return pages if isinstance(pages, list) else [pages]


def step_pictures(steps: Sequence[Step], width: float, size: float, colours: dict[str, str]) -> list[bytes]:
    """An SVG for each step, `width` points wide."""
    return pictures([step_data(step) for step in steps], width, size, colours)


def pictures(parts: list[Json], width: float, size: float, colours: dict[str, str]) -> list[bytes]:
    """An SVG for each step's data, or for each piece of it.

    The data goes in as a string in the source, because new `sys_inputs` make Typst forget every formula it has set.
    """
    if not parts:
        return []
    data = {"steps": parts, "width": width, "size": size, "colours": colours}
    # JSON in ASCII has only quotes and backslashes to escape, and Typst escapes those as JSON does.
    string = json.dumps(json.dumps(data | {"language": language()}))
    source = f'#import "/pane.typ": pane\n#pane(json(bytes({string})))'
    with _locks["pane"]:
        pages = _compiler("pane").compile(source.encode(), format="svg", root=str(_TEMPLATES))
    assert pages is not None
    return pages if isinstance(pages, list) else [pages]


class BlankBox(NamedTuple):
    """Where a blank stands in a step's picture, in points from its top left corner."""

    number: int
    repeated: bool
    x: float
    y: float
    width: float
    height: float
    scale: float
    """Below 1 in a matrix that was shrunk to fit."""


def blank_boxes(svg: bytes) -> list[BlankBox]:
    """steps.typ makes each blank a link, which Typst writes as a rectangle within shifted and scaled groups."""

    def within(element: ElementTree.Element, x: float, y: float, scale: float) -> Iterator[BlankBox]:
        kind, _bracket, listed = element.get("transform", "translate(0)").rstrip(")").partition("(")
        numbers = [float(number) for number in listed.replace(",", " ").split()]
        if kind == "translate":
            numbers = [1, 0, 0, 1, *numbers, 0]
        elif kind == "scale":
            numbers = [numbers[0], 0, 0, numbers[0], 0, 0]
        x, y, scale = x + scale * numbers[4], y + scale * numbers[5], scale * numbers[0]
        link, _colon, number = element.get("href", "").partition(":")
        if link in ("blank", "repeat"):
            width, height = (scale * float(element[0].attrib[side]) for side in ("width", "height"))
            yield BlankBox(int(number), link == "repeat", x, y, width, height, scale)
        for child in element:
            yield from within(child, x, y, scale)

    return list(within(ElementTree.fromstring(svg), 0, 0, 1))


def step_data(step: Step) -> Json:
    return _heading(step) | {"blocks": list(_paragraphs(step))}


def step_pieces(step: Step) -> Iterator[Json]:
    """The data of a step, cut into one piece for each paragraph. The heading goes with the first."""
    paragraphs = _paragraphs(step)
    yield _heading(step) | {"blocks": list(islice(paragraphs, 1))}
    for paragraph in paragraphs:
        yield {"number": 0, "title": "", "chapter": "", "blocks": [paragraph]}


def _heading(step: Step) -> Json:
    return {"number": step.number, "title": step.title, "chapter": step.chapter}


def _paragraphs(step: Step) -> Iterator[Json]:
    """Given lines that follow each other share one, and so do matrices."""
    for kind, run in groupby(map(_block, step.block_by_block()), key=itemgetter("kind")):
        if parts := _SHARED.get(kind):
            yield {"kind": kind, parts: [part for data in run for part in data[parts]]}
        else:
            yield from run


def _block(block: Block) -> Json:
    if isinstance(block, Matrices):
        return {"kind": "matrices", "items": [_matrix(matrix) for matrix in block.items]}
    if isinstance(block, Line):
        maths = block.parts()
        parts = [part.typst if _settable(part) else '"…"' for part in maths]
        blank = _blank(block.blank) if block.blank else None
        lengths = [len(part.plain) for part in maths]
        if (block.given and sum(lengths) <= _LONGEST_IN_A_ROW) or (blank and not block.forms):
            return {"kind": "given", "lines": [{"source": " = ".join(parts), "blank": blank}]}
        return {"kind": "line", "parts": parts, "lengths": lengths, "result": block.value is not None, "blank": blank}
    if isinstance(block, str):
        return {"kind": "text", "text": block}
    return {"kind": "prompt" if isinstance(block, Prompt) else "text", "text": block.text}


def _settable(part: n.Math) -> bool:
    """Typst refuses very deep nesting, and nobody reads a formula that fills pages."""
    if len(part.typst) >= _LONGEST:
        return False
    if part.typst.count("(") < _DEEPEST:
        return True
    depth = deepest = 0
    for character in part.typst:
        if character == "(":
            depth += 1
            deepest = max(deepest, depth)
        elif character == ")":
            depth -= 1
    return deepest < _DEEPEST


def _matrix(matrix: Matrix) -> Json:
    if not fits(matrix):
        note = _("{rows} × {columns}: too large to print here.").format(
            rows=len(matrix.rows), columns=matrix.values.shape[1]
        )
        return {"name": matrix.name.typst, "note": note}
    return {
        "name": matrix.name.typst,
        "rows": [label.typst for label in matrix.rows],
        "columns": [label.typst for label in matrix.columns],
        "cells": [[_cell(_entry(matrix, i, j)) for j in range(len(row))] for i, row in enumerate(matrix.values)],
    }


def _entry(matrix: Matrix, i: int, j: int) -> str | Blank:
    """Among blanks, a zero has no digits to line up with."""
    if (i, j) in matrix.blanks:
        return matrix.blanks[i, j]
    return "0" if matrix.blanks and matrix.columns and not matrix.values[i, j] else matrix.text(i, j)


def _blank(blank: Blank) -> Json:
    return asdict(blank) | {"mark": _("sym.")}


def _cell(content: str | Blank) -> list[str] | Json:
    """Of a number: what stands before an exponent, the exponent, and the rest."""
    if isinstance(content, Blank):
        return _blank(content)
    match = n.SCIENTIFIC.fullmatch(content)
    parts = (f"{match[1]}·10", match[2], match[3]) if match else (content, "", "")
    return [part.replace("-", "−") for part in parts]
