"""What an economist would do instead: give the year effects to a change-point package."""

from typing import Any

import numpy as np
import pandas as pd

from frontier_cp.numerics.compiled import Floats, Ints
from frontier_cp.study import Simulation


def year_effects(data: Simulation) -> tuple[Ints, Floats]:
    """The periods, and their effects in a regression of log output on log inputs, less seasons."""
    time: Any = data.time
    table = pd.DataFrame(np.log(np.column_stack([data.X, data.y])))[data.y > 0]
    groups = table.groupby(time[data.y > 0])
    within, means = (table - groups.transform("mean")).to_numpy(), groups.mean()
    effects = means.to_numpy() @ np.append(-np.linalg.lstsq(within[:, :-1], within[:, -1])[0], 1)
    t = means.index.to_numpy()
    seasons = np.eye(data.season)[t % data.season]
    return t, effects - seasons @ np.linalg.lstsq(np.column_stack([seasons, t]), effects)[0][:-1]


def pelt(data: Simulation) -> list[int]:
    """The breaks in a line that ruptures' PELT finds, under Schwarz's penalty."""
    from ruptures import Pelt

    t, effects = year_effects(data)
    search = Pelt("linear", min_size=2, jump=1 + len(t) // 300)
    search.fit(np.column_stack([effects, np.ones(len(t)), t]))
    return t[search.predict(pen=3 * np.var(np.diff(effects)) / 2 * np.log(len(t)))[:-1]].tolist()


def beast(data: Simulation) -> list[int]:
    """The breaks in trend to which Rbeast gives a probability over one half."""
    import Rbeast

    t, effects = year_effects(data)
    full = pd.Series(effects, t).reindex(range(t[-1] + 1)).to_numpy(copy=True)
    quiet = {"quiet": True, "print_param": False, "print_progress": False, "print_warning": False}
    short = {"mcmc_seed": 1, "mcmc_chains": 1, "mcmc_samples": 2000}
    trend = Rbeast.beast(full, start=0, season="none", **quiet, **short).trend
    return [
        int(at) for at, p in zip(np.ravel(trend.cp), np.ravel(trend.cpPr), strict=True) if p > 0.5
    ]
