"""The points along a circular curve, and what sets each out from the start: by angle and chord, or by the tangent."""

import math
from functools import partial
from itertools import count
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.form import Data
from surveycalc.tasks.base.listing import Heading, ListedRow, Listing
from surveycalc.tasks.base.symbols import set_apart, tag_of
from surveycalc.tasks.cogo.chainage import chainage_caption, offset_caption
from surveycalc.units.chainages import read_chainage
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_value

MOST_POINTS = 500
"""Each has six results, which are all correlated, so time and memory grow with the square of their number."""
_ON_THE_END = 6e-4
"""Metres. The chainage of an end that was copied from its printed digits is no farther from it."""


class CurvePoint(Data, frozen=True):
    name: str = ""
    chainage: str = ""
    offset: str = ""


class Peg(NamedTuple):
    name: str
    chainage: float
    offset: float = 0.0
    end: str = ""
    """At an end of the curve, the symbol of its chainage."""
    row: int | None = None
    """Where it is listed in the form."""
    name_cell: tuple[str | int, ...] = ("prefix",)
    multiple: int | None = None
    """Of the interval, at a round chainage."""


class PegSymbols(NamedTuple):
    """A peg, and what its quantities are called in the equations."""

    peg: Peg
    tag: str
    listed: dict[Heading, str]
    """Its row of the listing, which further columns may join."""

    def of(self, letter: str) -> str:
        return f"{letter}_{self.tag}"


class Pegging(NamedTuple):
    """What a form says about the points along its curve."""

    start: str
    end: str
    interval: str
    offset: str
    prefix: str
    points: tuple[CurvePoint, ...]

    @property
    def _listed(self) -> dict[int, CurvePoint]:
        return {row: point for row, point in enumerate(self.points) if point != CurvePoint()}

    def pegs(self, first: float, last: float) -> list[Peg]:
        """In the order of their chainages. The ends stay on the centre line, and an offset adds a peg beside each."""
        offset = _length(self.offset)
        between = [Peg("", n * self.step, offset, multiple=n) for n in self._multiples(first, last)]
        if offset and self.interval:
            between = [Peg("", first, offset, "s0"), *between, Peg("", last, offset, "sE")]
        for row, point in self._listed.items():
            own = _length(point.offset) if point.offset else offset
            between.append(Peg(point.name, read_chainage(point.chainage), own, "", row, ("points", row, "name")))
        if len(between) > MOST_POINTS:
            raise _too_many()
        taken = {self.start, self.end, *(peg.name for peg in between)}
        free = (name for number in count(1) if (name := f"{self.prefix}{number}") not in taken)
        between.sort(key=lambda peg: peg.chainage)
        return [
            Peg(self.start, first, end="s0", name_cell=("start",)),
            *(peg if peg.name else peg._replace(name=next(free)) for peg in between),
            Peg(self.end, last, end="sE", name_cell=("end",)),
        ]

    @property
    def step(self) -> float:
        return read_chainage(self.interval)

    def _multiples(self, first: float, last: float) -> range:
        if not self.interval:
            return range(0)
        step = self.step
        if step <= 0:
            raise InputError(_("{caption} must be above zero.").format(caption=_("Interval")))
        if last - first > (MOST_POINTS + 1) * step:
            raise _too_many()
        return range(math.ceil((first + _ON_THE_END) / step), math.floor((last - _ON_THE_END) / step) + 1)

    def check(self, derivation: Derivation) -> None:
        """Name every cell that `pegs` would stumble over."""
        values, length = derivation.values(), derivation.context.display.gap
        first, last = float(values["s0"]), float(values["sE"])
        derivation.attempt(_("Offset"), ("offset",), partial(_length, self.offset))
        for row, point in self._listed.items():
            derivation.attempt(_("Offset"), ("points", row, "offset"), partial(_length, point.offset))
            cell = "points", row, "chainage"
            chainage = derivation.attempt(_("Chainage"), cell, partial(read_chainage, point.chainage))
            if chainage is not None and not first - _ON_THE_END <= chainage <= last + _ON_THE_END:
                message = _("The chainage {chainage} is not on the curve, which runs from {start} to {end}.")
                texts = {"chainage": length.text(chainage), "start": length.text(first), "end": length.text(last)}
                derivation.report(message.format(**texts), *cell)
        derivation.check()
        derivation.attempt(_("Interval"), ("interval",), partial(self.pegs, first, last))
        derivation.check()


def _length(text: str) -> float:
    return read_value(text, LENGTH) if text else 0.0


def _too_many() -> InputError:
    return InputError(_("A curve takes at most {most} points. Choose a longer interval.").format(most=MOST_POINTS))


def write_pegs(derivation: Derivation, pegging: Pegging, pegs: list[Peg]) -> list[PegSymbols]:
    """The angle, the chord and the tangent offsets lead to the centre line, whatever a peg's offset."""
    _require_names(derivation, pegs)
    if pegging.interval:
        derivation.constant("i", _("Interval"), pegging.step)
    chainage = Heading(_("Chainage"), "σs", _("Along the centre line"), "chainage")
    angle = Heading(
        _("Deflection"),
        "σδ",
        _("At the start, from the tangent to the chord, towards the curve"),
        "deflection",
        zero_if_absent=True,
    )
    chord = Heading(_("Chord"), "σd", _("From the start to the centre line"), "chord", zero_if_absent=True)
    along = Heading(
        _("Along tangent"), tip=_("From the start towards the intersection point"), key="along", zero_if_absent=True
    )
    across = Heading(
        _("From tangent"),
        tip=_("Square to the tangent, towards the curve, as far as the centre line"),
        key="across",
        zero_if_absent=True,
    )
    rows, has_list = [], len(pegs) > 2
    tags: set[str] = set()
    for peg in pegs:
        tag = set_apart(tag_of(peg.name), tags)
        tags.add(tag)
        row = PegSymbols(peg, tag, {chainage: peg.end or f"s_{tag}"})
        rows.append(row)
        if peg.multiple is not None:
            derivation.step(f"{row.listed[chainage]} = {peg.multiple}*i")
        elif not peg.end:
            derivation.constant(row.listed[chainage], chainage_caption(peg.name), peg.chainage)
        if peg.end == "s0" or not has_list:
            continue
        delta, d, u, v = map(row.of, ("delta", "d", "u", "v"))
        half_angle = "alpha/2" if peg.end else f"({row.listed[chainage]} - s0)/(2*R)*1 rad"
        derivation.result(f"{delta} = {half_angle}", _("Deflection to {point}").format(point=peg.name))
        derivation.result(f"{d} = 2*R*sin({delta})", _("Chord to {point}").format(point=peg.name))
        derivation.result(f"{u} = {d}*cos({delta})", _("{point}, along the tangent").format(point=peg.name))
        derivation.result(f"{v} = {d}*sin({delta})", _("{point}, from the tangent").format(point=peg.name))
        derivation.pairs.append((u, v))
        row.listed.update({angle: delta, chord: d, along: u, across: v})
        derivation.concerns |= dict.fromkeys(row.listed.values(), (peg.name,))
    if has_list:
        listed = [ListedRow(row.peg.name, (row.peg.name,), row.listed) for row in rows]
        headings = [chainage, angle, chord, along, across, ground_chord_heading(), offset_heading()]
        title = _("Centre line, before the offset") if any(peg.offset for peg in pegs) else _("Along the curve")
        derivation.listings.append(Listing(title, _("Point"), headings, listed, key="along_curve"))
    return rows


def ground_chord_heading() -> Heading:
    return Heading(
        _("Ground chord"), tip=_("The chord as an instrument measures it"), key="ground_chord", zero_if_absent=True
    )


def offset_heading() -> Heading:
    return Heading(
        _("Then offset"),
        tip=_("Of the point's coordinates from the centre line. Right is positive."),
        key="offset",
        zero_if_absent=True,
    )


def take_offset(derivation: Derivation, row: PegSymbols) -> str:
    symbol = row.listed[offset_heading()] = row.of("o")
    derivation.constant(symbol, offset_caption(row.peg.name), row.peg.offset)
    return symbol


def _require_names(derivation: Derivation, pegs: list[Peg]) -> None:
    seen = set()
    for peg in pegs:
        if not peg.name:
            derivation.report(_("The new point needs a name."), *peg.name_cell)
        elif peg.name in seen:
            message = _("{point} occurs twice. Give the new point another name.")
            derivation.report(message.format(point=peg.name), *peg.name_cell, points=(peg.name,))
        seen.add(peg.name)
    derivation.check()
