"""Study input selection and the Malmquist intervals: python -m benchmarks.analysts PART

A run at full size stores its table in benchmarks/results, and a smaller one only prints.
"""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import frontier_cp as fcp
from frontier_cp.numerics.compiled import Floats
from frontier_cp.study import hausdorff
from frontier_cp.study.models import FRONTIERS

SEEDS = {"selection": 20270101, "coverage": 20261221}  # never used while tuning
PARTS = ["productivity", "frontier_shift", "catch_up"]
Rows = Iterator[dict[str, Any]]

SELECTION: dict[str, dict[str, Any]] = {
    "additive": {},
    "Cobb-Douglas": {"frontier": "cobb_douglas"},
    "piecewise": {"frontier": "piecewise"},
    "rising efficiency": {"efficiency": "R2"},
    "skewed inputs": {"inputs": "skewed"},
    "drifting inputs": {"units": 50, "drift": 1.0},
    "firm effects": {"units": 50, "firm_effects": 0.5},
    "five units": {"units": 5},
    "noise": {"efficiency": "half_normal", "noise": 0.1},
    "correlated inputs": {"inputs": "correlated"},
}


def _selection_run(design: dict[str, Any], seed: int) -> dict[str, float]:
    surface = FRONTIERS[design.get("frontier", "additive")]
    options: dict[str, Any] = design | {"frontier": lambda X: surface(X[:, :2])}
    data, names = fcp.simulate(1000, 10, changes=2, seed=seed, **options), range(1, 11)
    chosen = fcp.select_inputs(
        data.to_frame(), inputs=[f"x{j}" for j in names], output="y", time=data.time, unit=data.unit
    )
    keep = chosen["keep"].to_numpy()

    def error(X: Floats) -> float:
        X = X if X.size else np.ones(len(X))
        found = fcp.detect(X, data.y, time=data.time, method="multiple").change_points
        return hausdorff(found, data.change_points, len(X))

    return {
        "both_kept": keep[:2].all(),
        "right": keep[:2].all() and keep[2:].sum() <= 1,
        "others_kept": keep[2:].sum(),
        "error_kept": error(data.X[:, keep]),
        "error_true": error(data.X[:, :2]),
        "error_all": error(data.X),
    }


def selection(runs: int, seed: int) -> Rows:
    """Two relevant inputs among ten, 1,000 rows and two jumps; errors are those of `multiple`."""
    for name, design in SELECTION.items():
        means = pd.DataFrame(_selection_run(design, seed + run) for run in range(runs)).mean()
        ratio = means["error_kept"] / means["error_true"]
        yield {"design": name, "runs": runs, **dict(means), "error_ratio": ratio}


COVERAGE: dict[str, dict[str, Any]] = {
    "30 units, 1 input, 1 output": {"units": 30, "d": 1, "k": 1},
    "50 units, 2 inputs, 2 outputs": {"units": 50, "d": 2, "k": 2},
    "200 units, 2 inputs, 2 outputs": {"units": 200, "d": 2, "k": 2},
    "50 units, 4 inputs, 3 outputs": {"units": 50, "d": 4, "k": 3},
    "50 units, 2 and 2, lasting efficiency": {"units": 50, "d": 2, "k": 2, "lasting": 0.8},
    "50 units, 2 and 2, catching up": {"units": 50, "d": 2, "k": 2, "narrowing": 0.7},
}
SHIFT, SPREAD = 1.05, 0.3  # a period's rise, and the scale of half-normal log inefficiency


def panel(
    seed: int,
    units: int,
    d: int,
    k: int,
    periods: int = 3,
    lasting: float = 0,
    narrowing: float = 1,
) -> tuple[pd.DataFrame, dict[str, Any], Floats]:
    """A constant-returns panel, its columns, and each row's true log efficiency by period.

    `lasting` is the share of a unit's latent variance that it keeps, and `narrowing` multiplies
    the scale of inefficiency in each period.
    """
    rng, t = np.random.default_rng(seed), np.arange(periods)[:, None]
    own, fixed = rng.normal(size=(periods, units)), rng.normal(size=units)
    logs = -SPREAD * narrowing**t * np.abs(lasting**0.5 * fixed + (1 - lasting) ** 0.5 * own)
    X, mix = (
        rng.uniform(1, 3, (units, width)) * rng.lognormal(0, 0.1, (periods, units, width))
        for width in (d, k)
    )
    size = X.prod(axis=2) ** (1 / d) * SHIFT**t * np.exp(logs)
    Y = mix * (size / np.linalg.norm(mix, axis=2))[:, :, None]
    inputs, outputs = [f"x{j}" for j in range(d)], [f"y{j}" for j in range(k)]
    table = pd.DataFrame(np.dstack([X, Y]).reshape(-1, d + k), columns=inputs + outputs)
    table["time"], table["unit"] = np.divmod(np.arange(len(table)), units)
    return table, {"inputs": inputs, "output": outputs, "time": "time", "unit": "unit"}, logs


def _coverage_run(design: dict[str, Any], seed: int) -> Rows:
    table, columns, logs = panel(seed, **design)
    index = fcp.malmquist(table, **columns, progress=False)
    expected = -SPREAD * np.sqrt(2 / np.pi) * design.get("narrowing", 1) ** np.arange(len(logs))
    catch_ups = {"period": np.diff(expected), "unit": np.diff(logs, axis=0).mean(axis=0)}
    for by, catch_up in catch_ups.items():
        with warnings.catch_warnings(action="ignore"):  # that a unit's bounds are only a spread
            summary = index.summary(by, progress=False)
        truths = (SHIFT * np.exp(catch_up), SHIFT, np.exp(catch_up))
        covered = {
            part: (
                (summary[f"{part}_lower"] <= true + 1e-9)
                & (summary[f"{part}_upper"] >= true - 1e-9)
            ).mean()
            for part, true in zip(PARTS, truths, strict=True)
        }
        yield {"by": by, **covered}


def coverage(runs: int, seed: int) -> Rows:
    """How often the 95% intervals hold a period's population mean, and a unit's own true mean."""
    for name, design in COVERAGE.items():
        table = pd.DataFrame(
            row for run in range(runs) for row in _coverage_run(design, seed + run)
        )
        for by, means in table.groupby("by").mean().iterrows():
            yield {"design": name, "by": by, "runs": runs, **dict(means)}


def main() -> None:
    """Run the chosen studies."""
    studies = {"selection": (selection, 200), "coverage": (coverage, 100)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=list(studies))
    parser.add_argument("--replications", type=int)
    parser.add_argument("--seed", type=int)
    args = parser.parse_args()
    for part in args.parts:
        study, full = studies[part]
        runs, seed = args.replications or full, SEEDS[part] if args.seed is None else args.seed
        table = pd.DataFrame(study(runs, seed))
        print(table.round(3).to_string(index=False))
        if (runs, seed) == (full, SEEDS[part]):
            name = {"selection": "input_selection", "coverage": "malmquist_coverage"}[part]
            table.to_csv(
                Path(__file__).parent / "results" / f"{name}.csv", index=False, float_format="%.4f"
            )


if __name__ == "__main__":
    main()
