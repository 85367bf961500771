"""Read a whole column of stored values. The numbers are those that `reading` gives one by one."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.problems import InputError
from surveycalc.units.dimensions import LENGTH, UNITS, Dimension
from surveycalc.units.reading import PLAIN, PLAIN_NUMBER, read_sigma, read_value

Errors = dict[int, InputError]
"""By row. Such a row has NaN."""


def read_values(texts: Sequence[str], expect: Dimension) -> tuple[Floats, Errors]:
    if (plain := _plain(texts, expect, "m" if expect == LENGTH else "")) is not None:
        return plain, {}
    values, errors = _each(texts, lambda text: (read_value(text, expect),), 1)
    return values[:, 0], errors


def read_sigmas(texts: Sequence[str], expect: Dimension) -> tuple[Floats, Floats, Errors]:
    """The constant and the proportional parts."""
    is_one_default = bool(texts) and texts.count(texts[0]) == len(texts)
    if not is_one_default and (plain := _plain(texts, expect, "")) is not None and (plain >= 0).all():
        return plain, np.zeros(len(plain)), {}
    values, errors = _each(texts, lambda text: read_sigma(text, expect), 2)
    return values[:, 0], values[:, 1], errors


def _plain(texts: Sequence[str], expect: Dimension, bare: str) -> Floats | None:
    """A file's column is mostly plain numbers in one unit. None if this is not."""
    if not (texts and (first := PLAIN.fullmatch(texts[0]))):
        return None
    unit = UNITS.get(first[2] or bare)
    joined = "\n".join(texts)
    if not unit or unit.dimension != expect or joined.count("\n") != len(texts) - 1:
        return None
    suffix = texts[0][first.end(1) :]
    if not re.fullmatch(rf"(?:{PLAIN_NUMBER}{re.escape(suffix)}\n)++", joined + "\n"):
        return None
    numbers = joined.replace(suffix, "").split("\n") if suffix else texts
    values: Floats = np.fromiter(map(float, numbers), float, len(texts))
    return values * unit.value


def _each(texts: Sequence[str], reader: Callable[[str], Sequence[float]], width: int) -> tuple[Floats, Errors]:
    """A text that comes again is read once."""
    numbers = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    found, refused = [], {}
    for text in numbers:
        try:
            found.append(reader(text))
        except InputError as error:
            found.append((math.nan,) * width)
            refused[text] = error
    errors = {row: refused[text] for row, text in enumerate(texts) if text in refused} if refused else {}
    return np.array(found, float).reshape(-1, width)[list(map(numbers.__getitem__, texts))], errors
