"""Are the fitted frontier and the smallest detectable jump what they claim to be?

python -m benchmarks.honesty stores both tables in benchmarks/results.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import frontier_cp as fcp
from benchmarks import accuracy, panels, real
from frontier_cp.study import draw

SIZES = 0.02 * 1.1 ** np.arange(56)  # log rises to plant, up to about fortyfold
REAL: tuple[str, ...] = (
    "corn",
    "wheat",
    "banks",
    "rice",
    "slowdown",
    "power plants",
    "dairy farms",
    "farms",
)
REAL += ("manufacturing", "South America", "transistors")


def _error(estimate: pd.Series, rate: float) -> float:
    """The mean squared distance from steady growth, apart from a constant."""
    return float(np.var(np.log(estimate.to_numpy()) - np.log1p(rate) * estimate.index.to_numpy()))


def kept_error(runs: int = 200) -> pd.DataFrame:
    """Under steady growth: the fitted frontier's root mean squared error over the level's."""
    lines = []
    for name in ("steady", "20 firms", "units not named", "one series of 60"):
        errors = []
        for k in range(runs):
            data = draw(name, panels.steady()[name].draw, k, accuracy.SEED)
            path = fcp.detect(data.X, data.y, time=data.time, unit=data.unit).path
            errors.append([_error(path[column], data.rates[0]) for column in ("frontier", "level")])
        lines.append((name, np.sqrt(np.divide(*np.mean(errors, axis=0))), runs))
    return pd.DataFrame(lines, columns=["design", "kept", "replications"])


def _least_found(table: pd.DataFrame, roles: dict[str, Any], date: Any) -> float:
    """The smallest log rise from a date on that a fresh `detect` reports within a period of it."""
    times = np.unique(table[roles["time"]]).tolist()
    low, high = -1, len(SIZES)
    while high - low > 1:
        middle, planted = (low + high) // 2, table.copy()
        factor = np.exp(SIZES[middle] * (table[roles["time"]] >= date))
        planted[roles["output"]] = table[roles["output"]].mul(factor, axis=0)
        dates = fcp.detect(planted, **roles).to_frame()["first_after"]
        is_found = any(abs(times.index(at) - times.index(date)) <= 1 for at in dates)
        low, high = (low, middle) if is_found else (middle, high)
    return float(np.append(SIZES, np.inf)[high])


def _detectable() -> Iterator[tuple[Any, ...]]:
    for name in REAL:
        table, roles = real.panel(name)
        result, times = fcp.detect(table, **roles), np.unique(table[roles["time"]])
        middle = times[len(times) // 4 : len(times) - len(times) // 4 + 1]
        dates = middle[np.unique(np.linspace(0, len(middle) - 1, 10).round().astype(int))]
        least = [_least_found(table, roles, date) for date in dates]
        planted = np.quantile(least, 0.8, method="inverted_cdf")
        stated = result.finding.trend.detectable if result.finding.trend else np.nan
        yield name, *np.expm1([planted, stated]), result.detectable_shift(trials=10) - 1


def detectable() -> pd.DataFrame:
    """The rise found at four dates in five: by planting, by the headline, and by the method."""
    return pd.DataFrame(_detectable(), columns=["panel", "planted", "headline", "detectable_shift"])


def main() -> None:
    """Store and print both tables."""
    for name, table in (("detectable", detectable()), ("fitted", kept_error())):
        path = Path(__file__).parent / "results" / f"{name}.csv"
        table.to_csv(path, index=False, float_format="%.4f")
        print(table.round(3).to_string(index=False))


if __name__ == "__main__":
    main()
