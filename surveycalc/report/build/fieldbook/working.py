"""The working of a field book: the means over both faces, and their reduction to the horizontal."""

import math
from dataclasses import replace

from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.formula.terms import Term, as_printed, constant, cosine, finer, named, sine, turned
from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.i18n import _
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.build.adjusting.precision import whole_angles
from surveycalc.report.build.adjusting.symbols import indexed
from surveycalc.report.build.fieldbook.air import air_working, ppm_term
from surveycalc.report.build.sums import MOST_ITEMS
from surveycalc.report.model.steps import Block, Line, Step
from surveycalc.tasks.fieldbook.numbers import QUANTITIES
from surveycalc.tasks.fieldbook.readings import Reading
from surveycalc.tasks.fieldbook.records import setup_name
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.setup_means import Reduced
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER
from surveycalc.units.printing import COUNT, GENERAL, METRES, Display, Format
from surveycalc.units.reading import read_value

_LETTERS = {"direction": "r", "zenith": "z", "slope": "s", "horizontal": "e"}
_LENGTH = finer(METRES)
_BENDING = Format("1/m", decimals=4, style="significant")
_SCALE = Format(decimals=8)
_UNCHANGED = 1e-10
"""Metres or radians. A reading that differs by less from another is that one, but for rounding."""


def _setup_name(item: Reduced) -> str:
    return setup_name(item.station, item.setup)


def _symbol(letter: str, item: Reduced) -> Math:
    return indexed(letter, n.words(f"{_setup_name(item)}–{item.mean.target}"))


def _average(terms: list[Term]) -> Term:
    return terms[0] if len(terms) == 1 else sum(terms[1:], terms[0]) / constant(len(terms), COUNT)


class BookWorking:
    def __init__(self, reduction: Reduction, display: Display) -> None:
        self.reduction, self.display, self.whole = reduction, display, whole_angles(display)
        # A target that was sighted at several heights has a mean for each, which one line cannot show.
        self.items = [item for item in reduction.reduced if len(item.mean.sights) == 1][:MOST_ITEMS]
        self.bending = named(n.letter("K"), reduction.bending, _BENDING)
        self.stated_errors: set[tuple[str, str, str]] = set()

    def steps(self) -> list[Step]:
        if not self.items:
            return []
        means: list[Block] = [
            _(
                "r is a direction, z a zenith angle, s a slope distance and e a horizontal one as it was read. "
                "I and II are the faces, and each counts the same. A primed value is turned to face I and corrected."
            )
        ]
        if any(item.mean.is_corrected for item in self.items):
            means.append(
                _(
                    "A sight in one face is freed of the collimation error c and the index error v. Each is the "
                    "weighted mean of half of face I minus face II, which for c is multiplied by sin z."
                )
            )
        setups = {_setup_name(item): (item.station, item.setup) for item in self.items}
        typed = self.reduction.corrections
        corrections = {name: typed[key] for name, key in setups.items() if key in typed}
        if corrections:
            means.append(_("A distance gets its setup's atmospheric correction a, in ppm, and its prism constant C."))
        for item in self.items:
            # The collimation's effect needs the zenith angle, so that comes first.
            fields = ("zenith", "direction", "slope", "horizontal") if item.mean.collimation_factor else _LETTERS
            means += [line for field in fields for line in self._mean(item, field)]
        if left := len(self.reduction.reduced) - len(self.items):
            means.append(_("Further sights, not shown: {count}.").format(count=left))
        keys = tuple((item.station, item.mean.target) for item in self.items)
        steps = []
        if air := air_working(self.reduction.meter, corrections):
            steps.append(Step(1, _("Find the atmospheric correction"), air))
        steps.append(Step(len(steps) + 1, _("Take the means over both faces"), means, keys, finds=("points",)))
        if reduced := [line for item in self.items for line in self._reduced(item)]:
            title = _("Reduce to distances and height differences")
            steps.append(Step(len(steps) + 1, title, [*self._curvature(), *reduced], keys))
        return [replace(steps[0], chapter=_("Field book")), *steps[1:]]

    def _format(self, field: str) -> Format:
        return self.display.angle if QUANTITIES[field] == ANGLE else _LENGTH

    def _mean_term(self, item: Reduced, field: str) -> Term:
        value = item.mean.direction if field == "direction" else getattr(item.mean.sights[0], field)
        if field == "direction" and value > math.tau - _UNCHANGED:
            value = 0.0
        return named(_symbol(_LETTERS[field], item), value, self._format(field))

    def _mean(self, item: Reduced, field: str) -> list[Line]:
        mean = self._mean_term(item, field)
        if math.isnan(mean.value):
            return []
        readings = [self.reduction.readings[row] for row in item.mean.rows]
        stated, faces = [], []
        for face, is_second in (("I", False), ("II", True)):
            part = [r for r in readings if r.second_face == is_second and not math.isnan(getattr(r, field))]
            terms = []
            for number, reading in enumerate(part, 1):
                index = n.words(face if len(part) == 1 else f"{face}/{number}")
                term, lines = self._in_first_face(reading, field, index, mean.value)
                terms.append(term)
                stated += lines
            faces += [_average(terms)] if terms else []
        corrected, given = self._corrected(item, field, _average(faces))
        return [*given, *stated, worked(mean.formula.math, corrected, self._format(field), mean.value)]

    def _corrected(self, item: Reduced, field: str, mean: Term) -> tuple[Term, list[Line]]:
        """Less the error that one face holds. A setup's error is stated where it is first needed."""
        errors, zenith = self.reduction.setups[item.station, item.setup].errors, self._mean_term(item, "zenith")
        if field == "direction" and (factor := item.mean.collimation_factor):
            letter, value = "c", errors.collimation.value
            divisor = None if math.isnan(zenith.value) else sine(zenith)
        elif field == "zenith" and (factor := item.mean.sights[0].index_factor):
            letter, value, divisor = "v", errors.index_error.value, None
        else:
            return mean, []
        name, format = indexed(letter, n.words(_setup_name(item))), finer(self.display.small(ANGLE))
        error = named(name, value, format)
        error = error / divisor if divisor else error
        is_stated = (letter, item.station, item.setup) in self.stated_errors
        self.stated_errors.add((letter, item.station, item.setup))
        given = [] if is_stated else [Line(name, (), as_printed(value, format), format, given=True)]
        return mean - error if factor > 0 else mean + error, given

    def _in_first_face(self, reading: Reading, field: str, index: Math, mean: float) -> tuple[Term, list[Line]]:
        """From what was typed. A value that a correction or a turned circle has changed is stated on a line."""
        value, format, letter = getattr(reading, field), self._format(field), _LETTERS[field]
        if field == "direction":
            value = mean + math.remainder(value - mean, math.tau)
        primed = n.SUBSCRIPT.fill(n.PRIMED.fill(n.letter(letter)), index)
        if text := getattr(self.reduction.pointings[reading.row], field):
            typed = read_value(text, QUANTITIES[field])
            term = named(indexed(letter, index), typed, format.showing(typed))
            if field == "direction":
                term = turned(term, value, self.whole)
            elif field == "zenith" and reading.second_face:
                term = constant(math.tau, self.whole) - term
            if abs(term.value - value) < _UNCHANGED:
                return term, []
            if QUANTITIES[field] == LENGTH:
                term = self._with_corrections(term, reading, field, index)
                if abs(term.value - value) < _UNCHANGED:
                    return named(primed, value, format), [worked(primed, term, format, value)]
        format = finer(format)
        return named(primed, value, format), [Line(primed, (), as_printed(value, format), format, given=True)]

    def _with_corrections(self, distance: Term, reading: Reading, field: str, index: Math) -> Term:
        """Those of its setup, which follow any that the pointing has of its own."""
        pointing = self.reduction.pointings[reading.row]
        if not (correction := self.reduction.corrections.get((pointing.station, pointing.setup))):
            return distance
        setup = setup_name(pointing.station, pointing.setup)

        def corrected(length: Term, ppm: Term, prism: Term) -> Term:
            if ppm.value:
                length = length * (constant(1) + ppm / constant(1e6, COUNT))
            if field == "horizontal" and not math.isnan(reading.zenith):
                prism = prism * sine(named(indexed("z", index), reading.zenith, self.display.angle))
            return length + prism if prism.value else length

        own_ppm = named(indexed("a", index), read_value(pointing.ppm or "0", NUMBER))
        own_prism = named(indexed("C", index), read_value(pointing.prism or "0", LENGTH), self._format(field))
        prism = named(indexed("C", n.words(setup)), correction.prism, self._format(field))
        return corrected(corrected(distance, own_ppm, own_prism), ppm_term(setup, correction), prism)

    def _curvature(self) -> list[Block]:
        heights = _("i is the height of the instrument, and l that of the target.")
        if not self.bending.value:
            return [heights]
        k = named(n.letter("k"), 1 - 2 * EARTH_RADIUS * self.bending.value, GENERAL)
        radius = named(n.letter("R"), EARTH_RADIUS, replace(METRES, decimals=0))
        return [
            heights,
            _("K allows for the Earth's radius R and the refraction coefficient k."),
            Line(radius.formula.math, (), radius.value, replace(METRES, decimals=0), given=True),
            worked(self.bending.formula.math, (constant(1) - k) / (constant(2) * radius), _BENDING),
        ]

    def _reduced(self, item: Reduced) -> list[Line]:
        zenith, slope, horizontal = (self._mean_term(item, field) for field in ("zenith", "slope", "horizontal"))
        if math.isnan(slope.value + zenith.value):
            flat = distance = horizontal
            up = horizontal * cosine(zenith) / sine(zenith)
        else:
            flat, up = slope * sine(zenith), slope * cosine(zenith)
            distance = flat - self.bending * flat * up if self.bending.value else flat
        lines = []
        if not math.isnan(item.distance):
            if (scale := self.reduction.scale_of(item.mean)) != 1:
                distance = constant(scale, _SCALE) * distance
            lines.append(worked(_symbol("d", item), distance, _LENGTH, item.distance))
        if not math.isnan(item.rise):
            pointing = self.reduction.pointings[item.mean.rows[0]]
            instrument, target = (
                named(n.letter(letter), read_value(text or "0", LENGTH), METRES)
                for letter, text in (("i", pointing.instrument_height), ("l", pointing.target_height))
            )
            rise = up + self.bending * flat.squared() if self.bending.value else up
            lines.append(worked(n.letter("Δ") + _symbol("h", item), rise + instrument - target, _LENGTH, item.rise))
        return lines
