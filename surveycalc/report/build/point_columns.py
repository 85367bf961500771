"""Columns that several tables of points share."""

from collections.abc import Sequence

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.earth import Earth
from surveycalc.i18n import _
from surveycalc.report.model.tables import Column
from surveycalc.tasks.base.siting import are_in_system
from surveycalc.units.printing import Display, Format

_ROUGH_RADIUS = 6.4e6
"""Metres: the Earth's, as well as a count of digits needs it."""


def ellipse_columns(ellipses: Floats, length: Format, display: Display) -> list[Column]:
    return [
        Column("a", ellipses[:, 0], length, _("Major semi-axis of the standard ellipse")),
        Column("b", ellipses[:, 1], length, _("Minor semi-axis of the standard ellipse")),
        Column("θ", ellipses[:, 2], display.axis, _("Bearing of the major axis, from +x towards +y")),
    ]


def freedom_column(freedoms: Sequence[float] | Floats) -> Column:
    tip = _("Degrees of freedom: the redundancy behind an estimated σ. Empty where σ is known")
    return Column("f", np.where(np.isfinite(freedoms), freedoms, np.nan), Format(decimals=1), tip)


def geographic_columns(earth: Earth, places: Floats, display: Display) -> list[Column]:
    found = earth.geographic(places)
    longitude, latitude, height = np.where(are_in_system(earth.system, places[:, :2], found[:2]), found, np.nan)
    datum = _("In the datum of the job's coordinate system")
    return [
        Column(_("Latitude"), latitude, display.geographic, datum),
        Column(_("Longitude"), longitude, display.geographic, datum),
        Column("h", height, display.fine, _("Ellipsoidal height")),
    ]


def point_sigmas(sigmas: Floats, axis_titles: tuple[str, str]) -> dict[str, Floats]:
    """For `Table.sigmas`, from a row of σy, σx and σz for each point. The two axes of a point share their digits."""
    in_plan = np.fmin(sigmas[:, 0], sigmas[:, 1])
    return dict.fromkeys((*axis_titles, "σy", "σx", "a", "b"), in_plan) | dict.fromkeys(("z", "σz"), sigmas[:, 2])


def geographic_sigmas(sigmas: Floats) -> dict[str, Floats]:
    angle = np.fmin(sigmas[:, 0], sigmas[:, 1]) / _ROUGH_RADIUS
    return {_("Latitude"): angle, _("Longitude"): angle, "h": sigmas[:, 2]}
