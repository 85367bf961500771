"""Columns that several tables of points share."""

from surveycalc.arrays import Floats
from surveycalc.i18n import _
from surveycalc.report.model.tables import Column
from surveycalc.units.printing import Display, Format


def ellipse_columns(ellipses: Floats, length: Format, display: Display) -> list[Column]:
    return [
        Column("a", ellipses[:, 0], length, _("Major semi-axis of the standard ellipse")),
        Column("b", ellipses[:, 1], length, _("Minor semi-axis of the standard ellipse")),
        Column("θ", ellipses[:, 2], display.axis, _("Bearing of the major axis, from +x towards +y")),
    ]
