"""A kind of observation that the writer does not know would be written as something else."""

import pytest

from surveycalc.adjustment.kinds import KINDS
from surveycalc.formats.read.gama import read_gama
from surveycalc.formats.write.gama import write_gama
from surveycalc.tasks import Network
from surveycalc.tasks.network.form import NetworkPoint, Observation
from tests.support import outcome_of


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.key)
def test_every_kind_of_observation_comes_back_as_itself(kind):
    points = tuple(NetworkPoint(name, y, "0", "0", "fixed", "fixed") for name, y in zip("ABC", "159", strict=True))
    value, sigma = ("50 gon", "1 mgon") if kind.angular else ("4", "1 mm")
    observation = Observation(kind.key, "A", "B", value, sigma, backsight="C")
    written = write_gama(outcome_of(Network("N", points=points, observations=(observation,))).result)[0]
    assert [o.kind for o in read_gama(written.decode(), "N")[0].observations] == [kind.key]
