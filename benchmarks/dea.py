"""DEA's correctness, coverage and speed: python -m benchmarks.dea PART [--release FOLDER]

`speed` needs a checkout of version 0.2.0 (commit 688bf0c) to compare with. Times are CPU seconds
over all threads. Each part stores its table in benchmarks/results/dea_PART.csv.
"""

import argparse
import os
import runpy
import subprocess
import sys
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import frontier_cp as fcp
from benchmarks.analysts import panel
from benchmarks.speed import Line
from benchmarks.technology import SAMPLE, cross_section, highs, timed

HERE, SEED = Path(__file__).parent, 20261224
RETURNS = ["variable", "constant", "increasing", "decreasing"]
Rows = Iterator[dict[str, Any]]


def exact(tables: int = 200) -> Rows:
    """Scores of small tables that span up to twelve orders of magnitude, beside exact fractions."""
    rational, rng = runpy.run_path(f"{HERE.parent}/tests/rational.py"), np.random.default_rng(SEED)
    for way in ("output", "input", "bad"):
        found, right = list[float](), list[float]()
        for run in range(tables):
            (d, k), returns = rng.integers(1, 4, 2), RETURNS[run % 4]
            values, frontier = rational["wild"](rng, 7, d + k + 1), fcp.DEA(returns)
            sides = np.hsplit(values, [d, d + k])[: 2 + (way == "bad")]
            roles: Any = {"inputs": range(d), "output": range(d, d + k), "frontier": frontier}
            roles |= {"bad": d + k} if way == "bad" else {"orientation": way}
            found += list(fcp.efficiency(pd.DataFrame(values), **roles)["efficiency"])
            literal = rational["directional" if way == "bad" else "farrell"]
            options = (returns,) if way == "bad" else (way, returns)
            right += [literal(*sides, *row, *options) for row in zip(*sides, strict=True)]
        errors = np.abs(np.divide(found, right) - 1)
        counts = {"wrong": np.sum(errors > 1e-8), "unknown": np.isnan(found).sum()}
        yield {"direction": way, "scores": len(found), **counts, "worst": np.nanmax(errors)}


def coverage(runs: int = 40, draws: int = 200) -> Rows:
    """How often the 95% interval of Simar and Wilson's bootstrap holds a row's true score."""
    quiet: dict[str, Any] = {"draws": draws, "progress": False}
    for rows, d, k in ((25, 1, 1), (100, 1, 1), (50, 2, 2), (200, 2, 2), (70, 5, 3)):
        lines = []
        for run in range(runs):
            table, roles, logs = panel(SEED + run, rows, d, k, periods=1)
            found = fcp.efficiency(table, **roles, frontier=fcp.DEA("constant"), **quiet)
            true = np.exp(logs[0])
            covered = (found["lower"] <= true) & (true <= found["upper"])
            biases = found[["efficiency", "corrected"]].sub(true, axis=0).mean()
            lines.append([covered.mean(), *biases])
        means = zip(("covered", "bias", "corrected_bias"), np.mean(lines, axis=0), strict=True)
        yield {"rows": rows, "inputs": d, "outputs": k, "runs": runs, "draws": draws, **dict(means)}


_RELEASE = """
import sys, time, frontier_cp as fcp, pandas as pd
table = pd.read_json(sys.stdin)
roles = {"inputs": ["x0", "x1", "x2"], "output": ["y0", "y1"], "frontier": "dea", "progress": False}
fcp.efficiency(table[:600], **roles)
start = time.process_time()
scores = fcp.efficiency(table, **roles)
print(time.process_time() - start, scores["efficiency"].mean())
"""


def _scoring(rows: int) -> Callable[[], pd.DataFrame]:
    table, inputs, outputs = cross_section(rows, 3, 2)
    roles: Any = {"inputs": inputs, "output": outputs, "frontier": "dea", "progress": False}
    return partial(fcp.efficiency, table, **roles)


def _many_rows(release: str) -> Iterator[Line]:
    small, large = _scoring(5000), _scoring(50_000)
    mean, given = large()["efficiency"].mean(), cross_section(50_000, 3, 2)[0]
    printed = subprocess.check_output(
        [sys.executable, "-c", _RELEASE],
        input=given.to_json(double_precision=15).encode(),
        cwd=release,
        env=os.environ | {"PYTHONPATH": release},
    )
    then, old_mean = map(float, printed.split())
    np.testing.assert_allclose(mean, old_mean)
    few, many = timed(small, large, repeats=5)
    yield Line("version 0.2.0 on 50,000 rows", then, "efficiency", many, at_least=5)
    yield Line("efficiency on 50,000 rows", many, "on 5,000", few, 25)
    peaks = []
    for call in (small, large):
        tracemalloc.start()
        call()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    yield Line("peak memory on 50,000 rows", peaks[1], "on 5,000", peaks[0], 12, unit="bytes")


def _detection() -> Iterator[Line]:
    table, roles, _ = panel(0, 1000, 3, 2, periods=30)
    table.loc[table["time"] >= 15, roles["output"]] *= 1.3
    rows: dict[str, Any] = roles | {"time": None, "unit": None}
    calls: dict[str, Callable[[], Any]] = {
        "detect on 30,000 rows in 30 periods": lambda: fcp.detect(table, **roles, frontier="dea"),
        "the same, printed": lambda: str(fcp.detect(table, **roles, frontier="dea")),
        "the same, with all scores": lambda: fcp.detect(table, **roles, frontier="dea").efficiency,
        "detect without a time column": lambda: fcp.detect(table, **rows, frontier="dea"),
    }
    pooled = partial(fcp.efficiency, table, **rows, frontier="dea", progress=False)
    reference, *times = timed(pooled, *calls.values(), repeats=3)
    for name, seconds in zip(calls, times, strict=True):
        yield Line(name, seconds, "efficiency", reference, 1.3)


def _resampling() -> Iterator[Line]:
    table, roles, _ = panel(0, 5000, 3, 2, periods=5)
    index = partial(fcp.malmquist, table, **roles, progress=False)
    alone, both = timed(index, lambda: index().summary(progress=False), repeats=5)
    yield Line("summary of 5,000 units in 5 periods", both - alone, "the index", alone, 5)
    if folder := os.environ.get("FRONTIER_CP_DATA"):
        schools = pd.read_csv(Path(folder, "reference", "charnes1981_farrell.csv"))
        X, Y = (schools.filter(regex=rf"^{side}\d") for side in "xy")
        roles = {"inputs": list(X), "output": list(Y), "frontier": "dea", "progress": False}
        literal = partial(highs, X.to_numpy(), Y.to_numpy(), True)
        some, ours = timed(
            literal, partial(fcp.efficiency, schools, **roles, draws=2000), repeats=3
        )
        title = f"one HiGHS programme a row and draw (from {SAMPLE}), 70 schools, 2,000 draws"
        yield Line(title, some * 70 * 2000 / SAMPLE, "the bootstrap", ours, at_least=50)


def speed(release: str) -> Rows:
    """Three inputs and two outputs, but for the schools of Charnes, Cooper and Rhodes."""
    for line in (*_many_rows(release), *_detection(), *_resampling()):
        ratio = line.value / line.reference
        is_missed = ratio > line.at_most or ratio < line.at_least
        yield line._asdict() | {"ratio": ratio, "met": not is_missed}


def main() -> None:
    """Run one part, and store its table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["exact", "coverage", "speed"])
    parser.add_argument("--release", help="the folder of the earlier version")
    args = parser.parse_args()
    if args.part == "speed" and not args.release:
        parser.error("speed needs --release")
    warnings.simplefilter("ignore", UserWarning)
    parts: dict[str, Callable[[], Rows]] = {"exact": exact, "coverage": coverage}
    table = pd.DataFrame(parts.get(args.part, partial(speed, args.release))())
    print(table.to_string(index=False))
    table.to_csv(HERE / "results" / f"dea_{args.part}.csv", index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
