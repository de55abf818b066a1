"""Set the tables of the accuracy runs beside the published figures and our targets."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import panels

HERE = Path(__file__).parent
Verdicts = Iterator[tuple[str, float, str, bool]]


def published(measure: str = "hausdorff") -> pd.DataFrame:
    """A measure as quoted from the paper's three tables, by design and method."""
    table = pd.read_csv(HERE / "published.csv")
    names = [f"d={r.d} K={r.changes} {r.efficiency} {r.frontier}" for r in table.itertuples()]
    return table.assign(design=names).pivot(index="design", columns="method", values=measure)


def stored() -> dict[str, pd.DataFrame]:
    """The tables of the last full runs."""
    return {path.stem: pd.read_csv(path) for path in (HERE / "results").glob("*.csv")}


def wide(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    """One measure, with a row for each design and a column for each detector."""
    spread = table.pivot(index="design", columns="detector", values=measure)
    return spread.loc[table["design"].unique(), table["detector"].unique()]


def global_cells(table: pd.DataFrame, d: int | None = None) -> pd.DataFrame:
    """The rows for the paper's global designs, with `d` inputs if given."""
    return table.filter(regex=rf"^d={d or '.'} K=. R[123] ", axis=0)


def beside_published(*tables: pd.DataFrame) -> pd.DataFrame:
    """Hausdorff errors with their standard errors, beside the quoted ones."""
    ours = pd.concat(tables).query("detector != 'sliding'")
    pairs = zip(ours["hausdorff"], ours["hausdorff_se"], strict=True)
    text = wide(ours.assign(text=[f"{mean:.2f} ({se:.2f})" for mean, se in pairs]), "text")
    return text.join(published().add_suffix(", quoted")).astype(object).fillna("")


def _at_most(
    what: str, value: float, bound: float, slack: float = 0
) -> tuple[str, float, str, bool]:
    return what, value, f"at most {bound:g}", bool(value <= bound + slack)


def _at_least(what: str, value: float, bound: float) -> tuple[str, float, str, bool]:
    return what, value, f"at least {bound:g}", bool(value >= bound)


def _paper(tables: Mapping[str, pd.DataFrame]) -> Verdicts:
    error, quoted = wide(tables["paper"], "hausdorff"), published()
    for d in (1, 2):
        ratio = global_cells(error, d)["pilot"].sum() / global_cells(quoted, d)["FCP"].sum()
        yield f"pilot over FCP, summed, d={d}", ratio, "0.7 to 1.5", 0.7 <= ratio <= 1.5
        cell = f"d={d} K=2 R4 local"
        yield _at_most(
            f"local on the local design, d={d}", error["local"][cell], quoted["MS-FCP"][cell]
        )


def _auto(tables: Mapping[str, pd.DataFrame]) -> Verdicts:
    error, quoted = wide(tables["auto"], "hausdorff"), published()
    worst = (global_cells(error)["auto"] / global_cells(quoted).min(axis=1)).max()
    yield "auto over the best published, worst cell", worst, "below 1", worst < 1
    for d, share, local in ((1, 0.75, 7), (2, 0.13, 14)):
        ours = global_cells(error, d).sum()
        fcp = global_cells(quoted, d)["FCP"].sum()
        yield _at_most(f"auto over FCP, summed, d={d}", ours["auto"] / fcp, share)
        yield _at_most(f"auto over the oracle, summed, d={d}", ours["auto"] / ours["oracle"], 1.25)
        yield _at_most(
            f"auto on the local design, d={d}", error["auto"][f"d={d} K=2 R4 local"], local
        )
    cover, width = (global_cells(wide(tables["auto"], m))["auto"] for m in ("coverage", "width"))
    yield _at_least("coverage, worst cell", cover.min(), 0.93)
    yield _at_most("mean width, worst cell", width.max(), 10)


def _beyond(tables: Mapping[str, pd.DataFrame]) -> Verdicts:
    alarms, size = (
        wide(tables["no_change"], "any_found")["auto"],
        tables["no_change"]["replications"].max(),
    )
    hard = alarms.index.str.match("AR|dip")
    for what, cells, level in (("independent", ~hard, 0.05), ("AR(0.7) or a dip", hard, 0.08)):
        chance = 2 * np.sqrt(level * (1 - level) / size)  # two Monte Carlo standard errors
        yield _at_most(f"false alarms, {what}, worst design", alarms[cells].max(), level, chance)
    error, cover = (wide(tables["outside"], m) for m in ("hausdorff", "coverage"))
    ratio = (error["auto"] / error["multiple"]).where(error["auto"] > 0, 0)
    yield _at_most("other designs: auto over multiple, worst", ratio.max(), 1.1)
    yield _at_least("other designs: coverage, worst", cover["auto"].min(), 0.9)
    right, distance = (
        wide(tables["outliers"], m)["auto on quantile"] for m in ("right_count", "hausdorff")
    )
    yield _at_least("1% outliers: right count, worst", right.min(), 0.95)
    yield _at_most("1% outliers: Hausdorff, worst", distance.max(), 10)


def _growth(tables: Mapping[str, pd.DataFrame]) -> Verdicts:
    ours = tables["growth"].query("detector == 'auto'").set_index("design")
    alarms, exact = ours["any_found"], ours["exact"]
    chance = 2 * np.sqrt(0.05 * 0.95 / ours["replications"].max())
    for what, cells in (("firm panel", panels.steady()), ("paper's rows", panels.ramps())):
        worst = alarms[list(cells)].max()
        yield _at_most(f"false alarms under steady growth, {what}, worst", worst, 0.05, chance)
    yield _at_most(
        "false alarms, AR(0.9) to AR(0.97)", alarms[list(panels.persistent())].max(), 0.08
    )
    hard = ["+5%", "+10%, 20 firms", "+10%, common shocks"]
    for name in panels.jumps() | panels.whole_numbers():
        yield _at_least(
            f"right year and nothing else: {name}", exact[name], 0.7 if name in hard else 0.95
        )
    yield _at_least("one bend, within three years", exact[list(panels.bends())].min(), 0.9)
    moved, easy = ours.loc[[*panels.jumps(), *panels.bends()]], ours.drop(hard)
    for what in ("shift", "rate", "bend"):
        yield _at_least(f"coverage of the {what}, worst", moved[f"{what}_coverage"].min(), 0.92)
    yield _at_least("coverage of a jump's date, worst", easy["coverage"].min(), 0.92)
    yield _at_least(
        "coverage of the rate under steady growth, worst",
        ours["rate_coverage"][list(panels.steady())].min(),
        0.92,
    )
    yield _at_most("bias of the shift, worst", moved["shift_error"].abs().max(), 0.01)
    dated = tables["planted"].groupby("output")["exact"].mean().min()
    yield _at_least("a planted rise of 15%, dated exactly", dated, 0.9)


def verdicts(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each target that the given tables bear on, its measured value, and whether it holds."""
    checks = {"paper": _paper, "auto": _auto, "outliers": _beyond, "planted": _growth}
    lines = [line for name, check in checks.items() if name in tables for line in check(tables)]
    return pd.DataFrame(lines, columns=["measure", "measured", "target", "met"]).round(3)
