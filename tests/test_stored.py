"""What version 0.1.0 stored still opens, whole. Never regenerate the files in tests/stored."""

import json
import pickle

import pytest

from frontier_cp.io.writing import as_json


@pytest.mark.parametrize("name", ["auto", "local_dea", "persistent_quantile"])
def test_a_stored_result_opens_and_keeps_its_json(root, name):
    result = pickle.loads((root / "tests" / "stored" / f"{name}.pickle").read_bytes())
    then = json.loads((root / "tests" / "stored" / f"{name}.json").read_text())
    now = json.loads(as_json(result))

    assert then.keys() <= now.keys() and then["settings"].keys() <= now["settings"].keys()
    for key in ("format_version", "rows", "change_points", "intervals"):
        assert now[key] == then[key]
    for old, new in zip(then["changes"], now["changes"], strict=True):
        assert new | {"shift": pytest.approx(new["shift"])} == new | old
    assert len(result.efficiency) == then["rows"] and result.plot().axes
