"""The coordinates in a LandXML file: their names, which are control, and which follow from the pointings."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

from msgspec.structs import replace

from surveycalc.formats.read.stored_values import checked, gap
from surveycalc.formats.read.xml.landxml_document import Document
from surveycalc.formats.read.xml.landxml_units import Units
from surveycalc.formats.read.xml.parsing import TEXT, Element
from surveycalc.formats.read.xml.sights import Position, geographic_point, missing, with_precision
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing, quoted
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.reading import with_unit

Standing = Literal["control", "unmarked", "station", "measured"]
"""What the file says of a position, best first. A setup has a `station`, whether that was known or resected."""
LOCAL_GROUP = "Local points"
"""The name of the `CgPoints` that this program writes for points that are not tied to control."""
_CONTROL = {"control point", "user entered point", "control", "reference", "monument"}
_MEASURED = {"measured", "calculated", "staked out", "sideshot", "traverse", "averaged"}
_UNFIXED = re.compile(r"(?i)float|code|nav|waas")
_SAME_PLACE = 0.002
_LONGEST_CHAIN = 20
"""Of references from point to point. A longer one runs in a circle."""


class _Marked(NamedTuple):
    position: Position
    standing: Standing


class Points:
    def __init__(self, document: Document, units: Units) -> None:
        self.document, self.units, self.data = document, units, document.data
        self.backsights: set[str] = set()
        self._found: list[_Marked] = []
        self._elements: dict[str, Element] = {}
        self._names: dict[str, str] = {}
        """The surveyor's name for each `CgPoint` whose own name is only a key."""
        self._extensions = {element.take("uniqueID"): element for element in document.kinds["HeXML Point"]}
        for element in document.kinds["CgPoint"]:
            key = element.take("name")
            self._elements.setdefault(key, element)
            # Leica numbers the records of a point, as in 12@3, and has its name in oID.
            if "oID" in element and (document.from_leica or "@" in key):
                self._names[key] = element.take("oID") or key

    def name(self, element: Element, path: str, stated: str = "") -> str:
        """That of an element's point, which has it as a name, as a reference, or failing those as a description."""
        own, reference = stated or element.take(f"{path}/name"), element.take(f"{path}/pntRef")
        if own and reference in self._elements and own not in self._elements:
            self._names.setdefault(reference, own)
        key = own or reference or element.take(f"{path}/desc")
        return self._names.get(key, key)

    def code(self, element: Element, name: str) -> str:
        """That of an observation's target."""
        code = element.take("TargetPoint/code") or element.take("Feature/attrib1")
        if not code and (description := element.take("TargetPoint/desc")) != name:
            code = description
        key = element.take("TargetPoint/pntRef") or name
        return code or (self._code(key, self._elements[key]) if key in self._elements else "")

    def _code(self, key: str, element: Element) -> str:
        extension = self._extensions.get(key)
        return element.take("code") or (extension and extension.take("PointCode/code")) or element.take("desc")

    def position(self, element: Element, path: str, name: str, code: str = "") -> Position | None:
        """The coordinates that stand in the element itself: north, east, and perhaps the height."""
        text = element.take(path or TEXT)
        if not text:
            return None
        words = text.split()
        if len(words) not in (2, 3):
            raise InputError(_("{text} is not north, east and height.").format(text=quoted(text)))
        x, y, z = (self.units.length(word) for word in (*words, "")[:3])
        prefix = path and path + "/"
        sy, sx, sz = (
            with_unit(self.units.distance(element.take(f"{prefix}{axis}StdError")), "m")
            for axis in ("easting", "northing", "elevation")
        )
        return Position(checked(Point(name, y, x, z, sy, sx, sz, code=code)), element.line)

    def add(self, position: Position | None, standing: Standing) -> None:
        if position:
            self._found.append(_Marked(position, standing))

    def listed(self, element: Element) -> None:
        """A `CgPoint`. One with no coordinates refers to another, under a name of its own or as a member of a group."""
        key, source = element.take("name"), element
        for _step in range(_LONGEST_CHAIN):
            if TEXT in source or "pntRef" not in source:
                break
            reference = source.take("pntRef")
            if reference not in self._elements:
                raise InputError(missing("CgPoint", reference))
            source = self._elements[reference]
        if source is not element and key in ("", source.take("name")):
            element.take_all()
            return
        name = self._names.get(key, key) or element.take("oID") or element.take("desc")
        position = self.position(source, "", name, self._code(key, element))
        position = position or self._geographic(source, name, self._code(key, element))
        if not position:
            what = _("{point}, which has no grid coordinates").format(point=name)
            self.data.ledger.leave(what, element.line, "warning")
            return
        if (group := element.enclosing("CgPoints")) and group.fields.get("name") == LOCAL_GROUP:
            self.data.mark_local(name, element.line)
        roles = {element.take("role"), element.take("pntSurv")}
        if extension := self._extensions.get(key):
            roles.add(extension.take("class").lower())
            if re.search("(?i)GPS|GNSS", solution := extension.take("subclass")):
                roles.add("control")
                precision = extension.take("PointQuality/CQPos"), extension.take("PointQuality/CQHeight")
                position = self._by_gnss(position, *precision, solution)
        if roles & _CONTROL:
            self.add(position, "control")
        else:
            self.add(position, "measured" if roles & _MEASURED else "unmarked")

    def _geographic(self, element: Element, name: str, code: str) -> Position | None:
        if not self.units.has_decimal_latitudes:
            return None
        height = self.units.length(element.take("ellipsoidHeight"))
        point = geographic_point(name, element.number("latitude"), element.number("longitude"), height, code)
        return Position(point, element.line) if point else None

    def gnss(self, element: Element) -> None:
        """A `GPSPosition` or `GPSVector`, of which the grid coordinates of the target are used."""
        name = self.name(element, "TargetPoint")
        position = self.position(element, "TargetPoint", name, self.code(element, name))
        listed = self._elements.get(element.take("TargetPoint/pntRef") or element.take("pntRef") or name)
        if not position and listed:
            key = listed.take("name")
            position = self.position(listed, "", name or self._names.get(key, key), self._code(key, listed))
        if not position:
            element.used = False
            return
        precision = element.take("horizontalPrecision"), element.take("verticalPrecision")
        self.add(self._by_gnss(position, *precision, element.take("GPSQCInfoLevel1/GPSSolnType")), "control")
        self.document.drop(element, _("details in {kind}").format(kind=element.kind))

    def _by_gnss(self, position: Position, horizontal: str, vertical: str, solution: str) -> Position:
        point = position.point
        if not point.sy:
            point = with_precision(point, self.units.length(horizontal), self.units.length(vertical))
        return Position(point, position.line, by_gnss=True, unfixed=solution if _UNFIXED.search(solution) else "")

    def control(self, pointings: Sequence[Pointing]) -> list[Position]:
        """One position for each name that does not follow from these pointings, unless its records disagree."""
        computed = self._computed(pointings)
        by_name: dict[str, list[Position]] = {}
        for position, standing in sorted(self._found, key=lambda item: get_args(Standing).index(item.standing)):
            point = position.point
            if point.name in computed or (standing == "measured" and point.name in by_name):
                self.data.ledger.leave(_("coordinates that follow from the pointings"), position.line)
                continue
            earlier = by_name.setdefault(point.name, [])
            if not earlier or (not pointings and gap(earlier[0].point, point, "yxz") > _SAME_PLACE):
                earlier.append(position)
            elif gap(earlier[0].point, point, "yxz") > _SAME_PLACE:
                self.data.ledger.leave(
                    _("another position of {point}").format(point=point.name), position.line, "warning"
                )
            else:
                earlier[0] = _completed(earlier[0], position)
        return [position for positions in by_name.values() for position in positions]

    def _computed(self, pointings: Sequence[Pointing]) -> set[str]:
        standings: dict[str, set[Standing]] = {}
        for position, standing in self._found:
            standings.setdefault(position.point.name, set()).add(standing)
        known = {name for name, marks in standings.items() if "control" in marks}
        new: set[str] = set()
        starts: set[str] = set()
        known_targets: dict[str, set[str]] = {}
        for p in pointings:
            if p.station not in new:
                starts.add(p.station)
            if p.target in known:
                known_targets.setdefault(p.station, set()).add(p.target)
            elif p.target not in starts and p.target in self.backsights and p.target not in new:
                starts.add(p.target)
            elif p.target not in starts and p.direction and (p.slope or p.horizontal):
                new.add(p.target)
        resected = {name for name in starts - known if len(known_targets.get(name, ())) > 1}
        computed = {name for name in new | resected if "unmarked" not in standings.get(name, ())}
        if doubtful := [name for name in standings if name in new and name not in computed]:
            choices = {"control": _("Hold them fixed"), "computed": _("Compute them from the pointings")}
            message = _("{points}: the file has both coordinates and pointings. The coordinates are held fixed.")
            message = message.format(points=listing(doubtful))
            if (
                self.data.guess("sighted-points", _("Sighted points"), choices, "control", message, None, "note")
                != "control"
            ):
                computed.update(doubtful)
        return computed


def _completed(first: Position, other: Position) -> Position:
    """Two records of one place, of which the second may have the height, the precision or the code."""
    gaps = {key: getattr(other.point, key) for key in ("z", "sy", "sx", "sz", "code") if not getattr(first.point, key)}
    point = replace(first.point, **gaps)
    return Position(point, first.line, first.by_gnss or other.by_gnss, first.unfixed or other.unfixed)
