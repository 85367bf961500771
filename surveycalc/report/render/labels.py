"""Place labels so that they cover neither each other nor the points, and rarely a line."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.report.render.shapes import Text, Viewport

_CELL = 4
_LINE, _SOLID = 1, 1000
_AROUND = tuple(complex(math.cos(turn), -math.sin(turn)) for turn in np.radians([45, 135, -45, -135, 90, 0, -90, 180]))


class Labels:
    """Keeps a coarse map of what is already drawn. A label with no free place is left out."""

    def __init__(self, view: Viewport) -> None:
        self.view = view
        self.taken = np.zeros((int(view.height) // _CELL + 1, int(view.width) // _CELL + 1), np.int32)
        self.texts: list[Text] = []

    def _mark(self, pixels: Floats, weight: int) -> None:
        column, row = (pixels[self.view.shows(pixels, 0)] // _CELL).astype(int).T
        self.taken[row, column] = np.maximum(self.taken[row, column], weight)

    def avoid_points(self, pixels: Floats, radius: float) -> None:
        steps = np.array([(x, y) for x in (-0.7, 0, 0.7) for y in (-0.7, 0, 0.7)]) * radius
        self._mark((pixels[:, None] + steps).reshape(-1, 2), _SOLID)

    def avoid_lines(self, ends: Floats) -> None:
        if 0 < len(ends) <= 600:
            count = int(np.hypot(*(ends[:, 2:] - ends[:, :2]).T).max() / _CELL) + 2
            shares = np.linspace(0, 1, min(count, 400))[:, None, None]
            self._mark((ends[:, :2] * (1 - shares) + ends[:, 2:] * shares).reshape(-1, 2), _LINE)

    def avoid_texts(self, texts: Iterable[Text]) -> None:
        for text in texts:
            width, half = text_width(text.text, text.size), 0.6 * text.size
            left = text.x - width * {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
            self.reserve(left, text.y - half, left + width, text.y + half)

    def reserve(self, left: float, top: float, right: float, bottom: float) -> None:
        self.taken[_cells(top, bottom), _cells(left, right)] = _SOLID

    def add(
        self,
        at: complex,
        gap: float,
        text: str,
        ink: str,
        size: float,
        *,
        towards: Iterable[complex] = _AROUND,
        bold: bool = False,
        over_lines: bool = True,
        margin: float = 0.0,
    ) -> bool:
        """Put `text` about `gap` away from `at`, in the first of the directions that is clearest, if any is free.

        Later labels keep `margin` away from its two ends.
        """
        # NumPy's own complex numbers are several times slower.
        at, gap = complex(at), float(gap)
        half = complex(text_width(text, size) / 2 + 1, size * 0.6)
        best: complex | None = None
        least_cost = _SOLID if over_lines else _LINE
        width, height = self.view.width, self.view.height
        for offset in _offsets(tuple(towards), half, gap):
            centre = at + offset
            low, high = centre - half, centre + half
            if low.real < 0 or low.imag < 0 or high.real > width or high.imag > height:
                continue
            # In a crowd most places are taken, which one cell tells much sooner than the sum of all.
            if self.taken.item(int(centre.imag) // _CELL, int(centre.real) // _CELL) >= least_cost:
                continue
            cost = int(self.taken[_cells(low.imag, high.imag), _cells(low.real, high.real)].sum())
            if cost < least_cost:
                least_cost, best = cost, centre
                if not cost:
                    break
        if best is not None:
            low, high = best - half, best + half
            self.reserve(low.real - margin, low.imag, high.real + margin, high.imag)
            self.texts.append(Text(best.real, best.imag, text, ink, size, bold=bold))
        return best is not None


@lru_cache(maxsize=256)
def _offsets(ways: tuple[complex, ...], half: complex, gap: float) -> list[complex]:
    """From a point to the centre of its label, for each direction. Names of one length share them."""
    reaches = (min(half.real / (abs(way.real) or 1e-9), half.imag / (abs(way.imag) or 1e-9)) for way in ways)
    return [complex(way * (gap + reach)) for way, reach in zip(ways, reaches, strict=True)]


def _cells(start: float, end: float) -> slice:
    """The cells of the coarse map that cover these pixels, along one axis."""
    return slice(max(0, int(start) // _CELL), int(end) // _CELL + 1)


def text_width(text: str, size: float) -> float:
    """An estimate that errs on the wide side for common fonts."""
    return size * sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character.isupper():
        return 0.72
    return 0.34 if character in " .,:′″il" else 0.62
