"""How wide a table's columns are in a given room. As that gets short, headers wrap, and then spare columns fold."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

Ruler = Callable[[str], int]
"""Gives the width of a line of text."""
_LONGEST_SYMBOL = 3
"""Characters, as in σΔz or ppm."""


class Extent(NamedTuple):
    """What one column asks for, in pixels."""

    roomy: int
    """With its header on one line."""
    snug: int
    """With its header on two."""
    least: int
    """Less than `snug` for a column that may fold."""
    is_needed: bool = True


def _breaks(header: str) -> list[tuple[str, str]]:
    """The ways to set a header on two lines, with the title over the unit first. A unit stays in one piece."""
    title, bracket, unit = header.partition(" [")
    spaces = [place for place, character in enumerate(title) if character == " "]
    over_unit = [(title, "[" + unit)] if bracket else []
    return over_unit + [(header[:place], header[place + 1 :]) for place in reversed(spaces)]


def narrowest(header: str, ruler: Ruler) -> int:
    return min((max(map(ruler, lines)) for lines in _breaks(header)), default=ruler(header))


def folded(header: str) -> str:
    """What is left of it over a folded column: a symbol whole, and of a word its initial."""
    title = header.partition(" [")[0]
    return title if len(title) <= _LONGEST_SYMBOL else title[:1] + "."


def wrapped(header: str, room: int, ruler: Ruler) -> Sequence[str]:
    """The header's lines. One that fits in no way keeps a single line."""
    ways: list[Sequence[str]] = [(header,), *_breaks(header)]
    return next((lines for lines in ways if max(map(ruler, lines)) <= room), ways[0])


def _needed(extents: Sequence[Extent]) -> Sequence[Extent]:
    """All up to the last needed one, since columns keep their order: what is pasted relies on that."""
    return extents[: max((place + 1 for place, extent in enumerate(extents) if extent.is_needed), default=0)]


def least_width(extents: Sequence[Extent]) -> int:
    """That in which every needed column is in view."""
    return sum(extent.least for extent in _needed(extents))


def fitted(extents: Sequence[Extent], room: int) -> list[int]:
    """Columns that fit in the room fill it."""
    for widths in ([extent.roomy for extent in extents], [extent.snug for extent in extents]):
        if sum(widths) <= room:
            return _filling(widths, room)
    needed = _needed(extents)
    if sum(extent.snug for extent in needed) > room:
        widths[: len(needed)] = [extent.least for extent in needed]
    return _filling(widths, room) if sum(widths) <= room else widths


def _filling(widths: list[int], room: int) -> list[int]:
    spare, count = room - sum(widths), len(widths)
    return [width + spare // count + (1 if place < spare % count else 0) for place, width in enumerate(widths)]


def frozen_count(name_widths: Sequence[int], room: int) -> int:
    """How many name columns stay at the left. They leave at least half of the room to the columns that scroll."""
    return sum(1 for edge in accumulate(name_widths) if edge <= room / 2)
