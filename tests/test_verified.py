"""No DEA score is wrong, however far apart the values are."""

import numpy as np
import pandas as pd
import pytest
import rational
from numpy.testing import assert_allclose

import frontier_cp as fcp
from frontier_cp.frontiers import mixtures
from frontier_cp.numerics import exact, simplex

RETURNS = ["variable", "constant", "increasing", "decreasing"]


@pytest.mark.parametrize("orientation", ["output", "input"])
@pytest.mark.parametrize("returns", RETURNS)
def test_scores_equal_exact_fractions_over_twelve_orders(returns, orientation):
    rng = np.random.default_rng([RETURNS.index(returns), len(orientation)])
    for _ in range(3):
        d, k = rng.integers(1, 4, 2)
        X, Y = np.hsplit(rational.wild(rng, 7, d + k), [d])
        right = [
            rational.farrell(X[:5], Y[:5], x, y, orientation, returns)
            for x, y in zip(X, Y, strict=True)
        ]
        found = fcp.DEA(returns).fit(X[:5], Y[:5], orientation).efficiency(X, Y)
        assert_allclose(found, right, rtol=1e-8)


@pytest.mark.parametrize("returns", ["variable", "constant"])
def test_the_hull_agrees_with_the_programmes_over_twelve_orders(returns):
    rng = np.random.default_rng(0)
    for _ in range(25):
        table = rational.wild(rng, 9, rng.integers(2, 5))
        X, y = table[:, :-1], table[:, -1:]
        technology = mixtures.mixtures_of(X[:6], y[:6], returns)
        right = y[:, 0] * technology.radial(np.c_[X, -y], "output").t
        assert_allclose(fcp.DEA(returns).fit(X[:6], y[:6]).predict(X), right, rtol=1e-8)


def test_the_exact_method_equals_the_textbooks_on_ties():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(150):
        m, n, sign = *rng.integers(1, 5, 2), rng.choice([-1, 1])
        M = rng.integers(-2, 3, (m, n + 2)) / 2
        best = rational.maximum(np.r_[np.zeros(n), sign], M[:, :-1], M[:, -1])
        t, _ = exact.solve_exactly(M[:, :n], M[:, n], M[:, -1], sign)
        np.testing.assert_equal(t, np.nan if best is None else float(sign * best) + 0.0)
        seen.add("none" if best is None else "endless" if best == np.inf else "some")
    assert len(seen) == 3


def test_whatever_floats_prove_is_right():
    rng, proofs = np.random.default_rng(1), 0
    for _ in range(150):
        m, n, sign = *rng.integers(1, 5, 2), rng.choice([-1.0, 1.0])
        M = rng.integers(-2, 3, (m, n + 2)) / 2
        given = M[:, :n], M[None, :, n], M[None, :, -1], sign, False, np.empty((1, 0), int)
        found, proved = simplex.attempt(*given)
        if proved[0]:
            assert_allclose(found.t, exact.solve_exactly(M[:, :n], M[:, n], M[:, -1], sign)[0])
        proofs += proved[0]
    assert proofs > 90  # the rest have no end, which floats never claim


@pytest.mark.parametrize("orientation", ["output", "input"])
@pytest.mark.parametrize("returns", RETURNS)
def test_the_vertices_give_what_all_plans_give(returns, orientation):
    X, Y = np.hsplit(np.random.default_rng(0).integers(1, 30, (400, 4)).astype(float), [2])
    whole = mixtures.mixtures_of(X, Y, returns)
    unscreened = whole.reach(*whole.lines(whole.A, orientation), np.empty((400, 0), int))
    found = whole.radial(whole.A, orientation)
    assert len(vars(whole)["_vertices"]) < 200
    assert_allclose(found.t, unscreened.t, rtol=1e-9)
    G, B, _ = whole.lines(whole.A, orientation)
    mixed = (whole.A[found.plans] * found.weights[:, :, None]).sum(axis=1)
    assert (mixed + found.t[:, None] * G <= B + 1e-9).all()


def test_an_answer_that_fails_its_check_is_nan_with_a_note(monkeypatch):
    table = pd.DataFrame({"x": [1, 2, 4], "a": [1, 3, 2], "b": [2, 3, 1]})
    monkeypatch.setattr(simplex, "_prove", lambda *given: given[-1].fill(False))
    assert (
        fcp.efficiency(table, inputs="x", output=["a", "b"], frontier="dea").notna().all(axis=None)
    )
    pivoted = exact._pivoted

    def spoiled(*given):
        after, determinant = pivoted(*given)
        after[:, 0] *= 2
        return after, determinant

    monkeypatch.setattr(exact, "_pivoted", spoiled)
    with pytest.warns(UserWarning, match="could be verified"):
        scores = fcp.efficiency(table, inputs="x", output=["a", "b"], frontier="dea")
    assert scores["efficiency"].isna().all()
