import math

import pytest

from surveycalc.project.blunders import without_blunders
from surveycalc.project.computing import Computation
from tests.support import braced, project_of, spoiled


@pytest.mark.parametrize("approximate", [True, False])
@pytest.mark.parametrize(
    "errors", [{45: 10.0}, {7: math.pi / 200}, {50: 0.03}, {3: math.pi}, {44: 10.0, 20: math.pi / 200, 55: 0.04}]
)
def test_find_blunders_leaves_out_exactly_the_spoiled_observations(errors, approximate):
    form = braced(approximate=approximate)[1]
    for row, error in errors.items():
        form = spoiled(form, row, error)
    project, lines = without_blunders(Computation(project_of(form)), 0)
    assert {i for i, o in enumerate(project.calculations[0].observations) if not o.used} == set(errors)
    assert len(lines) == len(errors)


def test_a_blunder_is_reported_at_its_whole_size():
    """Its residual shows only the part that its redundancy number allows."""
    form = spoiled(braced(seed=None, precision="a-priori")[1], 50, 0.05)
    _project, lines = without_blunders(Computation(project_of(form)), 0)
    assert "off by about 50.0 mm" in lines[0]
