"""Detection with several outputs and with costs: python -m benchmarks.outputs

A run at full size stores its table in benchmarks/results/outputs.csv; any other only prints.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import frontier_cp as fcp
from frontier_cp.numerics.compiled import Floats

SEED, RUNS = 20261223, 300  # the seed was never used while tuning
SHIFT = 1.25  # a quarter more of every output, or a fifth less cost

DESIGNS: dict[str, dict[str, Any]] = {
    "steady mix": {},
    "drifting mix": {"mix_drift": 0.03},
    "drifting mix, 2% growth": {"mix_drift": 0.03, "growth": 0.02},
    "drifting mix, 20% zeros": {"mix_drift": 0.03, "zeros": 0.2},
    "30 firms": {"firms": 30},
}


def _lasting(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """AR(0.8) series of variance 1, along the first axis."""
    values = rng.normal(size=shape)
    for t in range(1, len(values)):
        values[t] = 0.8 * values[t - 1] + 0.6 * values[t]
    return values


def firm_panel(
    orientation: str,
    seed: int,
    shift: float = 1.0,
    firms: int = 100,
    years: int = 30,
    growth: float = 0.0,
    mix_drift: float = 0.0,
    zeros: float = 0.0,
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Persistent firms that grow by 2% a year, and the columns to give to `detect`.

    In output orientation two inputs make three outputs, whose Euclidean norm has a Cobb-Douglas
    frontier. In input orientation two outputs have a cost. The frontier moves by `shift` halfway.
    Each year the first output gains `mix_drift` on the rest, and a share `zeros` of the firms never
    make the last.
    """
    rng, t = np.random.default_rng(seed), np.arange(years)[:, None]
    k, size = 3 if orientation == "output" else 2, rng.normal(0, 0.8, firms) + 0.02 * t

    def amounts(width: int) -> Floats:
        own = rng.normal(0, 0.3, (firms, width)) + 0.13 * _lasting(rng, (years, firms, width))
        return np.exp(size[:, :, None] + own)

    Y = amounts(k)
    Y[:, :, 0] *= np.exp(mix_drift * (t - years / 2))
    Y[:, rng.random(firms) < zeros, -1] = 0
    waste = np.abs(rng.normal(0, 0.2, firms)) + 0.15 * np.abs(_lasting(rng, (years, firms)))
    level = growth * t + np.log(shift) * (t >= years // 2)
    reached = np.exp(level - waste + rng.normal(0, 0.05, (years, firms)))
    norm = np.linalg.norm(Y, axis=2)
    if orientation == "output":
        X = amounts(2)
        Y *= (X.prod(axis=2) ** 0.45 * reached / norm)[:, :, None]
    else:
        X = (norm**0.9 / reached)[:, :, None]
    inputs = ["labour", "capital"] if orientation == "output" else ["cost"]
    outputs = [f"y{j + 1}" for j in range(k)]
    table = pd.DataFrame(np.dstack([X, Y]).reshape(years * firms, -1), columns=inputs + outputs)
    table["year"], table["firm"] = np.divmod(np.arange(len(table)), firms)
    roles = {"inputs": inputs, "output": outputs, "time": "year", "unit": "firm"}
    return table, roles | {"orientation": orientation}


def _run(orientation: str, design: dict[str, Any], seed: int) -> dict[str, float]:
    calm, moved = (
        fcp.detect(table, **roles)
        for table, roles in (firm_panel(orientation, seed, by, **design) for by in (1, SHIFT))
    )
    jumps, rate = moved.to_frame(), calm.growth.iloc[0]
    right = jumps[jumps["first_after"] == len(moved.path) // 2]
    return {
        "false_jump": len(calm.change_points) > 0,
        "false_jump_or_bend": len(calm.change_points) + len(calm.growth) > 1,
        "dated": len(right),
        "dated_alone": len(right) == len(jumps) == 1,
        "shift": right["shift"].mean(),
        "shift_covered": ((right["shift_lower"] <= SHIFT) & (right["shift_upper"] >= SHIFT)).mean(),
        "rate_error": rate["rate"] - np.expm1(design.get("growth", 0)),
    }


def main() -> None:
    """Run the default detector on each design, without a change and with one."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=RUNS)
    parser.add_argument("--seed", type=int, default=SEED)
    args, lines = parser.parse_args(), []
    for orientation, name in (("output", "three outputs"), ("input", "cost of two outputs")):
        for title, design in DESIGNS.items():
            seeds = range(args.seed, args.seed + args.replications)
            means = pd.DataFrame(_run(orientation, design, seed) for seed in seeds).mean()
            lines.append({"technology": name, "design": title, "runs": len(seeds), **dict(means)})
    table = pd.DataFrame(lines)
    print(table.round(4).to_string(index=False))
    if (args.replications, args.seed) == (RUNS, SEED):
        path = Path(__file__).parent / "results" / "outputs.csv"
        table.to_csv(path, index=False, float_format="%.4f")


if __name__ == "__main__":
    main()
