"""Draw an SVG of Typst's from stamps of its glyphs. Qt would read and fill every outline anew for each picture."""

import re
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap, QTransform
from PySide6.QtSvg import QSvgRenderer

from surveycalc.report.render.typesetting import GLYPH_OUTLINE

_PHASES = 4
"""Places within a pixel, along each axis, that have a stamp of their own. Screen fonts are placed as finely."""
_MOST_OUTLINES, _MOST_KEPT = 1 << 10, 1 << 13
"""Enough for a long working at one size of type."""
_MOST_RULED = 64
"""The pictures of a few screens."""
_GLYPH = re.compile(rb'<use xlink:href="#(\w+)" x="([^"]+)" y="([^"]+)" fill="(#\w+)" fill-rule="nonzero"/>')
_GROUP = re.compile(rb'<g(?: transform="(translate|scale|matrix)\(([^)]*)\)")?>')
_PART = re.compile(rb"(<g[^>]*>)((?:<use [^>]*>)+)</g>|<[^>]*>")
"""A group of glyphs, or any other tag."""


class _UnusualError(Exception):
    """The picture has more than upright glyphs of one colour and the rules between them."""


class _Frame(NamedTuple):
    """From a group's coordinates to pixels."""

    across: float
    down: float
    x: float
    y: float


class _Glyph(NamedTuple):
    name: bytes
    column: int
    row: int
    """The pixel that holds its origin."""
    look: tuple[bytes, float, float, int, int]
    """Its fill, its two scales and its two phases."""


class _Stamp(NamedTuple):
    image: QPixmap
    left: int
    top: int
    """Of the image, from the pixel that holds the glyph's origin."""


def drawn(svg: bytes, width: float, height: float, ratio: float) -> QPixmap:
    """The picture, with `ratio` pixels to a point."""
    image, area = _clear(round(width * ratio), round(height * ratio)), QRectF(0, 0, width * ratio, height * ratio)
    try:
        rules, outlines, glyphs = _parts(svg, ratio)
    except _UnusualError:
        rules, outlines, glyphs = svg, {}, []
    with QPainter(image) as painter:
        if rules:
            _renderer(rules).render(painter, area)
        for name, column, row, look in glyphs:
            stamp, left, top = _stamp(outlines[name], *look)
            painter.drawPixmap(column + left, row + top, stamp)
    image.setDevicePixelRatio(ratio)
    return image


@lru_cache(_MOST_RULED)
def _renderer(svg: bytes) -> QSvgRenderer:
    """Other digits leave a picture's rules as they were."""
    return QSvgRenderer(svg)


def _parts(svg: bytes, ratio: float) -> tuple[bytes, dict[bytes, bytes], list[_Glyph]]:
    """An SVG of all but the glyphs, which is empty if it would draw nothing; the outlines by name; and the glyphs."""
    body, has_definitions, definitions = svg.partition(b"<defs>")
    outlines = dict(GLYPH_OUTLINE.findall(definitions))
    if not has_definitions or len(outlines) != definitions.count(b" id="):
        raise _UnusualError
    frames = [_Frame(ratio, ratio, 0, 0)]
    glyphs: list[_Glyph] = []
    rules: list[bytes] = []
    for part in _PART.finditer(body):
        tag, group, uses = part.group(0, 1, 2)
        if uses:
            glyphs += _glyphs(_within(frames[-1], group), uses)
        elif tag == b"</g>":
            frames.pop()
            # Qt takes longer to read the groups that are left empty than to draw the rules.
            if _GROUP.fullmatch(rules[-1]):
                rules.pop()
            else:
                rules.append(tag)
        elif tag.startswith(b"<use"):
            raise _UnusualError
        elif not tag.startswith(b"<g"):
            rules.append(tag)
        elif not tag.endswith(b"/>"):
            frames.append(_within(frames[-1], tag))
            rules.append(tag)
    return b"".join([*rules, b"</svg>"]) if len(rules) > 1 else b"", outlines, glyphs


@lru_cache(_MOST_KEPT)
def _within(outer: _Frame, tag: bytes) -> _Frame:
    if not (group := _GROUP.fullmatch(tag)):
        raise _UnusualError
    kind, listed = group.groups(b"")
    numbers = [float(number) for number in listed.replace(b",", b" ").split()]
    across, down, x, y = 1.0, 1.0, 0.0, 0.0
    if kind == b"matrix":
        across, skew, shear, down, x, y = numbers
        if skew or shear:
            raise _UnusualError
    elif kind == b"translate":
        x, y = (*numbers, 0.0)[:2]
    elif kind == b"scale":
        across, down = numbers[0], numbers[-1]
    return _Frame(outer.across * across, outer.down * down, outer.x + outer.across * x, outer.y + outer.down * y)


@lru_cache(_MOST_KEPT)
def _glyphs(frame: _Frame, uses: bytes) -> list[_Glyph]:
    """An edit leaves most words and numbers of a picture where they were."""
    found = []
    for name, x, y, fill in _GLYPH.findall(uses):
        column, x_phase = divmod(round((frame.x + frame.across * float(x)) * _PHASES), _PHASES)
        row, y_phase = divmod(round((frame.y + frame.down * float(y)) * _PHASES), _PHASES)
        found.append(_Glyph(name, column, row, (fill, frame.across, frame.down, x_phase, y_phase)))
    if len(found) != uses.count(b"<use"):
        raise _UnusualError
    return found


@lru_cache(_MOST_OUTLINES)
def _outline(path: bytes, fill: bytes) -> tuple[QSvgRenderer, QRectF]:
    """What draws a glyph, and its bounds."""
    renderer = QSvgRenderer(b'<svg><path id="glyph" fill="%s" fill-rule="nonzero" d="%s"/></svg>' % (fill, path))
    bounds = renderer.boundsOnElement("glyph")
    renderer.setViewBox(bounds)
    return renderer, bounds


@lru_cache(_MOST_KEPT)
def _stamp(path: bytes, fill: bytes, across: float, down: float, x_phase: int, y_phase: int) -> _Stamp:
    renderer, bounds = _outline(path, fill)
    placing = QTransform(across, 0, 0, down, x_phase / _PHASES, y_phase / _PHASES)
    box = placing.mapRect(bounds).toAlignedRect()
    image = _clear(box.width(), box.height())
    if not bounds.isEmpty():
        with QPainter(image) as painter:
            painter.setTransform(placing * QTransform.fromTranslate(-box.left(), -box.top()))
            renderer.render(painter, bounds)
    return _Stamp(image, box.left(), box.top())


def _clear(width: int, height: int) -> QPixmap:
    image = QPixmap(width, height)
    image.fill(Qt.GlobalColor.transparent)
    return image
