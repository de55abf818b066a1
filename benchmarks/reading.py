"""Time and memory of `read_table` beside `pandas.read_csv`: python -m benchmarks.reading

Each call runs in a new process, after both readers have read a small file. Time is CPU time, on all
threads; memory is the peak resident size above that just before the call (Linux only). Each figure
is the median of three runs. The table goes to benchmarks/results/reading.csv.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

_CALL = """
import io, re, sys, time, warnings, pandas as pd, frontier_cp as fcp
def kilobytes(name):
    return int(re.search(name + r':\\s+(\\d+)', open('/proc/self/status').read())[1])
warnings.simplefilter('ignore')
path, reader, european = sys.argv[1], sys.argv[2], sys.argv[3] == 'european'
for warm in (pd.read_csv, fcp.read_table):
    warm(io.BytesIO(b'a,b\\n' + b'x,1.5\\n' * 1000))
told = {'sep': ';', 'decimal': ','} if european else {}
open('/proc/self/clear_refs', 'w').write('5')  # forget the peak so far
before, start = kilobytes('VmRSS'), time.process_time()
table = pd.read_csv(path, **told) if reader == 'pandas' else fcp.read_table(path)
print(time.process_time() - start, (kilobytes('VmHWM') - before) / 1000, table.iloc[:, -1].sum())
"""
CASES = (("plain", 6.4), ("plain", 64), ("plain", 640), ("full digits", 64), ("european", 64))


def write_panel(path: Path, kind: str, megabytes: float) -> None:
    """A panel with a name, a year and three measurements, repeated up to the given size."""
    rng, rows = np.random.default_rng(0), 100_000
    table = pd.DataFrame({"farm": [f"farm {k % 5000}" for k in range(rows)]})
    table["year"] = 2000 + np.arange(rows) // 5000
    with path.open("w") as file:
        while file.tell() < megabytes * 1e6:
            values = rng.lognormal(4, 1, (rows, 3))
            table[["land", "labour", "crop"]] = values if kind == "full digits" else values.round(2)
            sep, decimal = ";," if kind == "european" else ",."
            table.to_csv(file, sep=sep, decimal=decimal, index=False, header=not file.tell())


def measure() -> Iterator[dict[str, object]]:
    """One line of the table for each case; the two readers take turns."""
    for kind, megabytes in CASES:
        with tempfile.TemporaryDirectory() as folder:
            write_panel(path := Path(folder, "panel.csv"), kind, megabytes)
            runs = [
                subprocess.check_output([sys.executable, "-c", _CALL, path, reader, kind]).split()
                for reader in ("ours", "pandas") * 3
            ]
            size = path.stat().st_size / 1e6
        ours, theirs = np.median(np.array(runs, dtype=float).reshape(3, 2, -1), axis=0)
        if not np.isclose(ours[2], theirs[2]):
            raise AssertionError(f"The readers disagree on the {kind} file.")
        yield {
            "file": kind,
            "megabytes": size,
            "seconds": ours[0],
            "pandas_seconds": theirs[0],
            "time_ratio": ours[0] / theirs[0],
            "peak_megabytes": ours[1],
            "pandas_peak_megabytes": theirs[1],
            "memory_ratio": ours[1] / theirs[1],
        }


if __name__ == "__main__":
    results = pd.DataFrame(measure()).round(2)
    results.to_csv(Path(__file__).parent / "results" / "reading.csv", index=False)
    print(results.to_string(index=False))
