"""The few shapes that a picture consists of, in pixels with y pointing down, and their colours."""

from typing import Literal, NamedTuple

import numpy as np

from surveycalc.arrays import Bools, Floats

LIGHT = {
    "paper": "#ffffff", "text": "#1f2933", "known": "#5f6b76", "observed": "#1c64c8", "unknown": "#cf2a27",
    "helper": "#a3adb8", "ellipse": "#cf2a27", "relative": "#7a3fc4", "error": "#c96a00", "true": "#1a8446",
    "selected": "#ffc531", "good": "#7fa6d6", "fair": "#e39a00", "bad": "#d4145a",
    "grid": "#dde2e7",
}  # fmt: skip
DARK = {
    "paper": "#1b1f24", "text": "#e6eaee", "known": "#aab4be", "observed": "#67a9ff", "unknown": "#ff7b72",
    "helper": "#66717d", "ellipse": "#ff7b72", "relative": "#c49bff", "error": "#ffab40", "true": "#56d186",
    "selected": "#9c7a10", "good": "#4f7bb0", "fair": "#f0b429", "bad": "#ff5c93",
    "grid": "#2c333a",
}  # fmt: skip
PROJECTOR = LIGHT | {
    "text": "#000000", "known": "#303840", "observed": "#0040c0", "unknown": "#c00000", "ellipse": "#c00000",
    "helper": "#78828c", "error": "#a04c00", "true": "#006428", "good": "#2f62a8", "selected": "#ffc800",
}  # fmt: skip
_BEYOND = 20
"""Pixels past the edge at which a line is cut, so that its cap never shows."""
_LEAST_LIGHTNESS, _MOST_LIGHTNESS = 0.5, 0.4
"""What a code's colour has at least on dark paper, and at most on white."""


def colour_of(ink: str, inks: dict[str, str]) -> str:
    """An ink is a key of `inks`, or a code's own #rrggbb, which is made lighter or darker until it shows."""
    if ink in inks:
        return inks[ink]
    parts = np.array(list(bytes.fromhex(ink[1:]))) / 255
    lightness = float(parts @ (0.2126, 0.7152, 0.0722))
    if inks["paper"] != DARK["paper"]:
        parts = parts * _MOST_LIGHTNESS / max(lightness, _MOST_LIGHTNESS)
    elif not lightness:
        return inks["text"]
    elif lightness < _LEAST_LIGHTNESS:
        parts = 1 - (1 - parts) * (1 - _LEAST_LIGHTNESS) / (1 - lightness)
    return "#" + bytes(round(255 * part) for part in parts.tolist()).hex()


class Segments(NamedTuple):
    ends: Floats
    """A row of x, y, x, y for each."""
    ink: str
    width: float = 1.0
    dashed: bool = False


class Polygons(NamedTuple):
    corners: Floats
    ink: str
    width: float = 1.0
    fill: str = ""
    opacity: float = 1.0
    dashed: bool = False


class Text(NamedTuple):
    """`y` is the middle of the line."""

    x: float
    y: float
    text: str
    ink: str
    size: float
    anchor: Literal["start", "middle", "end"] = "middle"
    bold: bool = False


Shape = Segments | Polygons | Text


class Viewport(NamedTuple):
    """The map's upper left corner, its pixels per metre, and its size in pixels."""

    west: float
    north: float
    scale: float
    width: float
    height: float

    @classmethod
    def fitting(cls, places: Floats, width: float, height: float, margin: float) -> "Viewport":
        low, high = (places.min(axis=0), places.max(axis=0)) if len(places) else (np.zeros(2), np.full(2, 100.0))
        span = high - low if (high > low).any() else np.full(2, 10.0)
        room = np.maximum([width - 2 * margin, height - 2 * margin], [width / 3, height / 3])
        scale = float((room / np.maximum(span, span.max() * 1e-9)).min())
        east, north = ((low + high) / 2).tolist()
        return cls(east - width / 2 / scale, north + height / 2 / scale, scale, width, height)

    def pixels(self, places: Floats) -> Floats:
        return np.asarray((places - (self.west, self.north)) * (self.scale, -self.scale))

    def place(self, x: float, y: float) -> tuple[float, float]:
        return self.west + x / self.scale, self.north - y / self.scale

    def shows(self, pixels: Floats, margin: float) -> Bools:
        x, y = pixels[..., 0], pixels[..., 1]
        return np.asarray((x > -margin) & (x < self.width + margin) & (y > -margin) & (y < self.height + margin))

    def clipped(self, ends: Floats) -> Floats:
        """The visible part of each segment. Far ends would make dashed pens crawl."""
        if self.shows(ends.reshape(-1, 2), _BEYOND).all():
            return ends
        start, step = ends[:, :2], ends[:, 2:] - ends[:, :2]
        safe = np.where(step == 0, 1e-12, step)
        cuts = np.stack([(-_BEYOND - start) / safe, ((self.width + _BEYOND, self.height + _BEYOND) - start) / safe])
        enter, leave = cuts.min(axis=0).max(axis=1, initial=0), cuts.max(axis=0).min(axis=1, initial=1)
        inside: Floats = np.hstack([start + step * enter[:, None], start + step * leave[:, None]])[enter < leave]
        return inside


def round_size(size: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is at most `size`."""
    power = 10.0 ** np.floor(np.log10(size))
    return float(max(step * power for step in (1, 2, 5) if step * power <= size * (1 + 1e-9)))
