"""Does each rule of the row scan earn its place? python -m benchmarks.ablation

Each rule is switched off in turn. The table, in benchmarks/results/ablation.csv, gives the share of
runs with the wrong number of changes, the dating error and the coverage, on the same draws.
"""

import math
from contextlib import nullcontext
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pandas as pd

import frontier_cp as fcp
from benchmarks import accuracy, designs

REPLICATIONS = 60
NEVER = 1e-300
WITHOUT: dict[str, tuple[str, Any]] = {
    "the smooth scores": ("methods.splitting._FEWEST_FOR_SURFACE", math.inf),
    "their guard against drift": ("methods.splitting._DRIFT", math.inf),
    "the boxes": ("methods.splitting._BOXES_SHARE", NEVER),
    "the gate": ("methods.splitting.firing_start", lambda *_: 0),
    "the slump test": ("methods.splitting._FALL_LEVEL", NEVER),
    "its root of the rise's p-value": ("methods.splitting._FALL_ROOT", math.inf),
    "its gate": ("methods.splitting._FALL_GATE", NEVER),
    "its check of size": ("methods.splitting._UNEXPLAINED", math.inf),
    "confirmation": ("methods.segmentation._confirm", lambda _, splits, __: splits),
    "dependence in the interval": ("inference.likelihood._DEPENDENT", math.inf),
}


def cells() -> designs.Designs:
    """Designs that are hard for the scan, each in its own way."""
    known = fcp.study.paper_designs() | designs.no_change() | designs.outside()
    names = ["d=2 K=2 R4 local", "d=1 K=4 R3 additive", "three inputs", "AR(0.7)"]
    names += [f"{name}; d=2 n=1000" for name in ("R2", "drifting inputs", "dip, middle")]
    rise_after_dip = {"changes": [600], "dip": (0.4, 0.6, 0.2), "shift": 1.5}
    return {name: known[name] for name in names} | {"a rise after a dip": rise_after_dip}


def main() -> None:
    """Run the scan whole, and then without each rule."""
    scan, tables = accuracy.using(method=fcp.Auto(growth=False)), []
    for name in ["nothing", *WITHOUT]:
        target, value = WITHOUT.get(name, ("", None))
        with patch(f"frontier_cp.{target}", value) if target else nullcontext():
            runs = fcp.study.run({name: scan}, cells(), REPLICATIONS, seed=accuracy.SEED, n_jobs=1)
        tables.append(fcp.study.summarise(runs))
    table = pd.concat(tables).rename(columns={"detector": "without"})
    columns = ["without", "design", "right_count", "hausdorff", "coverage", "replications"]
    path = Path(__file__).parent / "results" / "ablation.csv"
    table[columns].to_csv(path, index=False, float_format="%.4f")


if __name__ == "__main__":
    main()
