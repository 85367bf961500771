"""The pictures of typeset steps. A step is a column of them, so that an edit sets only the paragraphs it changed."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from PySide6.QtGui import QPixmap

from surveycalc.report.render.retouching import Original, retouched
from surveycalc.report.render.typesetting import PIECE_OVERLAP, Json, pictures
from surveycalc.ui.results.stamping import drawn

_MOST_ORIGINALS = 6
"""Of one picture. Under a slider, few lines take more forms than this."""
_VIEW_BOX = re.compile(rb'viewBox="([^"]*)"')


class Style(NamedTuple):
    width: float
    size: float
    colours: dict[str, str]


class Picture:
    """It is parsed and drawn only once it comes into view."""

    def __init__(self, svg: bytes, content: Json, style: Style, originals: Sequence[Original] = ()) -> None:
        self.svg, self.content, self.style = svg, content, style
        self._originals = originals
        """What Typst last set at its place. A number that gains a digit often loses it again with the next edit."""
        view_box = _VIEW_BOX.search(svg)
        assert view_box
        _left, _top, self.width, self.height = map(float, view_box[1].split())
        self._pixmap: QPixmap | None = None

    def shows(self, content: Json, style: Style) -> bool:
        return self.content == content and self.style == style

    def with_digits_of(self, content: Json, style: Style) -> "Picture | None":
        """That of other content, where it takes no typesetting."""
        svg = retouched(self._originals, content) if self.style == style else None
        return Picture(svg, content, style, self._originals) if svg else None

    @classmethod
    def typeset(cls, svg: bytes, content: Json, style: Style, old: "Picture | None") -> "Picture":
        """One that comes from Typst, to take the place of `old`."""
        earlier = old._originals if old and old.style == style else ()
        return cls(svg, content, style, [Original(svg, content, style.size), *earlier][:_MOST_ORIGINALS])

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


class Draft(NamedTuple):
    """What a step's pictures are to show."""

    pieces: list[Json]
    is_whole: bool
    """Otherwise these are its first pieces, and the rest is not written yet."""


def draft(pieces: Iterable[Json], old: Page, urgent: Collection[Picture] | None) -> Draft:
    """With `urgent`, only as far as the last of those pictures in the step's old page."""
    reach = max((place + 1 for place, picture in enumerate(old) if picture in (urgent or ())), default=len(old))
    if reach == len(old):
        return Draft(list(pieces), is_whole=True)
    first = list(islice(pieces, reach))
    return Draft(first, is_whole=len(first) < reach)


def renew(drafts: dict[int, Draft], style: Style, old: list[Page], urgent: Collection[Picture] | None) -> Renewal:
    """The pages of these steps. An old picture that would come out the same is kept.

    With `urgent`, other outdated pictures stay for now, unless their step is known to have other pieces than it had.
    """
    found: dict[tuple[int, int], Picture] = {}
    current: set[Picture] = set()
    missing: dict[tuple[int, int], Picture | None] = {}
    """With the picture that each replaces."""
    for step, (pieces, is_whole) in drafts.items():
        before = old[step] if not is_whole or (step < len(old) and len(old[step]) == len(pieces)) else None
        for place, piece in enumerate(pieces):
            if before and before[place].shows(piece, style):
                found[step, place] = before[place]
                current.add(before[place])
            elif before and urgent is not None and before[place] not in urgent:
                found[step, place] = before[place]
            elif before and (picture := before[place].with_digits_of(piece, style)):
                found[step, place] = picture
                current.add(picture)
            else:
                missing[step, place] = before[place] if before else None
    wanted = [drafts[step].pieces[place] for step, place in missing]
    for key, piece, svg in zip(missing, wanted, pictures(wanted, *style), strict=True):
        found[key] = Picture.typeset(svg, piece, style, missing[key])
        current.add(found[key])
    pages = {}
    for step, (pieces, is_whole) in drafts.items():
        pages[step] = [found[step, place] for place in range(len(pieces))]
        if not is_whole:
            pages[step] += old[step][len(pieces) :]
    return Renewal(pages, current)
