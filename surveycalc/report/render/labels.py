"""Place labels so that they cover neither each other nor the points, and rarely a line."""

import math
from collections.abc import Iterable

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.report.render.shapes import Text, Viewport

_CELL = 4
_LINE, _SOLID = 1, 1000
_AROUND = [complex(math.cos(turn), -math.sin(turn)) for turn in np.radians([45, 135, -45, -135, 90, 0, -90, 180])]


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

    def reserve(self, left: float, top: float, right: float, bottom: float) -> None:
        self.taken[
            max(0, int(top) // _CELL) : int(bottom) // _CELL + 1, max(0, int(left) // _CELL) : int(right) // _CELL + 1
        ] = _SOLID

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
    ) -> None:
        """Put `text` about `gap` away from `at`, in the first of the directions that is clearest."""
        half = complex(text_width(text, size) / 2 + 1, size * 0.6)
        best: tuple[int, complex] | None = None
        for way in towards:
            reach = min(half.real / (abs(way.real) or 1e-9), half.imag / (abs(way.imag) or 1e-9))
            centre = at + way * (gap + reach)
            low, high = centre - half, centre + half
            if low.real < 0 or low.imag < 0 or high.real > self.view.width or high.imag > self.view.height:
                continue
            rows, columns = (
                slice(int(a) // _CELL, int(b) // _CELL + 1) for a, b in ((low.imag, high.imag), (low.real, high.real))
            )
            cost = int(self.taken[rows, columns].sum())
            if cost < (best[0] if best else _SOLID):
                best = cost, centre
                if not cost:
                    break
        if best:
            low, high = best[1] - half, best[1] + half
            self.reserve(low.real, low.imag, high.real, high.imag)
            self.texts.append(Text(best[1].real, best[1].imag, text, ink, size, bold=bold))


def text_width(text: str, size: float) -> float:
    """An estimate that errs on the wide side for common fonts."""
    return size * sum(0.72 if c.isupper() else 0.34 if c in " .,:′″il" else 0.62 for c in text)
