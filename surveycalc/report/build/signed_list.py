"""The coordinate list as a report prints it."""

from dataclasses import replace

import numpy as np

from surveycalc.i18n import _
from surveycalc.project.coordinates import CoordinateList
from surveycalc.report.build.overview import geographic_part, list_report
from surveycalc.report.build.point_columns import geographic_sigmas, point_sigmas
from surveycalc.report.model.tables import Column, Table, filled
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import Display

_AMPLE_FREEDOM = 30
"""With so many degrees of freedom, a 95 % interval is within 5 % of that of a known σ."""


def signed_list(listed: CoordinateList, display: Display) -> Table:
    """Coordinates go beyond the usual decimals only where most points are known to better than those."""
    table, usual = list_report(listed, display, geographic=False).tables[0], display.value(LENGTH)
    sigmas = listed.sigmas
    known = sigmas[~np.isnan(sigmas)]
    is_fine = len(known) > 0 and np.median(known) < usual.size / 10**usual.decimals
    length = display.fine if is_fine else usual
    axes = (*display.axis_titles, "z")
    columns = [replace(column, format=length) if column.title in axes else column for column in table.columns]
    if min(part.freedom for point in listed.points for part in point.parts) >= _AMPLE_FREEDOM:
        columns = [column for column in columns if column.title != "f"]
    return replace(table, columns=columns, sigmas=point_sigmas(sigmas, display.axis_titles))


def geographic_table(listed: CoordinateList, display: Display) -> Table:
    """It has no rows in a job with no coordinate system."""
    if listed.earth is None or not listed.points:
        return Table("", [])
    columns = filled(Column(_("Point"), [point.name for point in listed.points]), *geographic_part(listed, display))
    sigmas = listed.sigmas
    return Table(_("Geographic coordinates"), columns, sigmas=geographic_sigmas(sigmas))
