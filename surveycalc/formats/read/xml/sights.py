"""What JobXML and LandXML have in common: both list coordinates beside the pointings that they may follow from."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.stored_values import checked, in_degrees, metres
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_value


class Position(NamedTuple):
    point: Point
    line: int
    by_gnss: bool = False
    unfixed: str = ""
    """The file's word for a GNSS solution that is not fixed."""


class Shot(NamedTuple):
    pointing: Pointing
    computed: Position | None
    """Where the instrument puts the target."""


def hand_over(data: FieldData, control: Iterable[Position], shots: Iterable[Shot]) -> None:
    """Control comes first: a name that has it means that point throughout the file."""
    for point, line, by_gnss, unfixed in control:
        if by_gnss:
            data.add_gnss_point(point, line, unfixed)
        else:
            data.add_point(point, line, "keyed")
    for pointing, computed in shots:
        data.pointings.append(pointing)
        if computed:
            data.add_point(computed.point, computed.line, "computed")


def geographic_point(name: str, latitude: str, longitude: str, height: str, code: str) -> Point | None:
    """From decimal degrees. Exports write zeros where they have none."""
    if not (latitude and longitude) or not (float(latitude) or float(longitude)):
        return None
    return checked(
        Point(name, code=code, latitude=latitude + "°", longitude=longitude + "°", ellipsoidal_height=height)
    )


def missing(kind: str, key: str) -> str:
    return _("It refers to {kind} {name}, which is missing or cannot be read.").format(kind=kind, name=quoted(key))


def with_precision(point: Point, horizontal: str, vertical: str) -> Point:
    """A receiver's horizontal precision is √(σy² + σx²), which is shared out equally."""
    plane, height = (metres(text) for text in (horizontal, vertical))
    each = f"{plane / math.sqrt(2):.5f} m" if plane > 0 and point.has("y") else ""
    return replace(point, sy=each, sx=each, sz=f"{height:.5f} m" if height > 0 and (point.z or point.latitude) else "")


def from_second_face(pointing: Pointing) -> Pointing:
    """The reduction tells the face by the zenith angle, so a direction that has none is turned here."""
    if pointing.zenith or not pointing.direction:
        return pointing
    return replace(pointing, direction=in_degrees(read_value(pointing.direction, ANGLE) + math.pi))


def with_offsets(pointing: Pointing, right: float, out: float, up: float) -> Pointing:
    """The pointing to a place that lies so many metres from the prism, as seen from the station.

    Its distance lacks the prism constant and the ppm as before, so that the reduction applies them once.
    """
    if not (pointing.direction and pointing.zenith and pointing.slope):
        raise InputError(_("An offset needs a direction, a zenith angle and a slope distance."))
    direction, zenith = read_value(pointing.direction, ANGLE), read_value(pointing.zenith, ANGLE)
    prism, stretch = metres(pointing.prism), 1 + float(pointing.ppm or 0) * 1e-6
    slope = read_value(pointing.slope, LENGTH) * stretch + prism
    along, rise = slope * abs(math.sin(zenith)) + out, slope * math.cos(zenith) + up
    flat = math.hypot(along, right)
    face = -1 if zenith > math.pi else 1
    return replace(
        pointing,
        direction=in_degrees(direction + math.atan2(right, along)),
        zenith=in_degrees(face * math.atan2(flat, rise)),
        slope=f"{(math.hypot(flat, rise) - prism) / stretch:.6f}",
    )


def unless_zero(number: str) -> str:
    return number if number and float(number) else ""


def scale_text(factor: float) -> str:
    return "" if round(factor, 10) == 1 else f"{factor:.10f}".rstrip("0")
