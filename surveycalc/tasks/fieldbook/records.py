"""The rows of a field book."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence

from surveycalc.tasks.base.form import Data


class Pointing(Data, frozen=True):
    """One reading of the instrument, in either face. What was not measured is empty."""

    station: str = ""
    target: str = ""
    direction: str = ""
    zenith: str = ""
    slope: str = ""
    horizontal: str = ""
    instrument_height: str = ""
    target_height: str = ""
    setup: str = ""
    """Pointings from one station with the same text here were made without touching the instrument."""
    code: str = ""
    used: bool = True
    line: int | None = None
    rise: str = ""
    """A height difference from mark to mark that the file states in place of a zenith angle."""
    prism: str = ""
    """A prism constant that is still to be added to the distance."""
    ppm: str = ""
    """An atmospheric correction that is still to be applied, in parts per million."""
    scale: str = ""
    """The file's factor on horizontal distances. A scale that the field book has takes its place."""
    calibration: str = ""
    """Pointings with the same text here hold the same collimation and index errors: one file, corrected alike."""
    file: str = ""
    """The one of the project's files that `line` is in."""


class Orientation(Data, frozen=True):
    """The bearing of a setup's zero. It serves only where the setup sights no known point."""

    station: str = ""
    setup: str = ""
    value: str = ""


class SetupCorrection(Data, frozen=True):
    """What the distances of one setup lack, beyond all that the instrument and the pointings apply."""

    station: str = ""
    setup: str = ""
    prism: str = ""
    ppm: str = ""
    temperature: str = ""
    pressure: str = ""
    humidity: str = ""

    @property
    def has_weather(self) -> bool:
        return bool(self.temperature or self.pressure or self.humidity)


class DistanceMeter(Data, frozen=True):
    """Its carrier, and the refractive index or else the atmosphere at which it needs no correction."""

    wavelength: str = ""
    index: str = ""
    temperature: str = ""
    pressure: str = ""
    humidity: str = ""


class Included(Data, frozen=True):
    """The corrections that a file says its distances have. They are shown, and never applied."""

    file: str = ""
    prisms: tuple[str, ...] = ()
    ppms: tuple[str, ...] = ()
    lines: tuple[int, int] | None = None
    """The first and the last of the pointings that have them. None for the whole file."""


def included_in(pointings: Sequence[Pointing], included: Iterable[Included]) -> list[Included]:
    """What is stated for any of these pointings' distances."""
    lines: dict[str, list[int]] = {}
    for pointing in pointings:
        if pointing.slope or pointing.horizontal:
            lines.setdefault(pointing.file, []).append(pointing.line or 0)
    for numbers in lines.values():
        numbers.sort()

    def holds(item: Included) -> bool:
        numbers = lines[item.file]
        return not item.lines or bisect_left(numbers, item.lines[0]) < bisect_right(numbers, item.lines[1])

    return [item for item in included if item.file in lines and holds(item)]


def is_zero(stated: str) -> bool:
    """Whether a file's text for a correction says that none was applied."""
    return bool(re.fullmatch(r"[-+]?0*\.?0*(?: \w+)?", stated))


def setup_name(station: str, setup: str) -> str:
    return f"{station}/{setup}" if setup else station


def by_setup(pointings: Iterable[Pointing]) -> dict[tuple[str, str], list[Pointing]]:
    """By station and setup, in the order in which they come."""
    setups: dict[tuple[str, str], list[Pointing]] = {}
    for pointing in pointings:
        if pointing.station:
            setups.setdefault((pointing.station, pointing.setup), []).append(pointing)
    return setups


def names_in(pointings: Iterable[Pointing]) -> list[str]:
    """Each station and target once, in the order in which they come."""
    names: dict[str, None] = {}
    for pointing in pointings:
        names[pointing.station] = names[pointing.target] = None
    names.pop("", None)
    return list(names)
