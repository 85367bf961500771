"""LandXML's `Units`, and its numbers as the project stores them."""

import math
import re
from collections.abc import Sequence
from statistics import median

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.options import ANGLE_UNITS
from surveycalc.formats.read.stored_values import SHOWN_AS, with_length_unit
from surveycalc.formats.read.xml.parsing import Element, plain_number
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, quoted

_LENGTHS = {
    "meter": "m", "millimeter": "mm", "centimeter": "cm", "kilometer": "km", "foot": "ft", "USSurveyFoot": "usft",
    "inch": "ft", "mile": "ft",
}  # fmt: skip
_FEET_IN = {"inch": 1 / 12, "mile": 5280}
_ANGLES = {"radians": "rad", "grads": "gon", "decimal degrees": "deg", "decimal dd.mm.ss": "dms"}
_FULL_TURN = math.tau + 1e-3
"""With room for rounding. A larger angle is not in radians."""
_DOTTED = re.compile(r"(-?[0-9]+\.[0-9]{2})\.([0-9]{2})\.?([0-9]*)")


class Units:
    def __init__(self, data: FieldData, stated: Element | None, observations: Sequence[Element]) -> None:
        self.data, self.line = data, stated.line if stated else None
        settings = stated.take_all() if stated else {}
        linear = settings.get("linearUnit", "")
        known = next((name for name in _LENGTHS if name.lower() == linear.lower()), "")
        if linear and not known:
            message = _("{key} cannot be {text}. It is one of: {allowed}.")
            text = message.format(key="linearUnit", text=quoted(linear), allowed=", ".join(_LENGTHS))
            raise InputError(Problem(text, line=self.line))
        self._length, self._factor = _LENGTHS.get(known) or data.guess_length_unit(self.line), _FEET_IN.get(known)
        elevation = settings.get("elevationUnit", "")
        if elevation and self._length not in {"meter": ("m",), "feet": ("ft", "usft")}.get(elevation, ()):
            data.ledger.leave(_("field {key}").format(key=f"elevationUnit {elevation}"), self.line, "warning")

        angular = settings.get("angularUnit", "radians" if stated else "").lower()
        self._angle = self._angle_unit(angular, "angularUnit" in settings, observations)
        self._direction = _ANGLES.get(settings.get("directionUnit", "").lower(), "")
        self.has_decimal_latitudes = settings.get("latLongAngularUnit", "decimal degrees") == "decimal degrees"
        data.angles = SHOWN_AS.get(self._angle)

    def _angle_unit(self, name: str, stated: bool, observations: Sequence[Element]) -> str:
        """The schema's default is radians, which holds as long as the values allow it."""
        if stated and name in _ANGLES:
            return ANGLE_UNITS[_ANGLES[name]]
        zeniths, directions = (_peek(observations, key) for key in ("zenithAngle", "horizAngle"))
        if max(zeniths + directions, default=0) > _FULL_TURN:
            in_gon = max(zeniths + directions) > 360 or (zeniths and 95 < median(zeniths) < 180)
            in_degrees = "degree" in name
            return self.data.guess_angle_unit("gon" if in_gon and not in_degrees else "deg", self.line)
        if name in _ANGLES or not (zeniths or directions):
            return "rad"
        return self.data.guess_angle_unit("rad", self.line)

    def length(self, text: str) -> str:
        number = plain_number(text)
        if number and self._factor:
            number = f"{float(number) * self._factor:.7f}"
        return with_length_unit(number, self._length)

    def distance(self, text: str) -> str:
        """Instruments record zero for one that they did not measure."""
        return self.length(text) if float(plain_number(text) or 0) else ""

    def angle(self, text: str) -> str:
        return _with_unit(text, self._angle)

    def azimuth(self, text: str) -> str:
        """Azimuths have a unit of their own, whose default is radians even where that of angles is another."""
        if not text.strip("+-0."):
            return text and "0°"
        if self._direction:
            return _with_unit(text, ANGLE_UNITS[self._direction])
        too_large = not _DOTTED.fullmatch(text) and abs(float(plain_number(text) or 0)) > _FULL_TURN
        if self._angle == "rad" and not too_large:
            return _with_unit(text, "rad")
        choices = {"rad": "rad", "gon": _("gon"), "deg": _("decimal degrees"), "dms": _("packed DDD.MMSS")}
        likely = next((key for key in ("gon", "dms") if key == self._angle), "deg") if too_large else "rad"
        warning = _("The file does not give the unit of its azimuths. They are read as {unit}.")
        warning = warning.format(unit=choices[likely])
        return _with_unit(
            text, ANGLE_UNITS[self.data.guess("azimuth-unit", _("Azimuths"), choices, likely, warning, self.line)]
        )


def _with_unit(text: str, unit: str) -> str:
    if unit == "dms" and (parts := _DOTTED.fullmatch(text)):
        text = "".join(parts.groups())
    number = plain_number(text)
    if not number or unit == "°":
        return number and number + unit
    if unit == "dms":
        whole, _point, decimals = number.partition(".")
        number = f"{whole}.{decimals:0<4}"
    return f"{number} {unit}"


def _peek(observations: Sequence[Element], key: str) -> list[float]:
    """The sizes of the values, to tell their unit by. Each is taken later, with its observation."""
    texts = (observation.fields.get(key, "") for observation in observations)
    return [abs(float(text)) for text in texts if re.fullmatch(r"-?[0-9]+\.?[0-9]*", text)]
