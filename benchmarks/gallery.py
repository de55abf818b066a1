"""Draw every real panel's path under its headline: python -m benchmarks.gallery [FILE]

The sheet is for checking by eye that words and picture agree. The command also prints how far each
fitted frontier lies from the measured level, in standard deviations of the level's moves.
"""

import argparse
import textwrap
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import frontier_cp as fcp
from benchmarks import real
from frontier_cp.views.headline import headline
from frontier_cp.views.style import tidy


def distance(result: fcp.Result) -> float:
    """The root mean square of log(frontier / level), over the deviation of the level's moves."""
    level, frontier = (np.log(result.path[name].to_numpy()) for name in ("level", "frontier"))
    spread = np.std(np.diff(level))
    return float(np.sqrt(np.mean((frontier - level) ** 2)) / spread) if spread else np.nan


def main() -> None:
    """Write the sheet."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=Path("build/gallery.png"))
    file, found = parser.parse_args().file, dict(real.results())
    rows = -(-len(found) // 4)
    figure = Figure(figsize=(24, 5 * rows), layout="constrained")
    for place, (name, result) in enumerate(found.items(), 1):
        ax = result.plot("path", ax=tidy(figure.add_subplot(rows, 4, place)))
        words = textwrap.fill(f"{name.upper()}. {headline(result)}", 68)
        ax.set_title(words, loc="left", fontsize=10, parse_math=False)
        print(
            f"{name}: distance {distance(result):.2f}, {len(result.notes)} notes.", headline(result)
        )
    file.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(file, dpi=90)


if __name__ == "__main__":
    main()
