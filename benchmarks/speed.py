"""Measure every speed and memory figure side by side: python -m benchmarks.speed

Each time is the median of several warm runs of a whole `fcp.detect` call, on the additive R1 design
with four changes. Run it on an idle machine. The table goes to benchmarks/results/speed.csv.
"""

import argparse
import compileall
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from timeit import timeit
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import frontier_cp as fcp
from benchmarks import rivals
from frontier_cp.frontiers.dea import _programmes
from frontier_cp.views.export import render

METHODS = ("multiple", "auto", "local")
MILLION = 1_000_000


class Line(NamedTuple):
    """A measurement, what it is compared with, and the bound on their ratio."""

    measure: str
    value: float
    beside: str
    reference: float
    at_most: float = np.nan
    at_least: float = np.nan
    unit: str = "s"


def timed(*calls: Callable[[], Any], repeats: int = 5) -> list[float]:
    """The median time of each call; they take turns, so that all meet the same machine."""
    times = np.empty((repeats, len(calls)))
    for repeat, column in np.ndindex(times.shape):
        start = time.perf_counter()
        calls[column]()
        times[repeat, column] = time.perf_counter() - start
    return np.median(times, axis=0).tolist()


def detector(n: int, d: int, **options: Any) -> Callable[[], Any]:
    """A warm call of `detect` on the standard design."""
    small, data = (fcp.simulate(rows, d, changes=4) for rows in (2000, n))
    fcp.detect(small.X, small.y, **options)
    return partial(fcp.detect, data.X, data.y, **options)


def sorting() -> Iterator[Line]:
    """A million rows, beside one sort of a million floats."""
    sort = partial(np.argsort, np.random.default_rng(0).uniform(size=MILLION))
    for d, bound in ((1, 8), (2, 20)):
        base, multiple, *others = timed(sort, *(detector(MILLION, d, method=m) for m in METHODS))
        yield Line(f"multiple, n=10^6, d={d}", multiple, "np.argsort", base, bound)
        for name, seconds in zip(METHODS[1:], others, strict=True):
            yield Line(f"{name}, n=10^6, d={d}", seconds, "multiple", multiple, 10)


def growth() -> Iterator[Line]:
    """`auto` on flat and on growing data, beside the flat model on the flat data."""
    flat = fcp.Auto(growth=False)
    for (power, repeats), changes in product(((4, 21), (6, 3)), (4, 0)):
        data = fcp.simulate(10**power, 2, changes=changes)
        growing = data.y * np.exp(np.linspace(0, 1, len(data.y)))
        calls = [
            partial(fcp.detect, data.X, y, method=method)
            for y, method in ((data.y, flat), (data.y, "auto"), (growing, "auto"))
        ]
        base, *others = timed(*calls, repeats=repeats)
        for name, seconds in zip(("flat", "growing"), others, strict=True):
            title = f"auto, n=10^{power}, {name}, {changes} jumps"
            yield Line(title, seconds, "Auto(growth=False)", base, 1.5)


def competitors() -> Iterator[Line]:
    """Ten thousand rows with two inputs, beside two general detectors."""
    data = fcp.simulate(10_000, 2, changes=4)
    kernel = partial(rivals.kernel_cpd, data.X, data.y, 5.0, True)
    forest = partial(rivals.forest, data.X, data.y)
    multiple, auto = (detector(10_000, 2, method=method) for method in METHODS[:2])
    # Each call gets the same treatment: the median of nine runs in a row.
    times = [timed(call, repeats=9)[0] for call in (kernel, forest, multiple, auto)]
    title = f"{'KernelCPD' if times[0] < times[1] else 'changeforest'}, n=10^4, d=2"
    yield Line(title, min(times[:2]), "multiple", times[2], at_least=300)
    yield Line(title, min(times[:2]), "auto", times[3], at_least=50)


def scaling() -> Iterator[Line]:
    """Ten times the rows: one large call takes turns with ten small ones, which last as long."""
    for d, method in product(range(1, 6), METHODS[:2]):
        for p in (6, 7) if d <= 2 else (5, 6):
            small, large = (detector(n, d, method=method) for n in (10 ** (p - 1), 10**p))
            ten, one = timed(partial(timeit, small, "gc.enable()", number=10), large, repeats=2)
            title = f"{method}, n=10^{p}, d={d}"
            yield Line(title, one, "a tenth of the rows", ten / 10, 15 + 15 * (d > 2))


def _hard(n: int) -> dict[str, dict[str, Any]]:
    data, t = fcp.simulate(n, 2, changes=4), np.arange(n)
    X, y, order = data.X, data.y, np.argsort(data.X[:, 0])
    return {
        "every row on the frontier": {"data": X, "y": X.sum(axis=1)},
        "heavy ties": {"data": X.round(1), "y": y.round()},
        "sorted rows": {"data": X[order], "y": y[order]},
        "300 changes": {"data": X, "y": fcp.simulate(n, 2, changes=0).y * 1.5 ** (t * 301 // n)},
        "steady growth": {"data": X, "y": fcp.simulate(n, 2, changes=0).y * np.exp(100 * t / n)},
        "two periods": {"data": X, "y": y, "time": 2 * t // n},
    }


def hard_inputs() -> Iterator[Line]:
    """Awkward data with two inputs; a quadratic method would show a ratio of 100."""
    small, large = _hard(MILLION // 10), _hard(MILLION)
    for name in large:
        for method in METHODS:
            calls = (partial(fcp.detect, **case[name], method=method) for case in (small, large))
            tenth, whole = timed(*calls, repeats=1)
            yield Line(f"{method}, n=10^6, {name}", whole, "a tenth of the rows", tenth)


_PEAK = """
import re, sys, numpy as np, frontier_cp as fcp
def kilobytes(name):
    return int(re.search(name + r':\\s+(\\d+)', open('/proc/self/status').read())[1])
small, method = fcp.simulate(5000, int(sys.argv[2]), changes=4), sys.argv[3]
fcp.detect(small.X, small.y, method=method)
data = np.load(sys.argv[1])
X, y = data['X'], data['y']
open('/proc/self/clear_refs', 'w').write('5')  # forget the peak so far
before = kilobytes('VmRSS')
fcp.detect(X, y, method=method)
print(1024 * (kilobytes('VmHWM') - before))
"""


def memory() -> Iterator[Line]:
    """The peak resident memory above the input, in a new process; Linux only."""
    for d, n in ((1, MILLION), (2, MILLION), (2, 4 * MILLION)) if sys.platform == "linux" else ():
        data = fcp.simulate(n, d, changes=4)
        with tempfile.NamedTemporaryFile(suffix=".npz") as file:
            np.savez(file.name, X=data.X, y=data.y)
            for method in METHODS:
                command = [sys.executable, "-c", _PEAK, file.name, str(d), method]
                peak = int(subprocess.check_output(command))
                title = f"peak memory of {method}, n={n:,}, d={d}"
                yield Line(title, peak, "rows", n, 300, unit="bytes")


def frontiers() -> Iterator[Line]:
    """The quantile and DEA frontiers, beside FDH and beside one programme for each row."""
    for d in (1, 2):
        for method in METHODS[:2]:
            names = ("fdh", "quantile", "dea")
            calls = (detector(100_000, d, method=method, frontier=name) for name in names)
            fdh, *others = timed(*calls, repeats=3)
            for name, seconds in zip(names[1:], others, strict=True):
                yield Line(f"{method} on {name}, n=10^5, d={d}", seconds, "on fdh", fdh, 30)
    data = fcp.simulate(500, 2, changes=0)
    literal, ours = timed(
        partial(_programmes, data.X, data.y, data.X, True),
        lambda: fcp.DEA().fit(data.X, data.y).predict(data.X),
        repeats=2,
    )
    yield Line("one HiGHS programme a row, n=500, d=2", literal, "DEA", ours)


def start_up() -> Iterator[Line]:
    """A new process that imports the package and makes one small call."""
    code = (
        "import numpy as np, frontier_cp as fcp; r = np.random.default_rng(0); "
        "fcp.detect(r.random((500, 2)), r.random(500) * np.repeat([1, 2], 250), method={!r})"
    )

    def process(code: str, cold: bool = False) -> None:
        with tempfile.TemporaryDirectory() as empty:
            cache = {"NUMBA_CACHE_DIR": empty} if cold else {}
            subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | cache)

    compileall.compile_dir(Path(fcp.__file__).parent, quiet=1)  # as pip does when it installs
    for method in METHODS[:2]:
        ours = partial(process, code.format(method))
        base, warm = timed(partial(process, "import numba, pandas"), ours, repeats=15)
        (cold,) = timed(partial(ours, True), repeats=3)
        yield Line(f"first call of {method}, warm cache", warm, "import numba, pandas", base, 2)
        yield Line(f"first call of {method}, cold cache", cold, "import numba, pandas", base, 15)


def cores() -> Iterator[Line]:
    """A study, and many groups, on one core and on two."""
    study = partial(fcp.study.run, fcp.detect, {"standard": {"changes": 4}}, 400, progress=False)
    table = fcp.simulate(200_000, 2, changes=4).to_frame().assign(g=np.arange(200_000) % 100)
    groups = partial(fcp.detect_groups, table, "g", inputs=["x1", "x2"], output="y", progress=False)
    for title, call, bound in (("a study of 400 runs", study, 1.6), ("100 groups", groups, np.nan)):
        one, two = timed(partial(call, n_jobs=1), partial(call, n_jobs=2), repeats=3)
        yield Line(f"{title} on one core", one, "two cores", two, at_least=bound)


def views() -> Iterator[Line]:
    """The summary and the figure of a large result."""
    detect = detector(MILLION, 2)
    result, (search,) = detect(), timed(detect, repeats=1)
    (notes,) = timed(partial(str, result), repeats=1)
    (figure,) = timed(partial(render, result, ".png"), repeats=1)
    yield Line("summary with notes, n=10^6, d=2", notes, "the search", search)
    yield Line("overview figure, n=10^6, d=2", figure, "the search", search)


PARTS = (
    sorting,
    growth,
    competitors,
    scaling,
    hard_inputs,
    memory,
    frontiers,
    start_up,
    cores,
    views,
)


def hardware() -> str:
    """The processor and the software that the figures depend on."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    chip = names[0] if names else platform.machine()
    versions = f"Python {platform.python_version()}, NumPy {np.__version__}"
    return f"{chip}, {os.cpu_count()} cores, {platform.system()}, {versions}"


def main() -> None:
    """Run the chosen parts, and store the table if all were run."""
    named = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(named), help="print these; store nothing")
    only, rows = parser.parse_args().only, []
    for name in only or named:
        for line in named[name]():
            ratio = line.value / line.reference
            missed = ratio > line.at_most or ratio < line.at_least
            print(
                f"{line.measure}: {line.value:.3g} {line.unit}, {ratio:.1f} x {line.beside}", end=""
            )
            print("  MISSED" * missed, flush=True)
            rows.append({"part": name, **line._asdict(), "ratio": ratio, "met": not missed})
    if not only:
        results = Path(__file__).parent / "results"
        pd.DataFrame(rows).to_csv(results / "speed.csv", index=False, float_format="%.4g")
        (results / "hardware.txt").write_text(hardware() + "\n")


if __name__ == "__main__":
    main()
