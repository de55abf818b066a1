"""What was stored since version 0.2.0 gives its recorded numbers. Never regenerate the files."""

import json
import pickle
from pathlib import Path

import pytest
import record

import frontier_cp as fcp
from frontier_cp.methods.registry import METHODS
from frontier_cp.views.findings import as_json

STORED = Path(__file__).parent / "stored"
ARCHIVES = sorted(STORED.glob("*/*.fcp"))
RECORDED = [
    path.with_suffix(end)
    for path in sorted(STORED.glob("*/*.numbers"))
    for end in (".fcp", ".pickle")
]


def name_of(path):
    return f"{path.parent.name}/{path.name}"


def assert_kept(now, then):
    """Every key of `then` is in `now`, with the same value but for rounding."""
    if isinstance(then, dict):
        for key in then:
            assert_kept(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_kept(*pair)
    else:
        assert now == (pytest.approx(then, nan_ok=True) if isinstance(then, float) else then)


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    for kind in METHODS.values():
        monkeypatch.setattr(kind, "find", lambda *_: pytest.fail("a search was run"))


@pytest.mark.parametrize("path", ARCHIVES, ids=name_of)
def test_a_stored_archive_opens_and_keeps_its_json(path):
    result, then = fcp.load(path), json.loads(path.with_suffix(".json").read_text())
    now = json.loads(as_json(result, mean_efficiency=result.efficiency.mean()))
    assert then.pop("version") and then["path"]
    assert_kept(now, then)


@pytest.mark.parametrize("path", RECORDED, ids=name_of)
def test_a_stored_result_gives_its_numbers_and_so_does_a_new_copy(path, tmp_path):
    result = fcp.load(path) if path.suffix == ".fcp" else pickle.loads(path.read_bytes())
    then = json.loads(path.with_suffix(".numbers").read_text())
    del then["headline"]  # the wording may improve
    result.save(tmp_path / "copy.fcp")
    for one in (result, fcp.load(tmp_path / "copy.fcp"), pickle.loads(pickle.dumps(result))):
        assert_kept(record.numbers(one), then)


@pytest.mark.parametrize("path", ARCHIVES[::3], ids=name_of)
def test_a_stored_result_is_drawn(path):
    assert len(fcp.load(path).plot().axes) == 3


def test_the_records_hold_every_kind_of_finding():
    results = [fcp.load(path) for path in sorted(STORED.glob("688bf0c/*.fcp"))]
    assert any(len(result.growth) > 1 for result in results)
    assert any((result.shifts < 1).any() for result in results)
    assert any(result.to_frame()["region"].notna().any() for result in results)
    assert any(len(result.sample.columns.outputs) > 1 for result in results)
    assert any(result.sample.time is None for result in results)
