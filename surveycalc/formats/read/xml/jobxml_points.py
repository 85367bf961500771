"""The coordinates in a JobXML file: which are control, and which follow from its pointings."""

import re
from collections import defaultdict
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.stored_values import checked, gap
from surveycalc.formats.read.xml.parsing import Element
from surveycalc.formats.read.xml.sights import Position, geographic_point, unless_zero, with_precision
from surveycalc.i18n import _
from surveycalc.tasks.base.form import Point

_FROM_POINTINGS = ("Resection", "ReflineSetup", "TraverseAdjusted")
_UNFIXED = re.compile(r"(?i)float|autonomous|code|waas|sbas|dgps|dgnss|differential|inertial")
_RANKS = {"Control": 0, "Check": 2}
"""Of several records of a name the controller takes the first of the best class. Other classes lie between these."""
_SAME_PLACE = 0.1
"""Metres. Two GNSS fixes of one mark are closer than this."""


class _Stored(NamedTuple):
    key: str
    classification: str
    position: Position


def grid_point(record: Element, element: str, name: str, code: str) -> Point | None:
    y, x, z = (record.number(f"{element}/{axis}") for axis in ("East", "North", "Elevation"))
    return checked(Point(name, y, x, z, code=code)) if y or x or z else None


class JobPoints:
    def __init__(self, data: FieldData) -> None:
        self.data = data
        self.deleted: set[str] = set()
        self.computed: set[str] = set()
        """The IDs of the records whose coordinates follow from pointings."""
        self.surveyed: set[str] = set()
        """The names of the resected stations, and of the targets other than backsights."""
        self._stored: defaultdict[str, list[_Stored]] = defaultdict(list)
        self._best: dict[str, _Stored] = {}
        self._without_grid: dict[str, int] = {}
        self._geographic: dict[str, Position] = {}
        """Positions in WGS 84, which serve where a name has none on the grid."""

    def listed(self, record: Element, method: str) -> None:
        """A point record with no pointing: keyed in, measured by GNSS, or computed."""
        name, stored = record.take("Name"), _stored(record, method)
        if method in _FROM_POINTINGS:
            self.computed.add(record.take("ID"))
            self.surveyed.add(name)
            self.data.ledger.leave(_("coordinates that follow from the pointings"), record.line)
        elif stored:
            self._stored[name].append(stored)
        else:
            self._without_grid.setdefault(name, record.line)
            if position := _in_wgs84(record, method):
                self._geographic.setdefault(name, position)

    def reduced(self, record: Element) -> None:
        """A point of `Reductions`: the controller's best coordinates for a name, and the ID of their record."""
        name = record.take("Name")
        if stored := _stored(record, ""):
            if name in self._best:
                self._stored[name].append(stored)
            else:
                self._best[name] = stored
        else:
            self._without_grid.setdefault(name, record.line)
            if (position := _in_wgs84(record, "")) and not self._is_dropped(record.take("ID")):
                self._geographic[name] = _reduced_to_mark(position, self._geographic.get(name))

    def control(self) -> list[Position]:
        found = {name: self._chosen(name) for name in {**self._stored, **self._best}}
        for name, line in self._without_grid.items():
            if name in found or name in self.surveyed:
                continue
            if name in self._geographic:
                found[name] = self._geographic[name]
            else:
                what = _("{point}, which has no grid coordinates").format(point=name)
                self.data.ledger.leave(what, line, "warning")
        return [position for position in found.values() if position]

    def _chosen(self, name: str) -> Position | None:
        stored = [item for item in self._stored[name] if item.classification != "Averaged" or name not in self.surveyed]
        best = self._best.get(name)
        chosen = min(stored, key=lambda item: _RANKS.get(item.classification, 1), default=None)
        if best and self._is_control(best, stored):
            chosen = next((item for item in stored if item.key == best.key), None if best.key else chosen) or best
            # `Reductions` is in the job's last coordinate system, and only the record has the precision.
            place = best.position.point
            point = replace(chosen.position.point, y=place.y, x=place.x, z=place.z)
            position = chosen.position._replace(point=point)
        elif chosen:
            position = chosen.position
        else:
            for item in filter(None, (best, *self._stored[name])):
                self.data.ledger.leave(_("coordinates that follow from the pointings"), item.position.line)
            return None
        for other in stored:
            if other is not chosen:
                far = gap(other.position.point, position.point, "yxz") > _SAME_PLACE
                what = _("another position of {point}").format(point=name)
                self.data.ledger.leave(what, other.position.line, "warning" if far else "note")
        return position

    def _is_dropped(self, key: str) -> bool:
        return bool(key) and (key in self.deleted or key in self.computed)

    def _is_control(self, best: _Stored, stored: list[_Stored]) -> bool:
        if self._is_dropped(best.key):
            return False
        if best.classification == "Control" or any(item.key == best.key for item in stored):
            return True
        return best.position.point.name not in self.surveyed


def _stored(record: Element, method: str) -> _Stored | None:
    name, code = record.take("Name"), record.take("Code")
    given, computed = (grid_point(record, element, name, code) for element in ("Grid", "ComputedGrid"))
    point = given or computed
    if not point:
        return None
    return _Stored(record.take("ID"), record.take("Classification"), _with_quality(point, record, method))


def _in_wgs84(record: Element, method: str) -> Position | None:
    """The height of a record that has an antenna is that of the antenna, and only `Reductions` has the mark's."""
    latitude, longitude = (record.number(f"WGS84/{key}") for key in ("Latitude", "Longitude"))
    height = "" if record.take("AntennaID") else record.number("WGS84/Height")
    point = geographic_point(record.take("Name"), latitude, longitude, height, record.take("Code"))
    return _with_quality(point, record, method)._replace(by_gnss=True) if point else None


def _reduced_to_mark(reduced: Position, recorded: Position | None) -> Position:
    """Only the record has the precision."""
    if not recorded:
        return reduced
    known = recorded.point
    return recorded._replace(point=replace(reduced.point, sy=known.sy, sx=known.sx, sz=known.sz))


def _with_quality(point: Point, record: Element, method: str) -> Position:
    sy, sx, sz = (unless_zero(record.number(f"QualityControl3/Sigma{axis}")) for axis in ("East", "North", "Elevation"))
    if sy and sx:
        point = replace(point, sy=f"{sy} m", sx=f"{sx} m", sz=sz and f"{sz} m")
    else:
        point = with_precision(point, record.number("Precision/Horizontal"), record.number("Precision/Vertical"))
    solution = record.take("SurveyMethod")
    # A base whose position came over the air is marked as a code solution, however well it is known.
    unfixed = solution if _UNFIXED.search(solution) and method != "FromBase" else ""
    by_gnss = bool(unfixed or point.sy) or method.startswith("Gps")
    return Position(point, record.line, by_gnss, unfixed)
