"""Time and memory of `read_table` beside `pandas.read_csv`: python -m benchmarks.reading

Each call runs in a new process, after both readers have read a small file. Time is CPU time, on all
threads; memory is the peak resident size above that just before the call (Linux only). Each figure
is the median of `runs` runs. The table goes to benchmarks/results/reading.csv.
"""

import io
import multiprocessing
import re
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import frontier_cp as fcp

CASES = (("plain", 6.4, 3), ("plain", 64, 3), ("european", 64, 3), ("plain", 640, 1))


def _megabytes(name: str) -> float:
    return int(re.findall(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def one_call(path: Path, kind: str, ours: bool) -> tuple[float, float, float]:
    """The seconds and megabytes that one reader takes, and the sum of the last column."""
    small = b"a,b\n" + b"x,1.5\n" * 1000
    pd.read_csv(io.BytesIO(small))
    fcp.read_table(io.BytesIO(small))
    told: dict[str, Any] = {"sep": ";", "decimal": ","} if kind == "european" else {}
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before, start = _megabytes("VmRSS"), time.process_time()
    table = fcp.read_table(path) if ours else pd.read_csv(path, **told)
    return time.process_time() - start, _megabytes("VmHWM") - before, table["crop"].sum()


def write_panel(path: Path, kind: str, megabytes: float) -> None:
    """100,000 rows with a name, a year and three measurements, repeated up to the given size."""
    rng, rows = np.random.default_rng(0), 100_000
    table = pd.DataFrame({"farm": [f"farm {k % 5000}" for k in range(rows)]})
    table["year"] = 2000 + np.arange(rows) // 5000
    table[["land", "labour", "crop"]] = rng.lognormal(4, 1, (rows, 3)).round(2)
    sep, decimal = (";", ",") if kind == "european" else (",", ".")
    header, _, body = table.to_csv(sep=sep, decimal=decimal, index=False).partition("\n")
    with path.open("w", newline="") as file:
        file.write(f"{header}\n")
        file.writelines([body] * round(megabytes * 1e6 / len(body)))


def measure() -> Iterator[dict[str, object]]:
    """One line of the table for each case; the two readers take turns."""
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["frontier_cp.io.reading"])
    for kind, megabytes, runs in CASES:
        with tempfile.TemporaryDirectory() as folder, processes.Pool(1, maxtasksperchild=1) as pool:
            write_panel(path := Path(folder, "panel.csv"), kind, megabytes)
            calls = [pool.apply(one_call, (path, kind, ours)) for ours in (True, False) * runs]
            size = path.stat().st_size / 1e6
        ours, theirs = np.median(np.reshape(calls, (runs, 2, -1)), axis=0)
        if not np.isclose(ours[2], theirs[2]):
            raise AssertionError(f"The readers disagree on the {kind} file.")
        yield {
            "file": kind,
            "megabytes": size,
            "runs": runs,
            "seconds": ours[0],
            "pandas_seconds": theirs[0],
            "time_ratio": ours[0] / theirs[0],
            "peak_megabytes": ours[1],
            "pandas_peak_megabytes": theirs[1],
            "memory_ratio": ours[1] / theirs[1],
        }


if __name__ == "__main__":
    lines = []
    for line in measure():  # saved as they come, since the last takes longest
        print(line, flush=True)
        lines.append(line)
        results = pd.DataFrame(lines).round(2)
        results.to_csv(Path(__file__).parent / "results" / "reading.csv", index=False)
