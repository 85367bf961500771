"""Make each name of an instrument's file stand for one point, and tell its control from what it computed."""

from collections.abc import Collection, Iterator
from itertools import count

from msgspec.structs import replace

from surveycalc.formats.read.field_data import BEARINGS, FieldData, Listed
from surveycalc.formats.read.job import own_control
from surveycalc.formats.read.stored_values import gap
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing

_SAME_CONTROL, SAME_SHOT = 0.002, 0.25
"""Metres within which two records of a name are one point."""


class InstrumentFile:
    """One instrument file, with each name made to stand for one point."""

    def __init__(self, data: FieldData, same: dict[str, str], file: str, known: Collection[str]) -> None:
        """`known` holds the names of the register."""
        self.file, self.same, self.entry = file, same, data.name
        self._merged = data.merged
        self.backsights: list[Pointing] = []
        """Those that count only if the register has their point."""
        self.control: dict[str, Listed] = {}
        self.pointings: list[Pointing] = []
        self.aliases: dict[str, str] = {}
        self._places: dict[str, Point] = {}
        self._taken = {name for p in data.pointings for name in (p.station, p.target)} | {
            item.point.name for item in data.points
        }
        self._numbers: dict[str, Iterator[int]] = {}
        self._sighted: set[str] = set()
        self.renamed: list[Listed] = []
        self.corrected: list[Listed] = []
        """Control that comes again at its place, with another height."""
        self.unused: list[Listed] = []
        """Coordinates that follow from the pointings, and are computed again."""
        self._stations: dict[tuple[str, str], str] = {}
        waiting = [item for item in reversed(data.points) if item.role != "free"]
        for before, pointing in enumerate([*data.pointings, None]):
            while waiting and _comes_before(waiting[-1], before):
                self._record(waiting.pop())
            if pointing:
                station = self._stations.setdefault((pointing.station, pointing.setup), self.name(pointing.station))
                self._sighted.add(target := self.name(pointing.target))
                same_names = (station, target) == (pointing.station, pointing.target)
                self.pointings.append(pointing if same_names else replace(pointing, station=station, target=target))
        self._add_backsights(data.backsights, known)
        # An orientation from the file is as good as its station's coordinates: it counts where those are control.
        placed = [
            replace(o, station=self._stations[key])
            for o in data.orientations
            if (key := (o.station, o.setup)) in self._stations
        ]
        self.orientations = [
            o
            for o in placed
            if o.station in self.control or o.station == self.pointings[0].station or o.setup == BEARINGS
        ]

    def remarks(self) -> Iterator[Problem]:
        moved = _("These names come again at another place, so the later points have a suffix such as _2: {names}.")
        raised = _("These points come again with another height, and the later one is used: {names}.")
        for message, items in ((moved, self.renamed), (raised, self.corrected)):
            if items:
                text = message.format(names=listing(item.point.name for item in items))
                yield Problem(text, "warning", file=self.file, line=items[0].line)
        if self.unused:
            message = _("Coordinates that follow from the pointings are not used, and are computed again: {names}.")
            text = message.format(names=listing(item.point.name for item in self.unused))
            yield Problem(text, "note", file=self.file, line=self.unused[0].line)

    def yielding_control(self) -> list[Listed]:
        """What yields to a list, as GNSS points do not."""
        return [item for item in self.control.values() if item.origin != "gnss"]

    def notes_when_tied(self, listed: Collection[str]) -> Iterator[Problem]:
        """Its bearings belong to its own coordinates, which may be local, so both give way to the `listed` points."""
        oriented = {(p.station, p.setup) for p in self.pointings if p.target in listed}
        if loose := [o.station for o in self.orientations if (o.station, o.setup) not in oriented]:
            yield Problem(own_control.bearings_set_aside(loose), "note", file=self.file)
        if control := self.yielding_control():
            text = own_control.coordinates_set_aside(item.point.name for item in control)
            yield Problem(text, "note", file=self.file, line=control[0].line)

    def name(self, recorded: str) -> str:
        return self.aliases.get(recorded) or self.same.get(recorded, recorded)

    def _record(self, item: Listed) -> None:
        """Coordinates are control if they were typed in, or came before any sight to their point."""
        recorded = item.point.name
        name = self.name(recorded)
        if item.origin == "gnss":
            self._places.setdefault(name, item.point)
            self.control.setdefault(name, item)
            return
        control = item.origin == "keyed" or (item.origin == "stated" and name not in self._sighted)
        earlier = self._places.get(name)
        moved = earlier and gap(earlier, item.point) > (_SAME_CONTROL if control else SAME_SHOT)
        if (
            moved
            and recorded not in self.same
            and (control or (item.origin == "computed" and name not in self.control and name not in self._merged))
        ):
            numbers = self._numbers.setdefault(recorded, count(2))
            name = self.aliases[recorded] = next(n for i in numbers if (n := f"{recorded}_{i}") not in self._taken)
            self._taken.add(name)
            self.renamed.append(item)
        self._places.setdefault(name, item.point)
        before = self.control.get(name)
        if not control or recorded in self.same:
            self.unused.append(item)
        elif not before or before.origin != "gnss":
            if before and gap(before.point, item.point, "z") > _SAME_CONTROL:
                self.corrected.append(item)
            self.control[name] = item._replace(
                point=_completed(replace(item.point, name=name), before and before.point)
            )

    def _add_backsights(self, backsights: list[Pointing], known: Collection[str]) -> None:
        """A circle that was set on a backsight is a direction to it, unless a real one follows."""
        seen = {(p.station, p.setup, p.target) for p in self.pointings if p.direction}
        named = self._sighted | self.control.keys() | set(self._stations.values())
        for back in backsights:
            station, target = self._stations.get((back.station, back.setup)), self.name(back.target)
            if station and (station, back.setup, target) not in seen:
                if target in named or target in known:
                    self.pointings.append(replace(back, station=station, target=target))
                if target not in named:
                    self.backsights.append(replace(back, station=station, target=target))


def _comes_before(item: Listed, pointing: int) -> bool:
    """Coordinates that were computed from a pointing come before it, since they may give its target another name."""
    return item.after <= (pointing + 1 if item.origin == "computed" else pointing)


def _completed(point: Point, other: Point | None) -> Point:
    gaps = {key: getattr(other, key) for key in own_control.VALUES if other and not getattr(point, key)}
    return replace(point, **gaps)
