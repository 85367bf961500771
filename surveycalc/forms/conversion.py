"""The Transformation tab's form for converting points between coordinate systems."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from msgspec import structs

from surveycalc.forms.model.fields import LENGTH_SIGMA, TEXT, Field
from surveycalc.forms.model.layout import Command, Item
from surveycalc.forms.model.points import sigma_tip
from surveycalc.forms.model.tables import Cell, FixedTable, Heading, NamedRows, Scope, Spec
from surveycalc.geodesy.catalogue import JobMiddle
from surveycalc.geodesy.references import Reference, reference
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.coordinates import coordinate_list
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.project.whereabouts import Whereabouts
from surveycalc.report.build.transformation.converted import (
    coordinate_titles,
    decimal_angles,
    length_format,
    sigma_titles,
)
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.cogo.converting import (
    POSITION_FIELDS,
    SIGMA_FIELDS,
    Conversion,
    Converted,
    own_unit,
    read_coordinate,
)
from surveycalc.units.dimensions import ANGLE, DEGREE, LENGTH
from surveycalc.units.printing import Display, Format
from surveycalc.units.reading import with_unit

_SHOWN = {
    "grid": ("y", "x", "z"),
    "geographic": ("latitude", "longitude", "ellipsoidal_height", "z"),
    "ecef": POSITION_FIELDS["ecef"],
}
_ANGLES = POSITION_FIELDS["geographic"]


@dataclass(frozen=True)
class _Coordinate(Field):
    """A bare number stays bare, so that it follows the source system's unit when that is chosen later."""

    name: str = ""

    def number(self, stored: str, display: Display) -> tuple[float, Format]:
        assert self.unit
        value = read_coordinate(stored, self.name, self.unit.size)
        return value, self.unit.showing(value, 1)

    def show(self, stored: str | bool, display: Display) -> str:
        if not stored:
            return ""
        value, format = self.number(str(stored), display)
        return format.number(value)

    def with_stored_unit(self, stored: str) -> str:
        return stored

    def store(self, typed: str, display: Display) -> str:
        return " ".join(typed.split())


def conversion_items(scope: Scope, form: Conversion) -> list[Item]:
    path, source = scope.path("conversion"), _known(form.source)
    headings = [
        Heading(_("Code"), _("An EPSG code, a full name or a definition. EPSG:3794+8690 adds a height system.")),
        Heading(_("Coordinate system"), _("The system that this code stands for")),
    ]
    rows = {}
    for label, field in ((_("From system"), "source"), (_("To system"), "target")):
        system = _known(getattr(form, field))
        rows[label] = [Cell(TEXT, (*path, field)), Cell(hint=system.crs.name if system else "")]
    if form.epoch or _needs_epoch(scope):
        rows[_("Epoch")] = [Cell(TEXT, (*path, "epoch")), Cell(hint=_("The year of the coordinates, such as 2024.5"))]
    commands = (
        Command("choose-source", _("From…"), _("Find the system that the points are in")),
        Command("choose-target", _("To…"), _("Find the system to convert them to")),
        Command("take-points", _("Take from Points"), _("Copy the job's points into this list")),
    )
    # Whatever holds a value stays in sight, also after the source has changed.
    fields = dict.fromkeys(_SHOWN[source.kind if source else "grid"])
    fields |= {field: None for field in coordinate_titles() if any(getattr(point, field) for point in form.points)}
    sigmas = zip(sigma_titles(source), SIGMA_FIELDS, strict=True)
    specs = [
        Spec(_("Point"), ("name",), TEXT, _("The name of the point")),
        *(_coordinate(field, source) for field in fields),
        Spec(_("Code"), ("code",), TEXT, _("Any remark")),
        *(Spec(title, (field,), LENGTH_SIGMA, sigma_tip()) for title, field in sigmas),
    ]
    points = NamedRows(scope, (*path, "points"), Point(), specs)
    points.name = "converted"
    return [FixedTable(scope, "systems", headings, rows), commands, points]


def _known(text: str) -> Reference | None:
    with suppress(InputError):
        return reference(text) if text else None
    return None


def _needs_epoch(scope: Scope) -> bool:
    result = scope.outcome.result if scope.outcome else None
    return isinstance(result, Converted) and result.account.operation.epoch is not None


def _coordinate(field: str, source: Reference | None) -> Spec:
    title, tip = coordinate_titles(source)[field]
    if field in _ANGLES:
        format = replace(decimal_angles(source) if source else Format("°", DEGREE), decimals=9)
    else:
        size = own_unit(source, field) if source else 1.0
        format = replace(length_format(size), decimals=3)
        if source and not math.isclose(format.size, size):
            format = Format(source.unit_name if size == source.unit else source.height_unit_name, size)
    dimension = ANGLE if field in _ANGLES else LENGTH
    return Spec(title, (field,), _Coordinate("value", dimension, unit=format, name=field), tip)


def middle_of(form: Conversion, end: str) -> JobMiddle:
    """Where the points lie, for offering systems: as typed for the source, and on the globe for the target."""
    middle = Whereabouts.of(Project(points=tuple(map(_in_degrees, form.points)))).middle()
    if end == "source":
        return middle
    source = _known(form.source)
    if not (middle.on_grid and source and source.grid):
        return JobMiddle(on_globe=middle.on_globe)
    place = np.degrees(source.geographic(np.array([middle.on_grid]) * source.unit)).ravel()
    return JobMiddle(on_globe=(float(place[0]), float(place[1]))) if np.isfinite(place).all() else JobMiddle()


def _in_degrees(point: Point) -> Point:
    return structs.replace(point, latitude=with_unit(point.latitude, "°"), longitude=with_unit(point.longitude, "°"))


def with_job_points(computation: Computation, index: int) -> Project:
    """The job's points that the list lacks, added to it. With no source yet, that becomes the job's system."""
    project, path = computation.project, ("calculations", index, "conversion")
    form: Conversion = get(project, path)
    form = structs.replace(form, source=form.source or project.georeference.system)
    source = _known(form.source)
    is_grid = source is None or source.kind == "grid"
    points = _on_the_grid(computation, index) if is_grid else map(_in_metres, project.points)
    fields = POSITION_FIELDS[source.kind if source else "grid"]
    listed = {point.name for point in form.points}
    added = tuple(point for point in points if point.name not in listed and getattr(point, fields[0]))
    return put(project, path, structs.replace(form, points=form.points + added)) if added else project


def _in_metres(point: Point) -> Point:
    lengths = (field for field in coordinate_titles() if field not in _ANGLES)
    return structs.replace(point, **{field: with_unit(getattr(point, field), "m") for field in lengths})


def _on_the_grid(computation: Computation, index: int) -> list[Point]:
    """The coordinate list, less what this conversion gives to it."""
    others = [other for other in range(len(computation.project.calculations)) if other != index]
    points = []
    for listed in coordinate_list(computation, others).points:
        values = zip(("y", "x", "z", *SIGMA_FIELDS), listed.place + listed.sigmas, strict=True)
        texts = {field: f"{value:.4f} m" for field, value in values if not math.isnan(value)}
        points.append(structs.replace(Point(listed.name, code=listed.code), **texts))
    return points
