"""The kernels behind the path and its line equal their literal twins."""

from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from frontier_cp.growth.noise import NOISES, whiten
from frontier_cp.growth.path import _best_of
from frontier_cp.growth.scoring import _add_each

seeds = st.integers(0, 10**6)


def best_of(values, m):
    return np.mean([max(some) for some in combinations(values, m)])


@given(st.lists(st.integers(0, 6), min_size=2, max_size=9), st.integers(1, 8))
def test_the_order_m_level_and_its_jackknife(values, m):
    x, n, m = np.sort(values).astype(float), len(values), min(m, len(values) - 1)
    level, variance = np.zeros(1), np.zeros(1)
    _best_of(x, np.array([0, n]), m, level, variance)
    left_out = [best_of(np.delete(x, j), m) for j in range(n)]
    assert_allclose([*level, *variance], [best_of(x, m), (n - 1) * np.var(left_out)], atol=1e-10)


@given(seeds, st.integers(2, 12))
def test_whitening_is_the_inverse_cholesky_factor(seed, points):
    rng = np.random.default_rng(seed)
    time, own = rng.integers(1, 5, points).cumsum() * 1.0, rng.uniform(0.2, 3, points)
    A, t = rng.normal(size=(points, 3)), (time - time[0]) / np.diff(time).mean()
    for (rho, shock), Z, logdet in zip(NOISES, *whiten(A, time, own), strict=True):
        if rho < 1:
            common = shock / (1 - rho**2) * rho ** np.abs(t - t[:, None])
        else:
            common = shock * (1 + np.minimum(t, t[:, None]))
        covariance = common + np.diag(own)
        assert_allclose(Z, np.linalg.solve(np.linalg.cholesky(covariance), A), atol=1e-9)
        assert_allclose(logdet, np.linalg.slogdet(covariance)[1], atol=1e-9)


@given(seeds, st.integers(1, 3))
def test_adding_each_term_is_a_regression_for_each(seed, used):
    rng = np.random.default_rng(seed)
    Z, prior, out = rng.normal(size=(3, 10, 7)), rng.uniform(0, 5, (3, 7)), np.zeros((2, 7))
    Z[:, :, 4] = 2 * Z[:, :, 0]  # a candidate that the line already has
    gram, active = Z.mT @ Z, np.array([*range(used), 6])
    cross = np.ascontiguousarray(gram[:, active].swapaxes(0, 1))
    _add_each(cross, np.square(Z).sum(axis=1), active, prior, 8.0, 1e-3, out)
    for c in range(7):
        deviances = []
        for table, paid in zip(Z, prior[:, c], strict=True):
            A, y = table[:, [*range(used), c % 6]], table[:, 6]
            rss = np.square(y - A @ np.linalg.lstsq(A, y)[0]).sum()
            deviances.append(paid + 8 * np.log(rss + 1e-3))
        assert_allclose(out[0, c], -2 * np.log(np.exp(-np.array(deviances) / 2).sum()), atol=1e-8)
