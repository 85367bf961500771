"""The prism constant and the atmospheric correction that are typed for a setup, read and checked."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem, listing
from surveycalc.tasks.base.cells import at_cell
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.fieldbook import atmosphere
from surveycalc.tasks.fieldbook.atmosphere import Air, Gauge
from surveycalc.tasks.fieldbook.faces import SetupKey
from surveycalc.tasks.fieldbook.records import (
    DistanceMeter,
    Included,
    Pointing,
    SetupCorrection,
    by_setup,
    included_in,
    is_zero,
    setup_name,
)
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import MILLIMETRES, fixed
from surveycalc.units.reading import read_value

USUAL_HUMIDITY = "60"
"""Per cent. It is wrong by 1 ppm at 30 °C in dry air, and by 2 ppm at the very most."""
USUAL_METER = DistanceMeter(wavelength="658", temperature="12", pressure="1013.25", humidity=USUAL_HUMIDITY)
"""That of Leica's total stations, whose reference index is 1.0002863."""
AIR_GAUGES = {"temperature": atmosphere.TEMPERATURE, "pressure": atmosphere.PRESSURE, "humidity": atmosphere.HUMIDITY}

_LARGEST_PRISM = 1.0
"""Metres."""
_USUAL_PRISMS = 5e-5, 0.1
"""Metres. Makers' constants differ by less than the second, and less than the first is metres taken for millimetres."""
_USUAL_PPM = 150.0
"""What hot air needs at 5,000 m."""
_HOTTEST = 45.0
"""Degrees Celsius. A bare number above this is more often in Fahrenheit."""
_MOST_MERCURY = 800.0
"""Millimetres of mercury. A bare number up to this would fit that unit as well."""
_WEATHER = 50.0
"""Hectopascals by which the weather may raise the pressure over that of the standard atmosphere."""
_SAME_PRISM, _SAME_PPM = 5e-4, 0.5
"""Files give whole millimetres and whole ppm."""


class Meter(NamedTuple):
    wavelength: float
    """Nanometres."""
    reference: float
    """The refractivity at which its distances need no correction."""
    air: Air | None
    """What gave that, unless an index was typed."""


class Correction(NamedTuple):
    prism: float = 0.0
    ppm: float = 0.0
    air: Air | None = None
    """What gave the ppm, unless they were typed."""

    def applied_to(self, distance: float, along: float = 1.0) -> float:
        """`along` is the share of the sight that the distance is: sin z for a horizontal one."""
        return distance * (1 + self.ppm * 1e-6) + self.prism * along


def _gauged(gauge: Gauge, text: str, cell: CellPath) -> float:
    with at_cell(cell):
        return gauge.read(text)


def read_meter(form: DistanceMeter, path: CellPath = ()) -> Meter:
    wavelength = _gauged(atmosphere.WAVELENGTH, form.wavelength or USUAL_METER.wavelength, (*path, "wavelength"))
    if form.index and (form.temperature or form.pressure or form.humidity):
        message = _("Give the reference index or the reference atmosphere, not both.")
        raise InputError(Problem(message, cell=(*path, "index")))
    if form.index:
        return Meter(wavelength, (_gauged(atmosphere.INDEX, form.index, (*path, "index")) - 1) * 1e6, None)
    texts = {field: getattr(form, field) or getattr(USUAL_METER, field) for field in AIR_GAUGES}
    air = Air(*(_gauged(gauge, texts[field], (*path, field)) for field, gauge in AIR_GAUGES.items()))
    return Meter(wavelength, air.refractivity(wavelength), air)


def read_correction(entry: SetupCorrection, meter: Meter, path: CellPath = ()) -> Correction:
    prism = _prism(entry.prism, (*path, "prism")) if entry.prism else 0.0
    if not entry.has_weather:
        return Correction(prism, _gauged(atmosphere.PPM, entry.ppm, (*path, "ppm")) if entry.ppm else 0.0)
    if entry.ppm:
        raise InputError(Problem(_("Give the ppm or the weather, not both."), cell=(*path, "ppm")))
    texts = {"temperature": entry.temperature, "pressure": entry.pressure, "humidity": entry.humidity or USUAL_HUMIDITY}
    values = [_gauged(AIR_GAUGES[field], text, (*path, field)) for field, text in texts.items() if text]
    if missing := [field for field, text in texts.items() if not text]:
        raise InputError(Problem(_("The weather needs both a temperature and a pressure."), cell=(*path, missing[0])))
    air = Air(*values)
    return Correction(prism, meter.reference - air.refractivity(meter.wavelength), air)


def _prism(text: str, cell: CellPath) -> float:
    with at_cell(cell):
        prism = read_value(text, LENGTH)
    if abs(prism) >= _LARGEST_PRISM:
        message = _("{value} cannot be meant: a prism constant is some millimetres or centimetres.")
        raise InputError(Problem(message.format(value=text), cell=cell))
    return prism


class SetupCorrections:
    """Those of a whole book. A value that cannot be used raises InputError, since no distance may go without it."""

    def __init__(
        self,
        entries: Sequence[SetupCorrection],
        meter: DistanceMeter,
        pointings: Sequence[Pointing],
        included: Sequence[Included],
        context: Context,
    ) -> None:
        self._context, self._included = context, included
        self._setups = by_setup(pointings) if entries else {}
        self._doubts: dict[str, list[tuple[str, CellPath]]] = {}
        self.meter = read_meter(meter, (*context.path, "meter"))
        self.of: dict[SetupKey, Correction] = {}
        errors: list[Problem] = []
        for row, entry in enumerate(entries):
            try:
                self._take(entry, (*context.path, "corrections", row))
            except InputError as error:
                name = setup_name(entry.station, entry.setup)
                errors += (Problem(f"{name}: {problem.message}", cell=problem.cell) for problem in error.problems)
        if errors:
            raise InputError(*errors)

    def _take(self, entry: SetupCorrection, path: CellPath) -> None:
        key = entry.station, entry.setup
        if key not in self._setups:
            message = _("the field book has no such setup any more, so its correction is not applied.")
            self._doubt(message, entry, (*path, "station"))
            return
        correction = self.of[key] = read_correction(entry, self.meter, path)
        self._check_sizes(entry, correction, path)
        self._check_repeats(entry, correction, path)

    def _doubt(self, message: str, entry: SetupCorrection, cell: CellPath) -> None:
        self._doubts.setdefault(message, []).append((setup_name(entry.station, entry.setup), cell))

    def _check_sizes(self, entry: SetupCorrection, correction: Correction, path: CellPath) -> None:
        least, most = _USUAL_PRISMS
        if correction.prism and not least < abs(correction.prism) <= most:
            message = _("{value} is an unusual prism constant. Check its unit.")
            size = MILLIMETRES.showing(correction.prism).text(correction.prism)
            self._doubt(message.format(value=size), entry, (*path, "prism"))
        if not (air := correction.air):
            if abs(correction.ppm) > _USUAL_PPM:
                message = _("the ppm are more than any air needs. A grid's scale belongs under Reduction.")
                self._doubt(message, entry, (*path, "ppm"))
            return
        if air.temperature > _HOTTEST and atmosphere.TEMPERATURE.is_bare(entry.temperature):
            message = _("the temperature is taken to be in °C. Type C or F after it.")
            self._doubt(message, entry, (*path, "temperature"))
        if air.pressure <= _MOST_MERCURY and atmosphere.PRESSURE.is_bare(entry.pressure):
            self._doubt(_("the pressure is taken to be in hPa. Type hPa or mmHg after it."), entry, (*path, "pressure"))
        if (height := self._height_at((entry.station, entry.setup))) is not None and (
            air.pressure > atmosphere.usual_pressure(height) + _WEATHER
        ):
            message = _(
                "the pressure is too high for the height of the points. It must be that at the instrument, and not a "
                "weather report's, which is reduced to sea level."
            )
            self._doubt(message, entry, (*path, "pressure"))

    def _height_at(self, key: SetupKey) -> float | None:
        """That of the station, or else of a point that it sights."""
        names = [key[0], *(pointing.target for pointing in self._setups[key])]
        name = next((name for name in names if self._context.listed(name, "z")), None)
        with suppress(InputError):
            return None if name is None else self._context.coordinate(name, "z").value
        return None

    def _check_repeats(self, entry: SetupCorrection, correction: Correction, path: CellPath) -> None:
        """A typed difference from what the distances have is sound. The same again, or the whole weather, is not."""
        pointings = self._setups[entry.station, entry.setup]
        stated = included_in(pointings, self._included)
        prisms = {text for item in stated for text in item.prisms} | {p.prism for p in pointings if p.prism}
        ppms = {text for item in stated for text in item.ppms} | {p.ppm for p in pointings if p.ppm}
        prisms, ppms = ({text for text in texts if not is_zero(text)} for texts in (prisms, ppms))
        if correction.prism and any(_is_same_prism(text, correction.prism) for text in prisms):
            message = _("the distances have this prism constant already, so it now counts twice.")
            self._doubt(message, entry, (*path, "prism"))
        if correction.air and ppms:
            message = _(
                "the distances have an atmospheric correction already, and the weather's is added to it. "
                "Type only the ppm that they lack."
            )
            self._doubt(message, entry, (*path, "temperature"))
        elif correction.ppm and any(_is_same_ppm(text, correction.ppm) for text in ppms):
            self._doubt(_("the distances have these ppm already, so they now count twice."), entry, (*path, "ppm"))

    def problems(self) -> list[Problem]:
        problems = [
            Problem(f"{listing(name for name, _cell in found)}: {message}", "warning", cell=found[0][1])
            for message, found in self._doubts.items()
        ]
        return [*problems, Problem(self._account(), "note")] if self.of else problems

    def _account(self) -> str:
        message = _("{setups}: the typed corrections are added to whatever the instrument applied.")
        sentences = [message.format(setups=listing(setup_name(*key) for key in self.of))]
        if any(correction.air for correction in self.of.values()):
            message = _("The weather counts for an instrument at 0 ppm, with {wavelength} nm and the index {index}.")
            index = fixed(1 + self.meter.reference * 1e-6, 7)
            sentences.append(message.format(wavelength=fixed(self.meter.wavelength, 0), index=index))
        measuring = (key for key, rows in self._setups.items() if any(row.slope or row.horizontal for row in rows))
        if others := [setup_name(*key) for key in measuring if key not in self.of]:
            sentences.append(_("These setups have none: {setups}.").format(setups=listing(others)))
        return " ".join(sentences)


def _is_same_prism(stated: str, prism: float) -> bool:
    with suppress(InputError):
        return abs(read_value(stated, LENGTH) - prism) <= _SAME_PRISM
    return False


def _is_same_ppm(stated: str, ppm: float) -> bool:
    """A file may state the weather in place of a number."""
    with suppress(InputError):
        return abs(atmosphere.PPM.read(stated) - ppm) <= _SAME_PPM
    return False
