import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from surveycalc.adjustment.solver import Normals


@pytest.mark.parametrize("seed", range(12))
def test_the_selected_inverse_equals_the_dense_one(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 400))
    # Small whole numbers make entries of the factor cancel to exactly zero, which is the hard case.
    links = sparse.random_array(
        (size, size), density=min(1, 2.2 / size), rng=rng, data_sampler=lambda size: rng.choice([-1.0, 1.0], size)
    )
    matrix = sparse.csr_array(sparse.vstack([links, sparse.eye_array(size)]))
    pattern = sparse.csr_array(abs(matrix).T @ abs(matrix))
    found = Normals(matrix, np.array([], int)).inverse_on(pattern).toarray()
    assert found == approx(np.linalg.inv((matrix.T @ matrix).toarray()) * (pattern.toarray() != 0), abs=1e-12)
