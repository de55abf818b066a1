"""Figures."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest

import frontier_cp as fcp
from frontier_cp.views.overview import VIEWS


@pytest.mark.parametrize(("d", "changes"), [(1, 0), (1, 8), (2, 1), (3, 2)])
@pytest.mark.parametrize("kind", VIEWS)
def test_each_view_draws_on_the_given_axes(kind, d, changes):
    table = fcp.simulate(900, d, changes=changes, shift=3.0, units=5).to_frame()
    names = [f"$\\bad{j}$" for j in range(d + 2)]  # not valid as mathematics
    table.columns = [*names, "unit"]
    result = fcp.detect(table, inputs=names[:d], output=names[d], time=names[-1], unit="unit")
    figure, ax = plt.subplots()
    assert result.plot(kind, ax=ax) is ax
    assert "bad" in ax.get_xlabel() or kind == "sensitivity"
    figure.savefig(io.BytesIO())
    assert ax.lines or ax.texts


def test_a_large_sample_is_thinned_but_keeps_its_best_rows():
    data = fcp.simulate(200_000, changes=0, efficiency="beta")
    ax = fcp.detect(data.X, data.y, method="single").plot("scores")
    drawn = np.concatenate([line.get_ydata() for line in ax.lines])
    assert len(drawn) < 7000 and np.mean(drawn > 0.97) > 0.05
