"""What version 0.2.0 stored still opens, whole. Never regenerate the files in tests/stored."""

import json
import zipfile
from pathlib import Path

import pytest

import frontier_cp as fcp
from frontier_cp.results.archive import _kinds
from frontier_cp.views.findings import as_json

ARCHIVES = sorted((Path(__file__).parent / "stored" / "0.2.0").glob("*.fcp"))
# The notes and the path's measured level are worked out afresh, so a later release may refine them.
FREE = ("version", "format_version", "notes", "path")


def assert_kept(now, then):
    """Every key of `then` is in `now`, with the same value but for rounding."""
    if isinstance(then, dict):
        for key in then:
            assert_kept(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_kept(*pair)
    else:
        assert now == (pytest.approx(then) if isinstance(then, float) else then)


@pytest.mark.parametrize("path", ARCHIVES, ids=lambda path: path.stem)
def test_a_stored_archive_opens_and_keeps_its_json(path):
    result, then = fcp.load(path), json.loads(path.with_suffix(".json").read_text())
    now = json.loads(as_json(result, mean_efficiency=result.efficiency.mean()))
    assert then["format_version"] == 2 and then["changes"] and then["path"]
    assert_kept(now, {key: value for key, value in then.items() if key not in FREE})
    assert_kept(now["path"], [{"time": row["time"], "trend": row["trend"]} for row in then["path"]])


def test_every_part_of_a_result_is_in_some_stored_archive():
    stored = "".join(zipfile.Path(path, "result.json").read_text() for path in ARCHIVES)
    parts = [tag for tag in _kinds() if not tag.startswith(("method ", "frontier "))]
    assert [tag for tag in parts if f'{{"{tag}": {{' not in stored] == [], "add an archive with it"
