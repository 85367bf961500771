"""The rows of a point list."""

import re

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.cells import Row, plain_numbers
from surveycalc.formats.read.tables.values import Values
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing, quoted
from surveycalc.tasks.base.form import Point

_NUMBERS = ("y", "x", "z", "sy", "sx", "sz")
_ZERO = re.compile(r"-?0(?:\.0*)?(?: \w+)?")
_FAR_FROM_ZERO = 10
"""In the unit of the column."""


class PointRows:
    def __init__(self, values: Values, data: FieldData) -> None:
        self.values, self.data = values, data
        self.numbers = [key for key in _NUMBERS if key in values.columns]
        self.at_zero: dict[str, int] = {}
        if "name" not in values.columns:
            message = _("No column holds the names, so each point is named by the number of its line.")
            data.report(message, values.table.line, "warning")

    def read_caption(self, row: Row) -> bool:
        """No line between the points bears on them."""
        return False

    def lose(self, row: Row) -> None:
        """No point depends on another."""

    def read(self, row: Row) -> None:
        values = self.values
        name = values.text(row, "name") if "name" in values.columns else str(row.line)
        numbers = {key: values.number(row, key) for key in self.numbers}
        point = replace(Point(name, code=values.text(row, "code")), **numbers)
        if not (point.y or point.x or point.z):
            raise InputError(_("{point} has no coordinates yet.").format(point=quoted(name)))
        self.data.add_point(point, row.line)
        if _ZERO.fullmatch(point.z):
            self.at_zero.setdefault(name, row.line)

    def finish(self) -> None:
        if not self.at_zero:
            return
        heights = plain_numbers(self.values.table.sample(self.values.columns["z"]))
        if min((abs(height) for height in heights if height), default=0) > _FAR_FROM_ZERO:
            message = _("These heights are exactly 0, far from all others, and may stand for none: {names}.")
            self.data.report(message.format(names=listing(self.at_zero)), min(self.at_zero.values()), "warning")
