"""The pictures of typeset steps. A step is a column of them, so that an edit sets only the paragraphs it changed."""

import re
from collections.abc import Collection
from typing import NamedTuple

from PySide6.QtGui import QPixmap

from surveycalc.report.render.typesetting import PIECE_OVERLAP, Json, pictures
from surveycalc.ui.results.stamping import drawn

_VIEW_BOX = re.compile(rb'viewBox="([^"]*)"')


class Style(NamedTuple):
    width: float
    size: float
    colours: dict[str, str]


class Picture:
    """It is parsed and drawn only once it comes into view."""

    def __init__(self, svg: bytes, content: Json, style: Style) -> None:
        self.svg, self.content, self.style = svg, content, style
        view_box = _VIEW_BOX.search(svg)
        assert view_box
        _left, _top, self.width, self.height = map(float, view_box[1].split())
        self._pixmap: QPixmap | None = None

    def shows(self, content: Json, style: Style) -> bool:
        return self.content == content and self.style == style

    def pixmap(self, ratio: float) -> QPixmap:
        if self._pixmap is None or self._pixmap.devicePixelRatio() != ratio:
            self._pixmap = drawn(self.svg, self.width, self.height, ratio)
        return self._pixmap


Page = list[Picture]
"""The pictures of one step, from the top."""


def offsets(page: Page) -> list[float]:
    """Where each picture begins within its step, and then where the step ends."""
    found = [0.0]
    for picture in page[:-1]:
        found.append(found[-1] + picture.height - PIECE_OVERLAP * picture.style.size)
    return [*found, found[-1] + page[-1].height]


class Renewal(NamedTuple):
    pages: dict[int, Page]
    current: set[Picture]
    """Those of their pictures that show the new contents. Any other only holds the place of one."""


def renew(
    contents: dict[int, list[Json]], style: Style, old: list[Page], urgent: Collection[Picture] | None
) -> Renewal:
    """The pages of these steps, by their pieces. An old picture that would come out the same is kept.

    With `urgent`, other outdated pictures stay for now, as long as their step has as many pieces as it had.
    """
    found: dict[tuple[int, int], Picture] = {}
    current: set[Picture] = set()
    missing: list[tuple[int, int]] = []
    for step, pieces in contents.items():
        before = old[step] if step < len(old) and len(old[step]) == len(pieces) else None
        for place, piece in enumerate(pieces):
            if before and before[place].shows(piece, style):
                found[step, place] = before[place]
                current.add(before[place])
            elif before and urgent is not None and before[place] not in urgent:
                found[step, place] = before[place]
            else:
                missing.append((step, place))
    wanted = [contents[step][place] for step, place in missing]
    for key, piece, svg in zip(missing, wanted, pictures(wanted, *style), strict=True):
        found[key] = Picture(svg, piece, style)
        current.add(found[key])
    pages = {step: [found[step, place] for place in range(len(pieces))] for step, pieces in contents.items()}
    return Renewal(pages, current)
