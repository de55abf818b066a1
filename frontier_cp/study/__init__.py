"""Simulate data with known changes, and measure how well detectors find them."""

from .designs import paper_designs
from .metrics import count_error, coverage, hausdorff
from .panels import firm_panel
from .runner import draw, run, summarise
from .simulation import Simulation, simulate

__all__ = [
    "Simulation",
    "count_error",
    "coverage",
    "draw",
    "firm_panel",
    "hausdorff",
    "paper_designs",
    "run",
    "simulate",
    "summarise",
]
