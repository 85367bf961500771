"""Chosen entries of a sparse matrix are those of the dense one, whether few or many are asked for."""

import numpy as np
import pytest

from surveycalc.adjustment.design import Matrix
from surveycalc.adjustment.sampling import Entries


@pytest.mark.parametrize("count", [0, 1, 20, 5000])
@pytest.mark.parametrize("share_filled", [0, 0.3])
def test_entries_are_those_of_the_dense_matrix(count, share_filled):
    rng = np.random.default_rng(count)
    dense = rng.normal(size=(40, 70)) * (rng.random((40, 70)) < share_filled)
    rows, columns = rng.integers(40, size=count), rng.integers(70, size=count)
    assert Entries(Matrix(dense)).at(rows, columns).tolist() == dense[rows, columns].tolist()
