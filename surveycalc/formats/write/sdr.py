"""The coordinate list as Sokkia SDR33, in metres, north first."""

import math
from datetime import datetime

from surveycalc.formats.write.field_names import WIDTH, fitted, plain_ascii
from surveycalc.problems import Problem
from surveycalc.project.coordinates import CoordinateList

_UNITS = "113111"
"""Degrees, metres, millibars, Celsius, north before east, and angles to the right."""
_JOB_FLAGS = "121111"
"""Names of letters and digits, with heights, and no corrections."""
_START, _END = "\x02", "\x0300000"
"""They frame a transmission. The zeros stand in the place of a checksum."""
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_PADDED_NUMBER = 8
"""A name of this many digits is taken for a number that was filled with zeros."""


def write_sdr(listed: CoordinateList, job: str) -> tuple[bytes, list[Problem]]:
    points, problems = fitted(listed.points, _name, _field_text)
    now = datetime.now().astimezone()
    date = f"{now:%d}-{_MONTHS[now.month - 1]}-{now:%y %H:%M}"
    lines = [f"00NM{'SDR33 V04-04.02':<{WIDTH}}0000{date:<{WIDTH}}{_UNITS}"]
    lines.append(f"10NM{_field_text(job) or 'JOB':<{WIDTH}}{_JOB_FLAGS}")
    for point in points:
        y, x, z = ("" if math.isnan(value) else f"{value:.4f}" for value in point.place)
        if point.is_local:
            lines.append(f"13NMLOCAL {point.name}")
        lines.append(f"08KI{point.name:>{WIDTH}}{x:<{WIDTH}}{y:<{WIDTH}}{z:<{WIDTH}}{point.code:<{WIDTH}}")
    return "".join(line + "\r\n" for line in (_START, *lines, _END)).encode("ascii"), problems


def _field_text(text: str) -> str:
    return plain_ascii(text)[:WIDTH].strip()


def _name(name: str) -> str:
    text = _field_text(name) or "_"
    return str(int(text)) if len(text) == _PADDED_NUMBER and text.isdecimal() else text
