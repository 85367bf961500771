"""A row of residuals agrees with itself, however the precision is scaled."""

from typing import get_args

import pytest

from surveycalc.adjustment.options import Precision
from surveycalc.report.build.reports import report_of
from surveycalc.units.printing import Display
from tests.support import braced, outcome_of, spoiled


@pytest.mark.parametrize("precision", get_args(Precision))
def test_the_standardized_residual_is_v_over_the_sigma_beside_it(precision):
    form = spoiled(braced(seed=None, precision=precision)[1], 50, 0.2)
    table = next(table for table in report_of(outcome_of(form), Display()).tables if table.title == "Residuals")
    values = {column.title: column.values for column in table.columns}
    standardized = values["τ" if precision == "a-posteriori" else "w"]
    assert values["v"][50] / values["σv"][50] == pytest.approx(standardized[50])
