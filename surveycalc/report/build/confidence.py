"""The table of what has an estimated σ: its degrees of freedom, and the factor that they call for."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.propagation.ellipses import confidence_factor, interval_factor
from surveycalc.report.build.point_columns import freedom_column
from surveycalc.report.model.tables import Column, Key, Table, filled
from surveycalc.units.printing import RATIO, Format

_LEVEL = 0.95


class Spread(NamedTuple):
    """A quantity with its σ, or a point with the semi-axes of its standard ellipse."""

    name: str
    key: Key
    freedom: float
    format: Format
    major: float
    minor: float = math.nan


def confidence_table(spreads: Sequence[Spread]) -> Table:
    """It has no rows where every σ is known."""
    spreads = [spread for spread in spreads if spread.major > 0]
    if not any(math.isfinite(spread.freedom) for spread in spreads):
        return Table("", [])
    factors, halves, majors, minors = [], [], [], []
    for spread in spreads:
        is_point = not math.isnan(spread.minor)
        factor = (confidence_factor if is_point else interval_factor)(_LEVEL, spread.freedom)
        factors.append(factor)
        halves.append(math.nan if is_point else factor * spread.major)
        majors.append(factor * spread.major if is_point else math.nan)
        minors.append(factor * spread.minor)
    formats = [spread.format for spread in spreads]
    axes = _("Semi-axis of the confidence ellipse")
    columns = filled(
        Column(_("Name"), [spread.name for spread in spreads]),
        freedom_column([spread.freedom for spread in spreads]),
        Column("k", factors, RATIO, _("The factor on σ, or on the standard ellipse")),
        Column.mixed("± k·σ", halves, formats, _("Half the width of the confidence interval")),
        Column.mixed("k·a", majors, formats, axes),
        Column.mixed("k·b", minors, formats, axes),
    )
    return Table(_("Confidence of 95 %"), columns, lambda row: spreads[row].key, asked=False)
