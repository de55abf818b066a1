"""Simulation designs beyond the paper's: no change, untidy data, outliers and small shifts."""

from itertools import product
from typing import Any

import numpy as np

from frontier_cp.numerics.compiled import Floats

Designs = dict[str, dict[str, Any]]


def no_change() -> Designs:
    """Data with a fixed frontier. A name starts with the condition and ends with the size."""
    conditions: Designs = {
        **{law: {"efficiency": law} for law in ("R1", "R2", "R3", "R4", "beta", "half_normal")},
        "10% noise": {"noise": 0.1},
        "one outlier": {"outliers": 1e-9, "outlier_size": 10.0},
        "drifting inputs": {"drift": 0.5},
        "firm effects": {"units": 20, "firm_effects": 0.6},
        "AR(0.7)": {"serial": 0.7},
        "dip, early": {"dip": (0.1, 0.3, 0.4)},
        "dip, middle": {"dip": (0.4, 0.6, 0.4)},
    }
    return {
        f"{name}; d={d} n={n}": {"n": n, "d": d, "changes": 0, **design}
        for (name, design), d, n in product(conditions.items(), (1, 2), (100, 1000, 5000))
    }


def _tilted(X: Floats) -> Floats:
    """A rise that grows from 20% at the smallest first input to 100% at the largest."""
    return 0.4 + 0.8 * X[:, 0]


def _added(X: Floats) -> Floats:
    """Five more units of output, whatever the inputs, on the additive frontier."""
    return 1 + 5 / (3 + 3 * np.sum(X, axis=1))


def outside() -> Designs:
    """Two rises of 75% in 1,000 rows, unless stated, under conditions the paper does not try."""
    designs: Designs = {
        "skewed, d=1": {"inputs": "skewed", "frontier": "cobb_douglas"},
        "skewed, d=2": {"d": 2, "inputs": "skewed", "frontier": "cobb_douglas"},
        "skewed and additive, d=2": {"d": 2, "inputs": "skewed"},
        "correlated, d=2": {"d": 2, "inputs": "correlated"},
        "three inputs": {"d": 3},
        "three correlated inputs": {"d": 3, "inputs": "correlated"},
        "tilted shift, d=1": {"shift": _tilted},
        "tilted shift, d=2": {"d": 2, "shift": _tilted},
        "added shift, d=1": {"changes": 1, "shift": _added},
        "uneven spacing, d=1": {"changes": [150, 300, 850]},
        "uneven spacing, d=2": {"d": 2, "changes": [150, 300, 850]},
        "10% noise, d=1": {"noise": 0.1},
        "10% noise, d=2": {"d": 2, "noise": 0.1},
        "beta, rise of 30%": {"efficiency": "beta", "shift": 1.3},
        "half-normal, rise of 30%, d=2": {"d": 2, "efficiency": "half_normal", "shift": 1.3},
        "AR(0.7)": {"serial": 0.7},
        "drifting inputs": {"drift": 0.3},
        "panel of 20 firms, d=1": {"units": 20, "firm_effects": 0.5},
        "panel of 20 firms, d=2": {"d": 2, "units": 20, "firm_effects": 0.5},
        "panel of 100 firms, d=1": {"units": 100, "firm_effects": 0.5},
        "panel of 100 firms, d=2": {"d": 2, "units": 100, "firm_effects": 0.5},
    }
    return {name: {"changes": 2, **design} for name, design in designs.items()}


def outliers() -> Designs:
    """The paper's additive R1 cells, with 1% of the outputs tripled."""
    return {
        f"d={d} K={K}": {"d": d, "changes": K, "outliers": 0.01}
        for d, K in product((1, 2), (0, 2, 4))
    }


def small_shifts() -> Designs:
    """One change in the middle, for the power curves."""
    sizes = [(100, 1), (300, 1), (1000, 1), (5000, 1), (1000, 2), (1000, 3), (1000, 5)]
    return {
        f"n={n} d={d} shift={shift}": {"n": n, "d": d, "shift": shift}
        for (n, d), shift in product(sizes, (1.02, 1.05, 1.1, 1.2, 1.35, 1.5, 2.0))
    }
