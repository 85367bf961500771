import numpy as np
from pytest import approx

from surveycalc.adjustment.fitting.general import fit
from surveycalc.formula.parser import parse

SIGMAS = np.array([1.0, 2.0, 3.0])


def test_the_residuals_of_a_loop_have_the_covariance_of_its_shared_misclosure():
    """v = −σ²·w / Σσ², and the misclosure w has the variance Σσ²."""
    fitted = fit(parse(["w = a + b + c"]), {"a": 1, "b": 2, "c": -2.9}, list("abc"), [], np.diag(SIGMAS), [False])
    variances = SIGMAS**2
    assert fitted.residual_covariance == approx(np.outer(variances, variances) / variances.sum())


def test_a_weighted_mean_follows_each_observation_by_its_weight():
    conditions = parse(f"w{name} = {name} - mean" for name in "abc")
    values = {"a": 1, "b": 2, "c": 4, "mean": 0}
    fitted = fit(conditions, values, list("abc"), ["mean"], np.diag(SIGMAS), [False] * 3)
    adjusted, mean = fitted.passes[-1].gains()
    shares = SIGMAS**-2 / (SIGMAS**-2).sum()
    assert np.vstack([adjusted, mean]) == approx(np.tile(shares, (4, 1)))
