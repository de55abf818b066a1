"""The paper's detectors equal their literal twins, and all methods keep their promises."""

from functools import partial

import numpy as np
import pytest
import slow
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import samples

import frontier_cp as fcp
from frontier_cp.methods.registry import FRONTIERS, METHODS

thresholds, trims = st.sampled_from([0.7, 3.1, 8.3]), st.sampled_from([0, 0.1, 0.4])


def found(sample, method, threshold, trim, **options):
    X, y, period = sample
    result = fcp.detect(X, y, time=period, method=method, threshold=threshold, trim=trim, **options)
    return result.change_points.tolist()


@given(samples(), thresholds, trims)
def test_single(sample, threshold, trim):
    assert found(sample, "single", threshold, trim) == slow.single(*sample, threshold, trim)


@given(samples(), thresholds, trims, st.booleans())
def test_multiple(sample, threshold, trim, refit):
    literal = slow.multiple(*sample, threshold, trim, refit)
    assert found(sample, fcp.Multiple(refit), threshold, trim) == literal


@settings(max_examples=40)
@given(samples(), thresholds, st.booleans())
def test_multiple_on_the_quantile_frontier(sample, threshold, refit):
    frontier = partial(slow.quantile, alpha=0.8)
    literal = slow.multiple(*sample, threshold, 0.1, refit, frontier=frontier)
    fast = found(sample, fcp.Multiple(refit), threshold, 0.1, frontier=fcp.QuantileFDH(0.8))
    assert fast == literal


@pytest.mark.parametrize("d", [1, 2])
def test_multiple_when_the_search_must_reach_back_in_stages(d):
    data = fcp.simulate(6000, d, changes=[600, 1500], units=300, seed=d)
    sample = (data.X, data.y, data.time)
    assert found(sample, "multiple", 75.0, 0.1) == slow.multiple(*sample, 75.0, 0.1, refit=True)


@given(samples(), thresholds, trims, st.sampled_from([0.1, 1.0, 3.0]))
def test_persistent(sample, threshold, trim, backoff):
    literal = slow.persistent(*sample, threshold, trim, backoff)
    assert found(sample, fcp.Persistent(backoff), threshold, trim) == literal


@settings(max_examples=60)
@given(samples(most_rows=22), thresholds, trims, st.booleans(), st.integers(1, 2))
def test_local(sample, threshold, trim, refit, scales):
    scales = 1 if sample[0].shape[1] > 2 else scales
    literal = slow.multiple(*sample, threshold, trim, refit, scales)
    assert found(sample, fcp.Local(scales, refit), threshold, trim) == literal


methods = st.sampled_from([*METHODS, "auto", "auto", fcp.Multiple(interval="sliding")])


@given(samples(most_rows=200, most_inputs=3), methods, st.sampled_from(list(FRONTIERS)), thresholds)
def test_results_are_well_formed_and_ignore_row_order(sample, method, frontier, threshold):
    X, y, period = sample
    options = {"method": method, "frontier": frontier, "threshold": 3 * threshold}
    result = fcp.detect(X, y, time=period, **options)
    at, (lower, upper) = result.change_points, result.intervals.T
    assert np.all(np.diff(at) > 0) and np.all((lower <= at) & (at <= upper))
    assert set(result.intervals.flat) | set(at) <= set(np.flatnonzero(np.diff(period)) + 1)
    assert str(result).count("\n") > 1

    order = np.random.default_rng(0).permutation(len(y))
    shuffled = fcp.detect(X[order], y[order], time=period[order], **options)
    assert shuffled.to_frame().equals(result.to_frame())
    np.testing.assert_array_equal(shuffled.efficiency, result.efficiency[order])


@pytest.mark.parametrize("frontier", FRONTIERS)
@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_a_clear_change_on_every_frontier(method, frontier):
    data = fcp.simulate(2000, 2, changes=[1200], units=100, inputs="correlated", shift=2.5)
    result = fcp.detect(data.X, data.y, time=data.time, method=method, frontier=frontier)
    assert result.change_points.tolist() == [1200]
    assert result.shifts[0] == pytest.approx(2.5, rel=0.15)


def test_touching_frontiers_give_the_whole_regime_and_a_note():
    data = fcp.simulate(1000, changes=0, dip=(0.4, 0.6, 0.5), seed=1)
    result = fcp.detect(data.X, data.y, method=fcp.Multiple(refit=False))
    assert result.intervals[0].tolist() == [1, result.change_points[0]]
    assert any("whole preceding regime" in note for note in result.notes)


def test_a_grid_too_large_is_refused():
    data = fcp.simulate(100, 20)
    with pytest.raises(fcp.InputError, match="grid is too large.*scales"):
        fcp.detect(data.X, data.y, method="local")


@pytest.mark.parametrize("method", ["local", "auto"])
def test_regions_are_in_the_users_units(method):
    table = fcp.simulate(2000, shift=2.0, region=(1.5, 2)).to_frame().eval("staff = 100 * x1")
    (region,) = fcp.detect(table, inputs="staff", output="y", method=method).to_frame()["region"]
    assert 148 <= region["staff"][0] < region["staff"][1] <= 200


def test_a_fall_after_a_rise_does_not_stall_auto():
    # In this draw an outlier makes the statistic peak after the rise, with a fall in between.
    data = fcp.study.draw("d=1 K=4", {"changes": 4, "outliers": 0.01}, 169, seed=20261221)
    assert len(fcp.detect(data.X, data.y).change_points) >= 1
