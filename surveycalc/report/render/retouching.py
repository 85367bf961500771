"""Put other digits into a typeset picture. Typst takes ten times as long to set it again.

All digits of a font are equally wide, so a number that keeps its form keeps its place. A number is found among the
picture's glyphs by its old digits. Unless those occur there exactly as often as the number does in the piece, it is
not certain which glyphs are the number's, and the piece is left to Typst.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.typesetting import GLYPH_OUTLINE, Json, pictures

_DIGITS = "0123456789"
_AS_ZEROS = str.maketrans(_DIGITS, "0" * len(_DIGITS))
_OTHER = "_"
"""Stands for a glyph that is no digit."""
_NUMBER = re.compile(r'upright\("((?:\\u\{2212\})?[0-9][^"]*)"\)')
"""As `notation.number` writes one."""
_ESCAPE = re.compile(r"\\u\{(\w+)\}")
_USE = re.compile(rb'(<use xlink:href="#)(\w+)')
_SPECIMEN_WIDTH = 1000.0


class _Digit(NamedTuple):
    value: str
    font: tuple[bytes, ...]
    """The outlines of all ten, at the same size."""


class _Glyphs(NamedTuple):
    parts: list[bytes]
    """The SVG, in three parts for each glyph, of which the last is its name."""
    names: dict[bytes, bytes]
    """By outline."""
    digits: list[_Digit | None]
    text: str
    """A character for each glyph."""


class Original:
    """A picture as Typst set it."""

    def __init__(self, svg: bytes, piece: Json, size: float) -> None:
        self._svg, self._piece, self._size = svg, piece, size

    @cached_property
    def _form_and_numbers(self) -> tuple[Json, list[str]]:
        return _apart(self._piece)

    @cached_property
    def _glyphs(self) -> _Glyphs:
        known, outlines, parts = _digits(self._size), dict(GLYPH_OUTLINE.findall(self._svg)), _USE.split(self._svg)
        digits = [known.get(outlines.get(name, b"")) for name in parts[2::3]]
        text = "".join(digit.value if digit else _OTHER for digit in digits)
        return _Glyphs(parts, {outline: name for name, outline in outlines.items()}, digits, text)

    def changes(self, form: Json, numbers: list[str]) -> dict[int, bytes] | None:
        """The new outlines, by the places of their glyphs."""
        own_form, own_numbers = self._form_and_numbers
        if form != own_form:
            return None
        pairs, counts = set(zip(own_numbers, numbers, strict=True)), Counter(own_numbers)
        if len(pairs) > len(counts):
            # Two numbers that were the same have parted, and their glyphs cannot tell which is which.
            return None
        changes, glyphs = {}, self._glyphs
        for before, after in pairs:
            if before == after:
                continue
            starts = list(_occurrences(glyphs.text, _as_glyphs(before)))
            if len(starts) != counts[before]:
                return None
            for start in starts:
                for place, value in enumerate(_as_glyphs(after), start):
                    if (digit := glyphs.digits[place]) and value != digit.value:
                        changes[place] = digit.font[int(value)]
        return changes

    def changed(self, changes: dict[int, bytes]) -> bytes:
        parts, names, added = list(self._glyphs.parts), dict(self._glyphs.names), b""
        for place, outline in changes.items():
            if outline not in names:
                names[outline] = b"digit%d" % len(names)
                added += b'<symbol id="%s" overflow="visible"><path d="%s"/></symbol>' % (names[outline], outline)
            parts[3 * place + 2] = names[outline]
        return b"".join(parts).replace(b"<symbol", added + b"<symbol", 1)


def retouched(originals: Iterable[Original], piece: Json) -> bytes | None:
    """The picture of a piece, from one that differs from it in nothing but the digits of numbers."""
    form, numbers = _apart(piece)
    for original in originals:
        if (changes := original.changes(form, numbers)) is not None:
            return original.changed(changes)
    return None


def _apart(piece: Json) -> tuple[Json, list[str]]:
    """The piece with zeros for the digits of its numbers, and those numbers."""
    numbers: list[str] = []

    def blanked(number: str) -> str:
        numbers.append(number)
        return number.translate(_AS_ZEROS)

    def formula(source: str) -> list[str]:
        parts = _NUMBER.split(source)
        parts[1::2] = [blanked(_unescaped(number)) for number in parts[1::2]]
        return parts

    def matrix(item: Json) -> Json:
        rows = item.get("cells", ())
        cells = [[[blanked(cell[0]), *cell[1:]] if isinstance(cell, list) else cell for cell in row] for row in rows]
        return item | {"cells": cells}

    def paragraph(block: Json) -> Json:
        if block["kind"] == "line":
            return block | {"parts": [formula(part) for part in block["parts"]]}
        if block["kind"] == "given":
            return block | {"lines": [line | {"source": formula(line["source"])} for line in block["lines"]]}
        if block["kind"] == "matrices":
            return block | {"items": [matrix(item) for item in block["items"]]}
        return block

    return piece | {"blocks": [paragraph(block) for block in piece["blocks"]]}, numbers


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "\\" in text else text


def _as_glyphs(number: str) -> str:
    """A space has no glyph."""
    return "".join([character if character in _DIGITS else _OTHER for character in number if not character.isspace()])


def _occurrences(text: str, part: str) -> Iterator[int]:
    """Even those that overlap."""
    start = -1
    while (start := text.find(part, start + 1)) >= 0:
        yield start


@lru_cache(maxsize=8)
def _digits(size: float) -> dict[bytes, _Digit]:
    """By outline, from a specimen of each way in which the working sets a number."""
    texts = [f'upright("{_DIGITS}")', f'upright("m {_DIGITS}")']
    sources = [f"{style}({text})" for style in ("display", "script", "sscript") for text in texts]
    blocks: list[Json] = [{"kind": "given", "lines": [{"source": source, "blank": None}]} for source in sources]
    matrix = {"name": "x", "rows": ["x"], "columns": [], "cells": [[[_DIGITS, "", ""]]]}
    blocks.append({"kind": "matrices", "items": [matrix]})
    pieces = [{"number": 0, "title": "", "chapter": "", "blocks": [block]} for block in blocks]
    found: dict[bytes, _Digit] = {}
    for svg in pictures(pieces, _SPECIMEN_WIDTH, size, LIGHT):
        outlines = dict(GLYPH_OUTLINE.findall(svg))
        font = tuple(outlines[name] for _tag, name in _USE.findall(svg)[-len(_DIGITS) :])
        found |= {outline: _Digit(value, font) for value, outline in zip(_DIGITS, font, strict=True)}
    return found
