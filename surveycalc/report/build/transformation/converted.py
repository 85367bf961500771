"""Converted points, and how they were converted."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.formula import notation as n
from surveycalc.geodesy.conversion import accuracy_text
from surveycalc.geodesy.ellipsoid import local_axes
from surveycalc.geodesy.references import Reference
from surveycalc.i18n import N_, _
from surveycalc.problems import Problem
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.point_columns import geographic_sigmas
from surveycalc.report.build.sums import MOST_ITEMS, further_lines
from surveycalc.report.model.brief import Brief, Standing
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Block, Line, Step
from surveycalc.report.model.tables import Column, Table, filled
from surveycalc.tasks.cogo.converting import POSITION_FIELDS, Converted
from surveycalc.units.dimensions import DEGREE, GON, GRID_UNITS, LENGTH, UNITS
from surveycalc.units.printing import MILLIMETRES, Display, Format, significant

_DEGREES, _GONS = Format("°", DEGREE, 10), Format("gon", GON, 10)
"""The last digit is worth 0.01 mm."""
_SECOND_DECIMALS = 6


def coordinate_titles(system: Reference | None = None) -> dict[str, tuple[str, str]]:
    """The title and the tip of each field of a point."""
    is_turned = bool(system and system.grid and system.grid.south_oriented)
    return {
        "y": (_("y (W)"), _("Westing")) if is_turned else (_("y (E)"), _("Easting")),
        "x": (_("x (S)"), _("Southing")) if is_turned else (_("x (N)"), _("Northing")),
        "latitude": (_("Latitude"), _("North is positive")),
        "longitude": (_("Longitude"), _("East of the system's own prime meridian is positive")),
        "ecef_x": ("ECEF X", _("Earth-centred")),
        "ecef_y": ("ECEF Y", _("Earth-centred")),
        "ecef_z": ("ECEF Z", _("Earth-centred")),
        "ellipsoidal_height": (_("Ellipsoidal height"), _("Above the system's own ellipsoid, as GNSS gives it")),
        "z": ("z", _("The height above the geoid, or in the system of heights")),
    }


def sigma_titles(system: Reference | None) -> tuple[str, str, str]:
    """Off a grid, σx would pass for that of the Earth-centred X."""
    return ("σy", "σx", "σz") if system is None or system.grid else ("σE", "σN", "σH")


def length_format(size: float) -> Format:
    """In this unit, if it is one that can be read back. Any other gives way to metres."""
    units = (unit for unit in ("ft", "usft", *GRID_UNITS) if math.isclose(UNITS[unit].value, size, rel_tol=1e-10))
    unit = next(units, "m")
    return Format(unit, UNITS[unit].value, 4)


def decimal_angles(system: Reference) -> Format:
    return _GONS if math.isclose(system.unit, GON) else _DEGREES


def conversion_facts(result: Converted) -> list[tuple[str, str]]:
    request, operation = result.request, result.account.operation
    facts = [
        (_("From system"), request.source.title),
        (_("To system"), request.target.title),
        (_("Operation"), operation.name),
        (_("Stated accuracy"), accuracy_text(operation)),
        (_("Heights"), " ".join(result.account.heights)),
    ]
    if operation.epoch:
        facts.append((_("Epoch"), significant(request.epoch or operation.epoch)))
    for system in dict.fromkeys((request.source, request.target)):
        if system.kind == "geographic" and system.meridian:
            facts.append((_("Prime meridian"), f"{system.meridian_name}: {system.title}"))
    return facts


def point_table(result: Converted, angles: Format, sigma: Format = MILLIMETRES) -> Table:
    """The coordinates are in the unit of the system that they were converted to, whatever the job's is."""
    target, names, titles = result.request.target, result.coordinates.names, coordinate_titles(result.request.target)

    def column(field: str) -> Column:
        if field not in POSITION_FIELDS[target.kind]:
            format = length_format(target.height_unit)
        else:
            format = angles if target.kind == "geographic" else length_format(target.unit)
        return Column(titles[field][0], result.values[field], format, titles[field][1])

    tip = _("As it was given. The error of the operation comes on top of it.")
    columns = filled(
        Column(_("Point"), names),
        *map(column, result.values),
        *(Column(title, result.sigmas[:, i], sigma, tip) for i, title in enumerate(sigma_titles(target))),
        Column(_("Code"), result.codes, tip=_("Any remark")),
    )
    in_plan = np.fmin(result.sigmas[:, 0], result.sigmas[:, 1])
    sigmas = geographic_sigmas(result.sigmas) | dict.fromkeys(sigma_titles(target)[:2], in_plan)
    sigmas |= {titles[field][0]: in_plan for field in ("y", "x", "ecef_x", "ecef_y", "ecef_z")}
    sigmas |= dict.fromkeys(("z", titles["ellipsoidal_height"][0], sigma_titles(target)[2]), result.sigmas[:, 2])
    return Table(_("Converted points"), columns, lambda row: (names[row],), leads=names, sigmas=sigmas)


class ConversionReport(Report):
    method = N_(
        "PROJ converts the points, all by one operation: of those that can be used, the one that covers the most "
        "points, and then the most accurate. The accuracy is the one that its register states."
    )

    def __init__(self, title: str, problems: list[Problem], display: Display, result: Converted) -> None:
        super().__init__(title, problems, display)
        self.result = result

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        count = len(self.result.coordinates.names)
        return [(_("Points"), str(count)), (_("Stated accuracy"), accuracy_text(self.result.account.operation))]

    @cached_property
    def verdict(self) -> str:
        stated = _("Stated accuracy")
        facts = ((name, text.removesuffix(".")) for name, text in conversion_facts(self.result) if name != stated)
        return " ".join(f"{name}: {text}." for name, text in facts)

    def brief(self, outcome: Outcome) -> Brief:
        verdict = _("No common point checks the conversion. It is as good as its stated accuracy.")
        return Brief(Standing.UNCHECKED, verdict, conversion_facts(self.result), self.tables)

    @cached_property
    def tables(self) -> list[Table]:
        angles = decimal_angles(self.result.request.target)
        if angles == _DEGREES and self.display.angle.style == "dms":
            angles = replace(self.display.angle, decimals=_SECOND_DECIMALS)
        return [point_table(self.result, angles, self.display.small(LENGTH))]

    @cached_property
    def steps(self) -> list[Step]:
        """The arithmetic is PROJ's, so the working holds its steps and what they come to."""
        table, operation = self.tables[0], self.result.account.operation
        facts: list[Block] = [f"{name}: {text}" for name, text in conversion_facts(self.result)]
        parts = [part.strip() for leg in operation.legs for part in leg.definition.split(" step ")]
        pipeline: list[Block] = [part for part in parts if part != "proj=pipeline"]
        formats = [(column, column.format) for column in table.columns if isinstance(column.format, Format)]
        names = self.result.coordinates.names
        lines = [
            Line(n.SUBSCRIPT.fill(n.words(column.title + " "), n.words(name)), (), value, format)
            for row, name in enumerate(names[:MOST_ITEMS])
            for column, format in formats
            if column.title not in sigma_titles(self.result.request.target)
            and not math.isnan(value := float(column.values[row]))
        ]
        return [
            Step(1, _("Choose the operation"), facts),
            Step(2, _("Let PROJ take these steps"), pipeline),
            Step(3, _("Converted points"), [*lines, *further_lines(len(names) - MOST_ITEMS)], finds=("points",)),
        ]

    @cached_property
    def figure(self) -> Figure:
        target, (names, positions, _z, _ellipsoidal) = self.result.request.target, self.result.coordinates
        marks = np.full(len(names), Mark.NEW, np.intp)
        if target.grid and target.grid.south_oriented:
            return Figure(names, -positions, marks, axes="turned")
        if target.grid:
            return Figure(names, positions, marks, axes="compass")
        surface = target.to_ecef(positions, np.zeros(len(names)))
        middle = surface.mean(axis=0)
        east, north, _up = local_axes(*target.ellipsoid.from_ecef(middle)[:2])
        places = (surface - middle) @ np.column_stack([east, north])
        return Figure(names, places, marks, sketch=True, note=_("Seen from above, with north up"))
