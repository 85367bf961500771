"""The rows of a table of GNSS baselines: Earth-centred vectors, each with its covariance or its σ."""

import math
import re
from collections.abc import Iterable
from statistics import median

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.cells import Row, is_blank, is_number
from surveycalc.formats.read.tables.column_units import unstated_sigma
from surveycalc.formats.read.tables.headers import COLUMNS, COMPONENTS, CORRELATIONS, COVARIANCES
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.rows.values import Values, check_cell
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.tasks.network.form import Baseline
from surveycalc.units.dimensions import LENGTH, NUMBER, UNITS
from surveycalc.units.reading import read, read_sigma, with_unit

_LARGEST_VARIANCE = 0.25
"""m². No baseline is worse than half a metre as a rule, so a column of larger variances is in mm²."""


def has_cofactors(table: Table, columns: Iterable[int]) -> bool:
    """Whether these entries of a matrix are headed Q. A covariance is σ₀² Q."""
    return any(table.header(column).text[:1] in ("Q", "q") for column in columns)


class BaselineRows:
    def __init__(self, values: Values, data: FieldData) -> None:
        self.values, self.data, self.table = values, data, values.table
        self.covariances = {key: values.columns[key] for key in COVARIANCES if key in values.columns}
        self.correlations = {key: values.columns[key] for key in CORRELATIONS if key in values.columns}
        self.square_metres = self._square_metres()
        self._sigma_unit = ""

    def read_caption(self, row: Row) -> bool:
        """No line between the baselines bears on them."""
        return False

    def lose(self, row: Row) -> None:
        """No baseline depends on another."""

    def read(self, row: Row) -> None:
        values = self.values
        start, end = values.text(row, "station"), values.text(row, "target")
        if not start or not end:
            raise InputError(_("A point is missing."))
        if start == end:
            raise InputError(_("It names the same point twice."))
        dx, dy, dz = (values.number(row, key) for key in COMPONENTS)
        if not (dx and dy and dz):
            raise InputError(_("A baseline needs all of dX, dY and dZ."))
        covariance = self._covariance(row)
        cxx, cxy, cxz, cyy, cyz, czz = (f"{entry:.12g}" for entry in covariance) if covariance else [""] * 6
        sigma = "" if covariance else self._sigma(row)
        used = values.is_used(row)
        self.data.baselines.append(
            Baseline(start, end, dx, dy, dz, sigma, cxx, cxy, cxz, cyy, cyz, czz, used, row.line)
        )

    def finish(self) -> None:
        """Each row stands for itself."""

    def _square_metres(self) -> float:
        """How many there are in the unit of the covariances."""
        if not self.covariances:
            return 1.0
        stated = {self.table.header(column).unit for column in self.covariances.values()} - {""}
        factor_column = self.values.columns.get("sigma0")
        if factor_column is not None:
            # A header such as M0 begins like the metre, so only a unit in brackets counts.
            stated.update(re.findall(r"[(\[](m|cm|mm)[)\]]", self.table.header(factor_column).text))
        if len(stated) > 1 or not stated <= {"m", "cm", "mm", "ft", "usft"}:
            raise InputError(_("The covariances must all be in one unit, such as m² or mm²."))
        lacks_factor = factor_column is None and has_cofactors(self.table, self.covariances.values())
        if stated and not lacks_factor:
            return UNITS[stated.pop()].value ** 2
        are_large = self._usual("cxx") * (self._usual("sigma0") ** 2 or 1) > _LARGEST_VARIANCE
        own = self.values.units["dx"] if self.values.units["dx"] in UNITS else "m"
        if not are_large and own == "m" and not lacks_factor:
            return 1.0
        likely = next(iter(stated), "mm" if are_large else "m")
        warning = _("The file does not give the unit of its covariances. They are read as {unit}.")
        if lacks_factor:
            warning = _("The cofactors have no column M0 or σ0 to scale them. They are read as covariances in {unit}.")
        choices = {unit: f"{unit}²" for unit in ("m", "cm", "mm", own, likely)}
        key, warning = self.table.key("covariance-unit"), warning.format(unit=choices[likely])
        return UNITS[self.data.guess(key, _("Covariances"), choices, likely, warning, self.table.line)].value ** 2

    def _usual(self, key: str) -> float:
        """The median of a column, or zero."""
        cells = self.table.sample(self.values.columns[key]) if key in self.values.columns else []
        return median([abs(_number(cell, key)) for cell in cells if is_number(cell)] or [0])

    def _covariance(self, row: Row) -> list[float]:
        """In the order of `COVARIANCES`, and in m². Empty where the row has none."""
        given = {key: _number(row.at(at), key) * self.square_metres for key, at in self.covariances.items()}
        if "sigma0" in self.values.columns and any(given.values()):
            factor = _number(row.at(self.values.columns["sigma0"]), "sigma0")
            if factor <= 0:
                raise InputError(_("Its cofactors need a σ₀ above zero."))
            given = {key: cofactor * factor**2 for key, cofactor in given.items()}
        for axis in "xyz":
            if not given.get(f"c{axis}{axis}") and (text := self.values.number(row, "s" + axis)):
                given[f"c{axis}{axis}"] = read_sigma(text, LENGTH).constant ** 2
        if not any(given.values()):
            return []
        if not all(given.get(key, 0) > 0 for key in ("cxx", "cyy", "czz")):
            raise InputError(_("It needs a variance or a σ above zero for each of X, Y and Z."))
        for key, column in self.correlations.items():
            first, second = key[1], key[2]
            if not given.get(f"c{first}{second}"):
                scale = math.sqrt(given[f"c{first}{first}"] * given[f"c{second}{second}"])
                given[f"c{first}{second}"] = _number(row.at(column), key) * scale
        xx, xy, xz, yy, yz, zz = entries = [given.get(key, 0.0) for key in COVARIANCES]
        minor = xx * yy - xy * xy
        if minor <= 0 or zz * minor - xx * yz * yz + 2 * xy * xz * yz - yy * xz * xz <= 0:
            raise InputError(_("Its covariance is not positive definite. Check the order of the columns."))
        return entries

    def _sigma(self, row: Row) -> str:
        column = self.values.columns.get("sigma")
        if column is None or is_blank(cell := row.at(column)):
            return ""
        check_cell(cell, "sigma")
        text = cell.removeprefix("±").strip()
        if with_unit(text, "m") != text:
            self._sigma_unit = self._sigma_unit or self._unit_of_sigma(column)
            text = with_unit(text, self._sigma_unit)
        try:
            return text if any(read_sigma(text, LENGTH)) else ""
        except InputError as error:
            raise InputError(f"σ: {error}") from None

    def _unit_of_sigma(self, column: int) -> str:
        stated, own = self.table.header(column).unit, self.values.units["dx"]
        if stated in UNITS:
            return stated
        return unstated_sigma(self.table, column, own if own in UNITS else "m", self.data)


def _number(cell: str, key: str) -> float:
    """Zero for an empty cell."""
    check_cell(cell, key)
    if is_blank(cell):
        return 0.0
    try:
        number = float(cell)
    except ValueError:
        try:
            number = read(cell, NUMBER).value
        except InputError as error:
            raise InputError(f"{_(COLUMNS[key])}: {error}") from None
    if not math.isfinite(number):
        raise InputError(f"{_(COLUMNS[key])}: {_('{text} is not a number.').format(text=quoted(cell))}")
    return number
