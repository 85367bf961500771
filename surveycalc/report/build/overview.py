"""Every point of a project, in one table and on one map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.earth import Earth
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.georeference import earth_of
from surveycalc.report.build.point_columns import freedom_column
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Column, Table, filled
from surveycalc.tasks.base.siting import are_in_system
from surveycalc.units.printing import METRES, MILLIMETRES, Display


def overview_of(
    computation: Computation, display: Display, indices: Sequence[int] | None = None, *, geographic: bool = True
) -> Report:
    """The points of the register, and those that these calculations give; by default, all.

    In a coordinate system they have their latitude, longitude and ellipsoidal height too, if `geographic`.
    """
    known, problems = computation.register.survey()
    try:
        earth = earth_of(computation.project.georeference)
    except InputError as error:
        earth, problems = None, [*error.problems, *problems]
    names, sources = list(known), [_("Register")] * len(known)
    rows = [
        [point[axis].value if axis in point else np.nan for axis in "yxz"]
        + [(point[axis].sigma or np.nan) if axis in point else np.nan for axis in "yxz"]
        for point in known.values()
    ]
    marks = [Mark.KNOWN] * len(known)
    freedoms = [np.inf] * len(known)
    for outcome in computation.outcomes() if indices is None else map(computation.outcome, indices):
        estimated = outcome.result.freedoms()
        for name, (place, sigmas, new) in outcome.result.points().items():
            names.append(name)
            freedoms.append(estimated.get(name, np.inf))
            sources.append(outcome.form.name)
            rows.append([*place, *sigmas])
            marks.append(Mark.NEW if new else Mark.KNOWN)
    values = np.array(rows, float).reshape(-1, 6)
    length = replace(METRES, decimals=4)
    columns = filled(
        Column(_("Point"), names),
        *(Column(title, values[:, i], length) for i, title in enumerate((*display.axis_titles, "z"))),
        *(Column(title, values[:, 3 + i], MILLIMETRES) for i, title in enumerate(("σy", "σx", "σz"))),
        freedom_column(freedoms),
        Column(_("Source"), sources),
        *(_geographic_columns(earth, values[:, :3], display) if earth and geographic and names else ()),
    )
    report = Report(_("Points"), problems, display)
    report.tables = [Table(_("All points"), columns, lambda row: (names[row],))] if names else []
    placed = np.flatnonzero(~np.isnan(values[:, :2]).any(axis=1))
    report.figure = Figure([names[i] for i in placed], values[placed, :2], np.array(marks, np.intp)[placed])
    return report


def _geographic_columns(earth: Earth, places: Floats, display: Display) -> list[Column]:
    meant = np.where(are_in_system(earth.system, places[:, :2])[:, None], places, np.nan)
    longitude, latitude, height = earth.geographic(meant)
    datum = _("In the datum of the job's coordinate system")
    return [
        Column(_("Latitude"), latitude, display.geographic, datum),
        Column(_("Longitude"), longitude, display.geographic, datum),
        Column("h", height, replace(METRES, decimals=4), _("Ellipsoidal height")),
    ]
