"""Designs for a frontier that grows: the firm panel, and outputs that are tied or persistent."""

from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import frontier_cp as fcp
from frontier_cp.study import Simulation, firm_panel

Cells = dict[str, Any]


def _drawn(options: dict[str, Any], seed: int) -> Simulation:
    return firm_panel(**options, seed=seed)


def _panels(options: dict[str, dict[str, Any]]) -> Cells:
    return {name: partial(_drawn, design) for name, design in options.items()}


def steady() -> Cells:
    """No jump and no bend. Growth is 2% unless the name says otherwise."""
    options: dict[str, dict[str, Any]] = {
        "no growth": {"growth": 0.0},
        "2% growth": {},
        "5% growth": {"growth": 0.05},
        "12 periods": {"periods": 12},
        "100 periods": {"periods": 100},
        "20 firms": {"firms": 20},
        "20 firms, 12 periods": {"firms": 20, "periods": 12},
        "1,000 firms": {"firms": 1000},
        "common shocks": {"shocks": 0.02},
        "common shocks, 12 periods": {"shocks": 0.02, "periods": 12},
        "common shocks, no growth": {"shocks": 0.02, "growth": 0.0},
        "random walk": {"walk": 0.02},
        "random walk, 12 periods": {"walk": 0.02, "periods": 12},
        "random walk, 100 periods": {"walk": 0.02, "periods": 100},
        "entry and exit": {"turnover": 0.1},
        "laggards catch up": {"catch_up": 0.1},
        "laggards catch up, 1,000 firms": {"catch_up": 0.1, "firms": 1000},
    }
    return _panels({name: {"growth": 0.02} | design for name, design in options.items()})


def jumps() -> Cells:
    """One jump, halfway."""
    ten = {"growth": 0.02, "shift": 1.1}
    options: dict[str, dict[str, Any]] = {
        "+10%, no growth": {"shift": 1.1},
        "+10%": ten,
        "+10%, one input": ten | {"d": 1},
        "+10%, five inputs": ten | {"d": 5},
        "+20%": ten | {"shift": 1.2},
        "+5%": ten | {"shift": 1.05},
        "+10%, 20 firms": ten | {"firms": 20},
        "+10%, common shocks": ten | {"shocks": 0.02},
    }
    return _panels(options)


def bends() -> Cells:
    """Growth slows halfway."""
    return _panels({"3% to 1%": {"growth": (0.03, 0.01)}})


def _whole_numbers(seed: int, irrelevant: bool) -> Simulation:
    data = fcp.simulate(240, 1, units=20, shift=1.5, seed=seed)
    X = np.round(4 * data.X)
    if irrelevant:
        X = np.column_stack([X, np.random.default_rng(seed).uniform(1, 2, len(X))])
    return replace(data, X=X, y=np.round(data.y))


def whole_numbers() -> Cells:
    """A rise of 50% in 12 periods of 20 firms, with small whole numbers for input and output."""
    return {
        "whole numbers": partial(_whole_numbers, irrelevant=False),
        "whole numbers, an irrelevant input": partial(_whole_numbers, irrelevant=True),
    }


def ramps() -> Cells:
    """The paper's rows with no jump, under a frontier that grows by so much in all."""
    return {
        f"{total - 1:.0%} in {n:,} rows": {"n": n, "changes": 0, "growth": total ** (1 / n) - 1}
        for n, total in product((200, 1000), (1.1, 1.3, 2.0, 5.0))
    }


def planted() -> pd.DataFrame:
    """The bundled panel with a rise of 15% from each year in turn: was that year alone reported?"""
    table, lines = fcp.datasets.rich_economies(), []
    questions = {"gdp_pc": ["hc", "avh"], "gdp_per_hour": ["hc"]}
    for (output, inputs), year in product(questions.items(), range(1958, 2012)):
        raised = table.assign(y=table[output] * np.where(table["year"] >= year, 1.15, 1))
        jumps = fcp.detect(
            raised, inputs=inputs, output="y", time="year", unit="country"
        ).to_frame()
        lines.append((output, year, jumps["first_after"].tolist() == [year]))
    return pd.DataFrame(lines, columns=["output", "year", "exact"])


def persistent() -> Cells:
    """The paper's rows with no change, and efficiency that is close to a random walk."""
    return {f"AR({rho})": {"changes": 0, "serial": rho} for rho in (0.9, 0.95, 0.97)}
