"""A task's listing as a table: the values first, and then their σ and true errors."""

import math

import numpy as np

from surveycalc.i18n import _
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.model.tables import Column, Table, filled
from surveycalc.tasks.base.listing import Listing


def listing_table(listing: Listing, quantities: Quantities) -> Table:
    """A column has the job's decimals throughout, since its rows are compared and read out in the field."""
    result, rows, display = quantities.result, listing.rows, quantities.display
    values, sigmas, errors = [], [], []
    for heading in listing.headings:
        symbols = [row.symbols.get(heading, "") for row in rows]
        if not (first := next(filter(None, symbols), "")):
            continue
        absent, dimension = 0.0 if heading.zero_if_absent else math.nan, result.dimensions[first]
        numbers = [result.computed.get(symbol, absent) for symbol in symbols]
        format = display.bearing if first in quantities.bearings else display.value(dimension)
        values.append(Column(heading.title, numbers, format, heading.tip))
        small = quantities.error_format(first)
        if heading.sigma and result.has_sigmas:
            deviations = np.array([result.sigma_of(symbol) if symbol else absent for symbol in symbols])
            sigmas.append(Column(heading.sigma, deviations, display.small(dimension), _("Standard deviation")))
        # The true error of an unknown stands among the quantities, with its true value.
        if heading.sigma and result.has_errors and first not in result.index:
            own = [result.error_of(symbol) if symbol else math.nan for symbol in symbols]
            title = heading.sigma.replace("σ", "Δ")
            errors.append(Column(title, own, small, _("True error: true value minus computed value")).as_misfit())
    columns = filled(
        Column(listing.label, [row.label for row in rows], tip=_("A click shows it on the plot.")),
        *values,
        *sigmas,
        *errors,
    )
    return Table(listing.title, columns, lambda row: rows[row].points, asked=listing.asked)
