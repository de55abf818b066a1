"""What our detectors are measured against: two general methods, and an oracle."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.stats import norm

from frontier_cp.numerics.compiled import Floats
from frontier_cp.study import Simulation


def features(X: Floats, y: Floats) -> Floats:
    """Inputs and log output, standardised; in logs, all rises of 75% are equally large."""
    table = np.column_stack([X, np.log(y)])
    return (table - table.mean(axis=0)) / table.std(axis=0)


def kernel_cpd(X: Floats, y: Floats, penalty: float, with_inputs: bool) -> list[int]:
    """The changes found by ruptures' KernelCPD with a Gaussian kernel."""
    from ruptures import KernelCPD

    signal = features(X, y)[:, 0 if with_inputs else -1 :]
    return KernelCPD("rbf", min_size=20).fit(signal).predict(pen=penalty)[:-1]


def forest(X: Floats, y: Floats, alpha: float = 0.02) -> list[int]:
    """The changes found by changeforest's random forests and binary segmentation."""
    from changeforest import Control, changeforest

    control = Control(model_selection_alpha=alpha)
    return changeforest(features(X, y), "random_forest", "bs", control).split_points()


def _log_density(law: str, r: Floats, t: Floats) -> Floats:
    """The log density of a score, up to terms that are the same in both regimes."""
    if law in ("R2", "R3"):
        inside: Any = norm.logpdf(r, 0.5 + t if law == "R2" else 1.5 - t, np.sqrt(0.1))
    else:
        inside = np.log(np.where((law == "R4") & (t > 0.5) & (r >= 0.8), 6.0, 1.0))
    return np.where(r <= 1 + 1e-12, inside, -1e4)


@dataclass(frozen=True)
class Oracle:
    """Dates each change knowing the frontiers, the efficiency law and the other changes."""

    law: str
    sees_truth = True

    def __call__(self, data: Simulation) -> list[int]:
        """The posterior median of each position, which has the least expected error."""
        n, found = len(data.y), []
        cuts, t = [0, *data.change_points, n], np.arange(1, n + 1) / n
        for k, rows in enumerate(map(slice, cuts[:-2], cuts[2:])):
            heights = [frontier(data.X[rows]) for frontier in data.frontiers[k : k + 2]]
            old, new = (
                _log_density(self.law, data.y[rows] / f, t[rows]) - np.log(f) for f in heights
            )
            log_likelihood = np.cumsum(old - new)[:-1]
            mass = np.cumsum(np.exp(log_likelihood - log_likelihood.max()))
            found.append(cuts[k] + 1 + int(np.searchsorted(mass, mass[-1] / 2)))
        return found
