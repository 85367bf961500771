"""The coordinate list as Leica GSI-16, in tenths of a millimetre."""

import math

from surveycalc.formats.write.field_names import WIDTH, fitted, plain_ascii
from surveycalc.problems import Problem
from surveycalc.project.coordinates import CoordinateList

_TENTHS_OF_MM = 10_000
_MOST_BLOCKS = 9999
"""The block's number has four digits, and then starts again."""


def write_gsi(listed: CoordinateList) -> tuple[bytes, list[Problem]]:
    points, problems = fitted(listed.points, lambda name: _word_text(name) or "0", _word_text)
    lines = []
    for row, point in enumerate(points):
        words = [f"*11{row % _MOST_BLOCKS + 1:04d}+{point.name:0>{WIDTH}}"]
        for index, value in zip((81, 82, 83), point.place, strict=True):
            if not math.isnan(value):
                words.append(f"{index}..16{round(value * _TENTHS_OF_MM):+0{WIDTH + 1}d}")
        if point.code:
            words.append(f"71....+{point.code:0>{WIDTH}}")
        if point.is_local:
            words.append(f"72....+{'LOCAL':0>{WIDTH}}")
        lines.append(" ".join(words) + " \r\n")
    return "".join(lines).encode("ascii"), problems


def _word_text(text: str) -> str:
    """A space would end the word, and leading zeros are taken for its padding."""
    return plain_ascii(text).replace(" ", "_").lstrip("0")[:WIDTH]
