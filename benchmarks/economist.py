"""What an economist would do instead: look for breaks in the period means of residuals."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from frontier_cp.numerics.compiled import Floats, Ints


def residual_means(X: Floats, y: Floats, time: Ints) -> Floats:
    """Each period's mean residual from a regression of log output on log inputs."""
    design, z = np.column_stack([np.ones(len(y)), np.log(X)]), np.log(y)
    residuals = z - design @ np.linalg.lstsq(design, z)[0]
    return np.bincount(time, residuals) / np.bincount(time)


def pelt(X: Floats, y: Floats, time: Ints, unit: Any, trend: bool) -> Ints:
    """The breaks that ruptures' PELT finds in the level, or in a line, under Schwarz's penalty."""
    from ruptures import Pelt

    means = residual_means(X, y, time)
    periods, variance = len(means), np.var(np.diff(means)) / 2
    signal = np.column_stack([means, np.ones(periods), np.arange(periods)]) if trend else means
    search = Pelt("linear" if trend else "l2", min_size=3, jump=1).fit(signal)
    ends = search.predict(pen=(3 if trend else 2) * variance * np.log(periods))
    return np.searchsorted(time, ends[:-1])


class BrokenLine(NamedTuple):
    """An answer with growth and no jumps, in the form that a study scores."""

    growth: pd.DataFrame
    change_points: tuple[int, ...] = ()


def segmented(X: Floats, y: Floats, time: Ints, unit: Any) -> BrokenLine:
    """One bend from piecewise-regression if Davies' test rejects at 5%, or else a straight line."""
    from piecewise_regression import Fit
    from piecewise_regression.davies import davies_test
    from scipy.stats import linregress, t

    means = residual_means(X, y, time)
    periods = np.arange(len(means), dtype=float)
    line = linregress(periods, means)
    slopes = [line.slope + np.array([0, -1, 1]) * line.stderr * t.ppf(0.975, len(means) - 2)]
    starts = [np.zeros(3)]
    if davies_test(periods, means) < 0.05:
        fit = Fit(periods, means, start_values=[periods.mean()], n_boot=0).get_results()
        if fit["converged"]:
            first, second, bend = (
                np.array([part["estimate"], *part["confidence_interval"]])
                for part in map(fit["estimates"].get, ("alpha1", "alpha2", "breakpoint1"))
            )
            slopes, starts = [first, second], [*starts, bend]
    columns = ["rate", "lower", "upper", "start", "start_lower", "start_upper"]
    return BrokenLine(pd.DataFrame(np.hstack([np.expm1(slopes), starts]), columns=columns))
