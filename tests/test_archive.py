"""A `.fcp` archive gives back the whole result, or a clear error."""

import datetime as dt
import io
import json
import pickle
import uuid
import zipfile
from dataclasses import dataclass, fields, is_dataclass
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import frontier_cp as fcp
from frontier_cp.methods.registry import METHODS
from frontier_cp.results.archive import as_archive

TABLE = fcp.simulate(400, 2, changes=1, shift=2.0, units=20, seed=1).to_frame()
FIRMS = fcp.study.firm_panel(20, shift=1.5, seed=1).to_frame()
ROLES = {"inputs": ["x1", "x2"], "output": "y", "time": "time", "unit": "unit"}


def assert_same(a, b):
    """Field by field, down to each array's type."""
    if isinstance(a, pd.Index):
        pd.testing.assert_index_equal(a, b, exact=True)
    elif isinstance(a, np.ndarray):
        np.testing.assert_array_equal(a, b, strict=True)
    elif is_dataclass(a):
        assert type(a) is type(b)
        for field in fields(a):
            assert_same(getattr(a, field.name), getattr(b, field.name))
    elif isinstance(a, list | tuple):
        assert type(a) is type(b)
        for pair in zip(a, b, strict=True):
            assert_same(*pair)
    else:
        assert a == b or (a != a and b != b)


@pytest.fixture
def reloaded(tmp_path):
    def reload(result):
        result.save(tmp_path / "r.fcp")
        again = fcp.load(tmp_path / "r.fcp")
        assert_same(result, again)
        return again

    return reload


@pytest.mark.parametrize(
    "options",
    [
        *({"method": name} for name in METHODS),
        {"method": fcp.Local(1, refit=False, interval="sliding"), "threshold": 20, "trim": 0.2},
        {"frontier": fcp.QuantileFDH(0.9), "confidence": 0.8, "seed": np.int64(3)},
        {"frontier": fcp.DEA("constant")},
        {"method": fcp.Auto(growth=False)},
        {"inputs": []},
        {"data": FIRMS, "orientation": "input", "frontier": "dea"},
        {"data": FIRMS.assign(y2=FIRMS["y"] * FIRMS["x1"] ** 0.1), "output": ["y", "y2"]},
        {"time": -TABLE["time"], "direction": "both"},
        {"time": -TABLE["time"], "direction": "fall", "method": "multiple"},
    ],
    ids=lambda options: " ".join(options),
)
def test_a_loaded_result_is_the_saved_one(options, reloaded):
    result = fcp.detect(**{"data": TABLE} | ROLES | options)
    again = reloaded(result)
    assert len(result.change_points) and str(again) == str(result)
    assert again.efficiency.equals(result.efficiency)
    assert str(again.with_settings(confidence=0.5)) == str(result.with_settings(confidence=0.5))
    assert as_archive(again) == as_archive(result)


def test_growth_and_its_bends_come_back(reloaded):
    panel = fcp.study.firm_panel(growth=[0.04, 0.0], shift=1.2, seed=1).to_frame()
    result = fcp.detect(panel, **ROLES)
    again = reloaded(result)
    assert len(result.growth) == 2 and again.growth.equals(result.growth)
    assert again.path.equals(result.path)


DAYS = pd.date_range("2021-03-20", periods=20)
LABELS = {
    "text": pd.Index([f"=é\n{k:02}" for k in range(20)]),
    "nullable": pd.Index(range(20), dtype="Int64"),
    "arrow": pd.Index(range(20), dtype="int32[pyarrow]"),
    "arrow dates": pd.Index(DAYS.date, dtype="date32[pyarrow]"),
    "float": pd.Index(np.arange(20) / 3, dtype="float32"),
    "seconds": DAYS.as_unit("s"),
    "zoned": DAYS.tz_localize("Europe/Paris"),
    "offset": DAYS.tz_localize(dt.timezone(-dt.timedelta(hours=3, minutes=30))),
    "dates": pd.Index(DAYS.date),
    "durations": DAYS - DAYS[0],
    "weeks": pd.period_range("2020", periods=20, freq="W-WED"),
    "categories": pd.CategoricalIndex(list("tsrqponmlkjihgfedcba"), ordered=True),
    "intervals": pd.interval_range(0, 20),
    "decimals": pd.Index([Decimal(k) / 10 for k in range(20)]),
    "uuids": pd.Index([uuid.UUID(int=k) for k in range(20)]),
}


@pytest.mark.parametrize("kind", LABELS)
def test_labels_of_every_kind_come_back(kind, reloaded):
    labels = LABELS[kind]
    table = TABLE.assign(unit=labels[TABLE["unit"]])
    if kind not in ("text", "uuids"):
        table["time"] = labels[TABLE["time"]]
    table.index = pd.MultiIndex.from_arrays([table["unit"], TABLE["time"]], names=[("a", 1), None])
    table.iloc[5, 0] = np.nan
    result = fcp.detect(table, **ROLES, method="single", missing="drop")
    pd.testing.assert_series_equal(reloaded(result).efficiency, result.efficiency)


def test_what_cannot_be_kept_is_refused_and_the_old_file_stays(tmp_path):
    @dataclass(frozen=True)
    class Mine(fcp.Single):
        pass

    (path := tmp_path / "r.fcp").write_text("old")
    odd = TABLE.set_axis([frozenset([k]) for k in range(400)])
    for table, method, name in ((TABLE, Mine(), "Mine"), (odd, "single", "frozenset")):
        with pytest.raises(fcp.InputError, match=f"cannot hold .*{name}"):
            fcp.detect(table, **ROLES, method=method).save(path)
    assert path.read_text() == "old" and len(list(tmp_path.iterdir())) == 1


def rewritten(content, old, new):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return buffer.getvalue()


def test_a_damaged_foreign_or_newer_file_gets_a_clear_error(tmp_path):
    result, path = fcp.detect(TABLE, **ROLES), tmp_path / "r.fcp"
    whole = as_archive(result)
    cases = [(whole[:size], "truncated or damaged") for size in range(0, len(whole), 499)]
    cases += [
        (whole[:2000] + bytes(20) + whole[2020:], "truncated or damaged"),
        (rewritten(whole, b'"archive_version": 2', b'"archive_version": 3'), "newer.*Upgrade"),
        (rewritten(whole, b'"trim"', b'"prune"'), "'prune'.*Upgrade"),
        (rewritten(whole, b"method auto", b"method mine"), "'method mine'.*register"),
        (pickle.dumps(result), "not an archive"),
        (json.dumps({"format_version": 1}).encode(), "not an archive"),
    ]
    for content, message in cases:
        path.write_bytes(content)
        with pytest.raises(fcp.InputError, match=f"Cannot load .*r.fcp.*{message}"):
            fcp.load(path)
    for missing in (tmp_path / "none.fcp", tmp_path, None):
        with pytest.raises(fcp.InputError, match="Name a .fcp file"):
            fcp.load(missing)


def test_an_archive_names_no_class_and_holds_no_pickle(tmp_path):
    fcp.detect(TABLE, **ROLES).save(tmp_path / "r.fcp")
    with zipfile.ZipFile(tmp_path / "r.fcp") as file:
        assert json.loads(file.read("findings.json"))["change_points"] == [200]
        assert not any(word in file.read("result.json") for word in (b"pandas", b"frontier_cp"))
        arrays = [name for name in file.namelist() if not name.endswith(".json")]
        assert all(np.load(file.open(name)).dtype.kind in "biuf" for name in arrays) and arrays


def test_rates_are_those_that_were_saved_whatever_the_rule_is_now(tmp_path, monkeypatch):
    data = fcp.study.firm_panel(growth=0.02, firms=20, periods=16)
    result = fcp.detect(data.X, data.y, time=data.time)
    result.save(tmp_path / "saved.fcp")
    saved = result.growth
    monkeypatch.setattr("frontier_cp.growth.trend.rates_of", lambda *_: [])
    assert fcp.load(tmp_path / "saved.fcp").growth.equals(saved)
