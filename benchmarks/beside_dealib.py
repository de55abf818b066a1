"""Time dealib beside `efficiency`. It needs NumPy 1, and so an environment of its own:

    python -m venv build/dealib && build/dealib/bin/pip install "numpy<2" dealib==1.0.0
    python -m benchmarks.beside_dealib build/dealib/bin/python

dealib scores a sample of the rows against all of them, and its CPU time is scaled up. Both
are checked against HiGHS on that sample. The table goes to benchmarks/results/dealib.csv.
"""

import argparse
import json
import subprocess
import time
from functools import partial
from pathlib import Path
from timeit import repeat

import numpy as np
import pandas as pd

import frontier_cp as fcp
from benchmarks.technology import SAMPLE, SIZES, cross_section, highs

_THEIRS = """
import json, sys, time, dealib, numpy as np
X, Y, rows = map(np.array, json.load(sys.stdin))
start = time.process_time()
x, y = X[:rows].copy(), Y[:rows].copy()
found = dealib.dea(x, y, rts="vrs", orientation="output", xref=X, yref=Y)
print(json.dumps([time.process_time() - start, (1 / found.eff).tolist()]))
"""


def main() -> None:
    """Time both on the tables of the speed benchmark, and compare their scores."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the interpreter that has dealib")
    python, lines = parser.parse_args().python, []
    for n, d, k, _ in SIZES:
        table, inputs, outputs = cross_section(n, d, k)
        given = json.dumps([table[inputs].values.tolist(), table[outputs].values.tolist(), SAMPLE])
        some, scores = json.loads(
            subprocess.check_output([python, "-c", _THEIRS], input=given, text=True)
        )
        ours = partial(fcp.efficiency, table, inputs=inputs, output=outputs, frontier="dea")
        right = highs(table[inputs].to_numpy(), table[outputs].to_numpy(), variable=True)
        wrong = [
            np.sum(~np.isclose(found, right, rtol=1e-6))
            for found in (scores, ours()["efficiency"][:SAMPLE])
        ]
        seconds = np.median(repeat(ours, timer=time.process_time, number=1))
        lines.append((n, d, k, some * n / SAMPLE, seconds, SAMPLE, *wrong))
    names = ["rows", "inputs", "outputs", "dealib_seconds", "our_seconds"]
    names += ["checked", "dealib_wrong", "our_wrong"]
    result = pd.DataFrame(lines, columns=names)
    print(result.to_string(index=False))
    result.to_csv(
        Path(__file__).parent / "results" / "dealib.csv", index=False, float_format="%.3g"
    )


if __name__ == "__main__":
    main()
