"""Each note appears where it must, and clean data get none.

The notebooks in nbs/notes test each check alone; these tests go through `result.notes`.
"""

import numpy as np
import pandas as pd
import pytest

import frontier_cp as fcp

ROLES = {"inputs": ["x1", "x2"], "output": "y", "time": "time", "unit": "unit"}


def panel(changes=1, **design):
    return fcp.simulate(1200, 2, changes=changes, units=30, **design).to_frame()


def with_typo(table):
    table.loc[900, ["x1", "x2", "y"]] = 1.0, 1.0, 100.0
    return table


FLAT = {"method": fcp.Auto(growth=False)}
TROUBLES = {
    "inputs drift": (panel(drift=1.0), FLAT),
    "too few peers": (panel()[:60], FLAT),
    "rests on 1 row: unit 0 in 30.*frontier='quantile'": (
        with_typo(panel(0)),
        {"method": "multiple"},
    ),
    "lift the frontier.*unit 0 in 30": (with_typo(panel()), {}),
    r"refit moved.*method=fcp.Multiple\(refit=False\)": (
        fcp.simulate(960, 2, units=40, changes=[560], shift=1.5, seed=2).to_frame(),
        {"method": "multiple"},
    ),
    "grow steadily": (panel(0).eval("y = y * 1.05 ** time"), FLAT),
    "seems to fall after about 19": (panel(shift=0.5), FLAT),
    "a fall of .* after 19": (panel(shift=0.5), {}),
    "in logs already": (panel().eval("ln_y = log(1000 * y + 1)"), {"output": "ln_y"}),
    "decreases in x2": (panel().eval("y = y / x2 ** 2"), {}),
    "looks like a panel": (panel(), {"time": None}),
    "pairs are repeated": (pd.concat([panel(), panel()[:1]]), {}),
    "Dropped 1 row": (panel().shift(), {"missing": "drop"}),
    "zero in 30 rows": (panel().eval("y = y * (time != 3)"), {}),
    "Trimming left only": (panel(), {"trim": 0.5, "method": "multiple"}),
    "taken for outliers": (panel(), {"frontier": "quantile"}),
    "dates a change late": (panel(), {"method": "persistent"}),
}


@pytest.mark.parametrize("words", TROUBLES)
def test_a_trouble_is_named(words):
    table, options = TROUBLES[words]
    assert pd.Series(fcp.detect(table, **ROLES | options).notes).str.contains(words).any()


@pytest.mark.parametrize("changes", [0, 1, 3])
@pytest.mark.parametrize("law", ["R1", "R2", "half_normal"])
def test_clean_data_get_no_note(law, changes):
    results = [fcp.detect(panel(changes, efficiency=law, seed=s), **ROLES) for s in range(8)]
    assert [note for result in results for note in result.notes] == []


def test_capital_per_worker_is_no_evidence():
    roles = {"inputs": "capital_per_worker", "output": "output_per_worker", "time": "year"}
    result = fcp.detect(fcp.datasets.rich_economies(), **roles, unit="country", **FLAT)
    assert len(result.change_points) == 0 and "no evidence" in result.notes[0]


def test_the_detectable_shift_is_about_what_fresh_samples_reveal():
    least = fcp.detect(panel(0), **ROLES).detectable_shift()

    def power(shift):
        samples = (panel(shift=shift, seed=seed) for seed in range(1, 21))
        return np.mean([len(fcp.detect(table, **ROLES).change_points) for table in samples])

    assert power(least**1.3) >= 0.8 and power(least**0.3) <= 0.5
