"""The working of one line's way from its slope distance to its length on the grid.

The adjustment reduces nothing: it computes each sight in space. This is the classical way to the same length.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.kinds import rows_of
from surveycalc.adjustment.network import PLANE, OnEarth, Z
from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.terms import Term, constant, finer, named, sine
from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.geodesy.sights import GroundLine, bending, ground_line
from surveycalc.i18n import _
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.build.adjusting.symbols import indexed
from surveycalc.report.model.steps import Block, Line, Step
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.printing import METRES, MILLIMETRES, Display, Format

_LENGTH = finer(METRES)
_RADIUS = replace(METRES, decimals=0)
_SCALE = Format(decimals=9)
_RADIANS = Format("rad", decimals=8)
_PER_METRE = Format("1/m", decimals=4, style="significant")
_TWO = constant(2)


class _Sight(NamedTuple):
    """What was measured along a line. NaN stands for what was not."""

    start: int
    end: int
    slope: float = math.nan
    zenith: float = math.nan
    horizontal: float = math.nan
    instrument: float = 0.0
    target: float = 0.0

    @property
    def length(self) -> float:
        return self.horizontal if math.isnan(self.slope) else self.slope


def steps_to_grid(result: AdjustedNetwork, on_earth: OnEarth, display: Display, first: int) -> list[Step]:
    """For the line that the form names, or else the longest that was measured."""
    places = result.solution.design.with_heights(result.solution.coordinates)
    placed = np.asarray(result.known()[:, PLANE].all(axis=1))
    sights = [sight for sight in _sights(result, on_earth) if placed[sight.start] and placed[sight.end]]
    wanted, title = result.form.reduced_line, _("From the slope distance to the grid")
    if wanted.start and wanted.end:
        start, end = (result.input.index.get(name, -1) for name in (wanted.start, wanted.end))
        if min(start, end) < 0 or not (placed[start] and placed[end]) or (places[start] == places[end])[:Z].all():
            message = _("The line {0} – {1} needs two different points that are fixed or determined.")
            return [Step(first, title, [message.format(wanted.start, wanted.end)], chapter=title)]
        along = [sight for sight in sights if {sight.start, sight.end} == {start, end}]
        sight = min(along, key=lambda sight: sight.start != start, default=_Sight(start, end))
    elif sights:
        sight = max(sights, key=lambda sight: sight.length)
    else:
        return []
    names = result.network.names[sight.start], result.network.names[sight.end]
    steps = _Reduction(sight, on_earth.on_grid(places[[sight.start, sight.end]]), on_earth, display).steps()
    chapter = f"{title}: {names[0]} → {names[1]}"
    return [
        Step(first + i, heading, blocks, (names,), chapter="" if i else chapter)
        for i, (heading, blocks) in enumerate(steps)
    ]


def _sights(result: AdjustedNetwork, on_earth: OnEarth) -> list[_Sight]:
    """The field book's come first, since they keep their slope distances."""
    network, index, sights = result.network, result.input.index, []
    if book := result.book:
        for item in book.reduced:
            level = max(item.mean.sights, key=lambda sight: sight.weight)
            instrument = book.heights_of(item.mean)[0]
            slope = math.nan if math.isnan(level.zenith) else level.slope
            ends = index[item.station], index[item.mean.target]
            sights.append(_Sight(*ends, slope, level.zenith, item.ground, instrument, instrument + level.lift))
    rows = result.solution.design.rows

    def placement(row: int) -> tuple[int, int, float, float]:
        ends = int(network.station[row]), int(network.target[row])
        return *ends, float(on_earth.instrument[row]), float(on_earth.target[row])

    zeniths = {placement(row): float(network.value[row]) % math.tau for row in rows_of(network, rows, "zenith")}
    for row in rows_of(network, rows, "slope"):
        start, end, instrument, target = placement(row)
        zenith = zeniths.get(placement(row), math.nan)
        zenith = math.tau - zenith if zenith > math.pi else zenith
        sights.append(_Sight(start, end, float(network.value[row]), zenith, math.nan, instrument, target))
    for row in rows_of(network, rows, "distance"):
        start, end, instrument, target = placement(row)
        sights.append(_Sight(start, end, math.nan, math.nan, float(network.value[row]), instrument, target))
    return [sight for sight in sights if sight.length > 0]


class _Reduction:
    def __init__(self, sight: _Sight, places: Floats, on_earth: OnEarth, display: Display) -> None:
        self.sight, self.places, self.on_earth = sight, places, on_earth
        self.angle, self.small_angle = finer(display.angle), finer(display.small(ANGLE))
        self.line: GroundLine = ground_line(on_earth.earth, places[0], places[1], on_earth.refraction)
        self.radius = named(n.letter("R"), self.line.radius, _RADIUS)
        self.blocks: list[Block] = []

    def steps(self) -> list[tuple[str, list[Block]]]:
        first, second = self._heights()
        heights = self._taken()
        level = self._level(second - first)
        levelled = self._taken()
        arc = self._on_ellipsoid(level, (first + second) / _TWO)
        lowered = self._taken()
        self._on_grid(arc)
        return [
            (_("Find the heights above the ellipsoid"), heights),
            (_("Reduce to the horizontal"), levelled),
            (_("Reduce to the ellipsoid"), lowered),
            (_("Project onto the grid"), self._taken()),
        ]

    def _taken(self) -> list[Block]:
        blocks, self.blocks = self.blocks, []
        return blocks

    def _given(self, name: n.Math, value: float, format: Format) -> Term:
        self.blocks.append(Line(name, (), value, format, given=True))
        return named(name, value, format)

    def _worked(self, name: n.Math, term: Term, format: Format) -> Term:
        self.blocks.append(worked(name, term, format))
        return named(name, term.value, format)

    def _correction(self, cause: str, after: Term, before: Term) -> None:
        self.blocks.append(worked(indexed("Δ", n.words(cause)), after - before, MILLIMETRES))

    def _heights(self) -> tuple[Term, Term]:
        """Of the instrument and of the target."""
        self.blocks.append(
            _("H is a mark's height and N the geoid's. The instrument stands i above its mark, and the target l.")
        )
        heights = []
        raised = named(n.letter("i"), self.sight.instrument, METRES), named(n.letter("l"), self.sight.target, METRES)
        for end, (mark, ellipsoidal) in enumerate(zip(self.places[:, Z].tolist(), self.line.heights, strict=True)):
            number = n.words(str(end + 1))
            above_geoid = named(indexed("H", number), mark, METRES)
            geoid = named(indexed("N", number), round(ellipsoidal - mark, 6), METRES)
            heights.append(self._worked(indexed("h", number), above_geoid + geoid + raised[end], METRES))
        self.blocks.append(_("R is the ellipsoid's radius of curvature in the direction of the line."))
        self._given(n.letter("R"), self.line.radius, _RADIUS)
        return heights[0], heights[1]

    def _level(self, rise: Term) -> Term:
        """The chord at the mean height."""
        sight, name = self.sight, n.letter("d")
        if math.isnan(sight.slope) and not math.isnan(sight.horizontal):
            self.blocks.append(_("The distance was measured as a horizontal one, at the mean height of the sight."))
            return self._from_horizontal(self._given(name, sight.horizontal, _LENGTH), rise)
        if math.isnan(sight.slope):
            self.blocks.append(_("This line was not measured, so s is the distance in space between its marks."))
        slope = self._given(n.letter("s"), self.line.slope if math.isnan(sight.slope) else sight.slope, _LENGTH)
        if math.isnan(sight.zenith):
            level = self._worked(name, (slope.squared() - rise.squared()).root(), _LENGTH)
        else:
            level = self._worked(name, slope * sine(self._middle_zenith(slope)), _LENGTH)
        self._correction(_("slope"), level, slope)
        return level

    def _from_horizontal(self, measured: Term, rise: Term) -> Term:
        self.blocks.append(
            _(
                "An instrument forms it with K = (1 − k)/2R, a little longer than the chord. It also stands along "
                "the plumb line, which the geoid's slope ε tilts."
            )
        )
        curvature = self._given(n.letter("K"), bending(self.on_earth.refraction), _PER_METRE)
        tilt = self._given(n.letter("ε"), self._tilt(), _RADIANS)
        excess = curvature.squared() * measured * measured.squared() / _TWO
        level = self._worked(indexed("d", n.words("1")), measured - excess - tilt * rise, _LENGTH)
        self._correction(_("plumb line"), level, measured)
        return level

    def _middle_zenith(self, slope: Term) -> Term:
        """The chord's angle with the ellipsoid's normal, halfway along it."""
        zenith = self._given(n.letter("ζ"), self.sight.zenith, self.angle)
        self.blocks.append(
            _(
                "Refraction lifts the sight by δ. The normal turns by γ up to the middle of the line, "
                "and the geoid's slope along it tilts the plumb line by ε."
            )
        )
        flat = slope * sine(zenith)
        refraction = named(n.letter("k"), self.on_earth.refraction) * flat / (_TWO * constant(EARTH_RADIUS, _RADIUS))
        lift = self._worked(n.letter("δ"), refraction, self.small_angle)
        turn = self._worked(n.letter("γ"), flat / (_TWO * self.radius), self.small_angle)
        tilt = self._given(n.letter("ε"), self._tilt(), self.small_angle)
        return self._worked(indexed("ζ", n.words("m")), zenith + lift - turn - tilt, self.angle)

    def _tilt(self) -> float:
        """The geoid's rise along the line, at its start."""
        if self.on_earth.earth.geoid is None:
            return 0.0
        ecef, horizon, jacobian = self.on_earth.earth.marks(self.places)
        chord, normal = ecef[1] - ecef[0], jacobian[0, :, Z]
        ahead = chord - normal * (chord @ normal)
        return round(float(-horizon[0, Z] @ ahead / np.linalg.norm(ahead)), 12)

    def _on_ellipsoid(self, level: Term, mean_height: Term) -> Term:
        height = self._worked(indexed("h", n.words("m")), mean_height, METRES)
        chord = self._worked(indexed("d", n.ZERO), level * self.radius / (self.radius + height), _LENGTH)
        self._correction(_("height"), chord, level)
        self.blocks.append(_("The arc S on the ellipsoid is longer than its chord."))
        excess = chord * chord.squared() / (constant(24) * self.radius.squared())
        arc = self._worked(n.letter("S"), chord + excess, _LENGTH)
        self._correction(_("arc"), arc, chord)
        return arc

    def _on_grid(self, arc: Term) -> None:
        message = _("The scale of {system} at the start, the middle and the end is averaged by Simpson's rule.")
        self.blocks.append(message.format(system=self.on_earth.earth.system.title))
        start, middle, end = (
            self._given(indexed("m", n.words(label)), scale, _SCALE)
            for label, scale in zip("1m2", self.line.scales, strict=True)
        )
        scale = self._worked(n.letter("m"), (start + constant(4) * middle + end) / constant(6), _SCALE)
        grid = self._worked(indexed("d", n.words("g")), scale * arc, _LENGTH)
        self._correction(_("projection"), grid, arc)
        self.blocks.append(_("The adjusted coordinates give this length. What is left is the residual of the sight."))
        adjusted = self._given(n.SUBSCRIPT.fill(n.HAT.fill(n.letter("d")), n.words("g")), self.line.grid, _LENGTH)
        self.blocks.append(worked(n.letter("v"), adjusted - grid, MILLIMETRES))
