import numpy as np
import pytest

from surveycalc.arrays import median


@pytest.mark.parametrize("count", [1, 2, 3, 10, 101])
def test_the_median_is_numpys(count):
    values = np.random.default_rng(count).normal(size=(count, 2))
    assert median(values).tolist() == np.median(values, axis=0).tolist()
    assert median(values[:, 0]) == np.median(values[:, 0])
