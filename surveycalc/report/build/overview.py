"""Every point of a project, in one table and on one map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.georeference import earth_of
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.point_columns import freedom_column, geographic_columns
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Column, Table, filled
from surveycalc.units.printing import METRES, MILLIMETRES, Display


def overview_of(
    computation: Computation, display: Display, indices: Sequence[int] | None = None, *, geographic: bool = True
) -> Report:
    """The points of the register, and those that these calculations give; by default, all.

    A point of the register that one of them adjusts stands once, as adjusted.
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
    marks, listed = [Mark.KNOWN] * len(known), {name: row for row, name in enumerate(known)}
    freedoms = [np.inf] * len(known)
    for outcome in computation.outcomes() if indices is None else map(computation.outcome, indices):
        estimated = outcome.result.freedoms()
        for name, (place, sigmas, new) in outcome.result.points().items():
            if adjusted := [
                i for i, axis in enumerate("yxz") if name in known and _replaces(computation, outcome, name, axis)
            ]:
                row = listed[name]
                for i in adjusted:
                    rows[row][i], rows[row][3 + i] = place[i], sigmas[i]
                sources[row], freedoms[row] = outcome.form.name, estimated.get(name, np.inf)
                continue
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
        *(geographic_columns(earth, values[:, :3], display) if earth and geographic and names else ()),
    )
    report = Report(_("Points"), problems, display)
    report.tables = [Table(_("All points"), columns, lambda row: (names[row],))] if names else []
    placed = np.flatnonzero(~np.isnan(values[:, :2]).any(axis=1))
    report.figure = Figure([names[i] for i in placed], values[placed, :2], np.array(marks, np.intp)[placed])
    return report


def _replaces(computation: Computation, outcome: Outcome, point: str, axis: str) -> bool:
    adjuster = computation.adjuster(point, axis)
    return adjuster is not None and adjuster.result is outcome.result
