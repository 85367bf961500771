"""What `check` prints: the files as they were read, before anything is computed."""

import math
from collections.abc import Sequence

from surveycalc.adjustment.kinds import BY_KEY
from surveycalc.formats.json_entries import FORMAT, Json, observation_ends, problem_entry
from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.loading import Loaded
from surveycalc.formats.read.readers import Source
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.report.model.tables import Column, Table, filled
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.reduction import QUANTITIES
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import LENGTH, Dimension
from surveycalc.units.printing import Display
from surveycalc.units.reading import read_value

_AXES = dict.fromkeys(("y", "x", "z", "sy", "sx", "sz"), LENGTH)


def contents(sources: Sequence[Source], loaded: Loaded) -> Json:
    points: list[Point | NetworkPoint] = []
    pointings: list[Pointing] = []
    observations: list[Observation] | None = None
    for source in sources:
        if isinstance(data := source.content, FieldData):
            points += [item.point for item in data.points]
            pointings += data.pointings
            continue
        observations = observations or []
        points += data.points
        for form in data.calculations:
            if isinstance(form, Network):
                points += form.points
                observations += form.observations
            elif isinstance(form, FieldBook):
                pointings += form.pointings
    entry: Json = {"format": FORMAT, "points": [_numbers({"name": p.name}, p, _AXES) for p in dict.fromkeys(points)]}
    if pointings or observations is None:
        entry["pointings"] = [_numbers({"station": p.station, "target": p.target}, p, QUANTITIES) for p in pointings]
    if observations is not None:
        entry["observations"] = [_numbers(observation_ends(o), o, {"value": _dimension(o.kind)}) for o in observations]
    return entry | {"problems": [problem_entry(problem) for problem in loaded.problems]}


def _dimension(kind: str) -> Dimension:
    return BY_KEY[kind].dimension if kind in BY_KEY else LENGTH


def _numbers(entry: Json, item: object, fields: dict[str, Dimension]) -> Json:
    for field, dimension in fields.items():
        if text := getattr(item, field):
            try:
                entry[field] = read_value(text, dimension)
            except InputError:
                entry[field + "_text"] = text
    if code := getattr(item, "code", ""):
        entry["code"] = code
    return entry


def content_tables(entry: Json, display: Display) -> list[Table]:
    def column(rows: list[Json], title: str, key: str, dimension: Dimension | None = None) -> Column:
        if dimension is None:
            return Column(title, [row.get(key, "") for row in rows])
        return Column(title, [row.get(key, math.nan) for row in rows], display.value(dimension))

    points, pointings, observations = (entry.get(key, []) for key in ("points", "pointings", "observations"))
    titles = (
        _("Direction"),
        _("Zenith angle"),
        _("Slope distance"),
        _("Horizontal distance"),
        "i",
        "l",
        "Δh",
        _("Prism"),
        "ppm",
        _("Scale"),
    )
    formats = [display.value(_dimension(row["kind"])) for row in observations]
    tables = [
        Table(
            _("Pointings"),
            filled(
                column(pointings, _("Station"), "station"),
                column(pointings, _("Target"), "target"),
                *(column(pointings, title, *item) for title, item in zip(titles, QUANTITIES.items(), strict=True)),
                column(pointings, _("Code"), "code"),
            ),
        ),
        Table(
            _("Observations"),
            filled(
                Column(
                    _("Kind"),
                    [_(BY_KEY[row["kind"]].title) if row["kind"] in BY_KEY else row["kind"] for row in observations],
                ),
                column(observations, _("Station"), "from"),
                column(observations, _("Backsight"), "backsight"),
                column(observations, _("Target"), "to"),
                Column.mixed(_("Value"), [row.get("value", math.nan) for row in observations], formats),
            ),
        ),
        Table(
            _("Points"),
            filled(
                column(points, _("Point"), "name"),
                *(
                    column(points, title, axis, LENGTH)
                    for title, axis in zip((_("y (E)"), _("x (N)"), "z", "σy", "σx", "σz"), _AXES, strict=True)
                ),
                column(points, _("Code"), "code"),
            ),
        ),
    ]
    return [table for table in tables if len(table)]
