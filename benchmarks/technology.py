"""Time DEA, the Malmquist index and the quantile frontier: python -m benchmarks.technology

Times are CPU seconds over all threads. One HiGHS programme a row would take minutes, so it is timed
on `SAMPLE` rows and scaled up. The table goes to benchmarks/results/technology.csv.
"""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from timeit import timeit
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linprog

import frontier_cp as fcp
from benchmarks.analysts import panel
from benchmarks.speed import METHODS, Line, detector
from frontier_cp.numerics.compiled import Floats

SAMPLE = 50
SIZES = ((2000, 3, 2, 100), (1200, 20, 4, 20))  # rows, inputs, outputs, and the least gain


def timed(*calls: Callable[[], Any], repeats: int) -> list[float]:
    """The median CPU time of each call; they take turns."""
    times = [[timeit(f, timer=time.process_time, number=1) for f in calls] for _ in range(repeats)]
    return np.median(times, axis=0).tolist()


def cross_section(n: int, d: int, k: int) -> tuple[pd.DataFrame, list[str], list[str]]:
    """A table of `n` rows, and the names of its `d` inputs and `k` outputs."""
    table, columns, _ = panel(0, n, d, k, periods=1)
    return table, columns["inputs"], columns["output"]


def highs(X: Floats, Y: Floats, variable: bool) -> list[float]:
    """The output scores of the first `SAMPLE` rows, by one programme each over all the rows."""
    total = {"A_eq": np.r_[0, np.ones(len(X))][None], "b_eq": [1]} if variable else {}
    cost, plans = np.r_[-1, np.zeros(len(X))], np.hstack([X, -Y]).T
    return [
        -1 / linprog(cost, np.c_[np.r_[0 * x, y], plans], np.r_[x, 0 * y], **total).fun
        for x, y in zip(X[:SAMPLE], Y[:SAMPLE], strict=True)
    ]


def envelopment() -> Iterator[Line]:
    """`efficiency` under variable returns and `malmquist`, beside one programme for each score."""
    for n, d, k, gain in SIZES:
        table, inputs, outputs = cross_section(n, d, k)
        ours = partial(fcp.efficiency, table, inputs=inputs, output=outputs, frontier="dea")
        literal = partial(highs, table[inputs].to_numpy(), table[outputs].to_numpy(), True)
        np.testing.assert_allclose(ours()["efficiency"][:SAMPLE], literal(), rtol=1e-6)
        some, seconds = timed(literal, ours, repeats=3)
        title = f"one HiGHS programme a row (from {SAMPLE}), n={n}, {d} inputs, {k} outputs"
        yield Line(title, some * n / SAMPLE, "efficiency", seconds, at_least=gain)
    units, periods = 500, 10
    table, columns, _ = panel(0, units, 3, 2, periods)
    X, Y = (table[columns[side]].to_numpy()[:units] for side in ("inputs", "output"))
    index = partial(fcp.malmquist, table, **columns)
    some, seconds = timed(partial(highs, X, Y, False), index, repeats=3)
    scores = units * (3 * periods - 2)  # each is counted once, though two pairs may share it
    title = f"one HiGHS programme a score (from {SAMPLE}), {units} units, {periods} periods"
    yield Line(title, some * scores / SAMPLE, "malmquist", seconds, at_least=100)


def many_inputs() -> Iterator[Line]:
    """The quantile frontier with three inputs and DEA with many, beside FDH."""
    for method in METHODS[:2]:
        calls = (detector(100_000, 3, method=method, frontier=f) for f in ("fdh", "quantile"))
        fdh, quantile = timed(*calls, repeats=3)
        yield Line(f"{method} on quantile, n=10^5, d=3", quantile, "on fdh", fdh, 30)
    for d in (5, 24):
        data = fcp.simulate(1000, d)

        def printed(frontier: str, data: Any = data) -> str:
            return str(fcp.detect(data.X, data.y, frontier=frontier))

        fdh, dea = timed(partial(printed, "fdh"), partial(printed, "dea"), repeats=3)
        yield Line(f"auto on dea with its notes, n=1000, d={d}", dea, "on fdh", fdh)


def radial_memory() -> Iterator[Line]:
    """The peak of the arrays behind radial FDH scores; an n-by-n one would add n bytes a row."""
    for n in (10_000, 100_000):
        table, inputs, outputs = cross_section(n, 3, 2)
        X, Y = table[inputs], table[outputs]
        fcp.FDH().fit(X[:999], Y[:999]).efficiency(X[:9], Y[:9])
        tracemalloc.start()
        fcp.FDH().fit(X, Y).efficiency(X, Y)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield Line(
            f"peak memory of FDH, n={n:,}, 3 inputs, 2 outputs", peak, "rows", n, 1000, unit="bytes"
        )


def main() -> None:
    """Run every part, and store the table."""
    table = pd.DataFrame(
        {"part": part.__name__, **line._asdict()}
        for part in (envelopment, many_inputs, radial_memory)
        for line in part()
    )
    table["ratio"] = table["value"] / table["reference"]
    table["met"] = ~((table["ratio"] > table["at_most"]) | (table["ratio"] < table["at_least"]))
    print(table.to_string(index=False))
    path = Path(__file__).parent / "results" / "technology.csv"
    table.to_csv(path, index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
