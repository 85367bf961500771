"""Which prism constant, ppm and scale a file's distances include already, and which they still lack."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Literal

from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.tasks.fieldbook.records import Included, Pointing, is_zero

Correction = Literal["prism", "ppm", "scale"]

_MOST_LISTED = 6


def correction_titles() -> dict[Correction, str]:
    return {"prism": _("prism constant"), "ppm": _("atmospheric correction"), "scale": _("scale factor")}


class IncludedCorrections:
    """One that is still to be applied goes into the pointing's field of that name instead."""

    def __init__(self) -> None:
        self._values: dict[Correction, dict[str, None]] = {}
        self._settings: dict[Correction, list[tuple[int, str]]] = {}
        self._in_line: dict[tuple[Correction, int], dict[str, None]] = {}

    def add(self, correction: Correction, value: str, line: int, *, lasts: bool = False) -> None:
        """Note one that the distance in this line has, with its value as it is to be shown.

        One that `lasts` is in those that follow too, until another does.
        """
        if not is_zero(value):
            self._values.setdefault(correction, {})[value] = None
        if lasts:
            self._settings.setdefault(correction, []).append((line, value))
        else:
            self._in_line.setdefault((correction, line), {})[value] = None

    def runs(self, file: str, pointings: Sequence[Pointing]) -> Iterator[Included]:
        """Those that concern the distance meter, for each run of distances that have the same."""
        if not (self._settings or self._in_line):
            return
        lines = sorted({p.line for p in pointings if p.line and (p.slope or p.horizontal)})
        for (prisms, ppms), run in groupby(lines, lambda at: (self._stated("prism", at), self._stated("ppm", at))):
            if prisms or ppms:
                numbers = list(run)
                yield Included(file, prisms, ppms, (numbers[0], numbers[-1]))

    def _stated(self, correction: Correction, line: int) -> tuple[str, ...]:
        settings = self._settings.get(correction, [])
        before = bisect_right(settings, line, key=itemgetter(0))
        return (settings[before - 1][1],) if before else tuple(self._in_line.get((correction, line), ()))

    def notes(self) -> list[Problem]:
        message = _("The recorded distances include these corrections, which are not applied again: {what}.")
        return _note(message, self._values)

    def scale_warnings(self) -> list[Problem]:
        """They hold only if the job has a coordinate system."""
        message = _(
            "The recorded distances include the scale factor {value}, and the coordinate system scales them "
            "again. Export them as measured, or compute without a coordinate system."
        )
        scales = self._values.get("scale")
        return [Problem(message.format(value=listing(scales, _MOST_LISTED)), "warning")] if scales else []


def lacking_notes(pointings: Sequence[Pointing]) -> list[Problem]:
    """On the prism constants and the ppm that are still to be applied."""
    ppms = [f"{value} ppm" for value in _lacking(pointings, "ppm")]
    return _lacking_note({"prism": _lacking(pointings, "prism"), "ppm": ppms})


def lacking_scale_notes(pointings: Sequence[Pointing]) -> tuple[list[Problem], list[Problem]]:
    """For a job in a plane, and for one whose coordinate system gives each line its own scale."""
    if not (scales := _lacking(pointings, "scale")):
        return [], []
    message = _("The file's scale factor {value} is not applied, since the coordinate system gives the scale.")
    return _lacking_note({"scale": scales}), [Problem(message.format(value=listing(scales, _MOST_LISTED)), "note")]


def _lacking(pointings: Sequence[Pointing], correction: Correction) -> list[str]:
    return list(dict.fromkeys(filter(None, map(attrgetter(correction), pointings))))


def _lacking_note(values: Mapping[Correction, Collection[str]]) -> list[Problem]:
    return _note(_("The recorded distances lack these corrections, so the reduction applies them: {what}."), values)


def _note(message: str, values: Mapping[Correction, Collection[str]]) -> list[Problem]:
    titles = correction_titles()
    found = [f"{titles[key]} {listing(values[key], _MOST_LISTED)}" for key in titles if values.get(key)]
    return [Problem(message.format(what="; ".join(found)), "note")] if found else []
