"""The explorer without a browser."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd

import frontier_cp as fcp


def upload(explorer, name, content):
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    explorer.controls["upload"].value = [file | {"last_modified": datetime.now(UTC)}]


def reproduces(explorer, **names):
    names |= {"fcp": fcp, "pd": pd}
    exec(explorer._session.code, names)
    return names["result"].to_frame().equals(explorer.result.to_frame())


def test_the_shown_call_reproduces_every_example_and_setting():
    explorer = fcp.explore()
    for title in explorer.controls["data"].options:
        explorer.controls["data"].value = title
        assert reproduces(explorer) and "threshold" not in explorer._session.code
    moves = {"method": "local", "frontier": "dea", "threshold": 20, "trim": 0.3, "confidence": 0.8}
    for name, value in moves.items():
        explorer.controls[name].value = value
        assert reproduces(explorer) and f"{name}={value!r}" in explorer._session.code


def test_own_data_as_a_table_as_arrays_and_as_a_file(tmp_path):
    data = fcp.simulate(600, 2, units=20)
    table, roles = data.to_frame(), {"inputs": ["X1", "x2"], "output": "y", "time": "time"}
    table.to_csv(tmp_path / "own.csv", index=False)
    for explorer, given in (
        (fcp.explore(table, **roles, method=fcp.Multiple(refit=False), threshold=47.123), table),
        (fcp.explore(data.X, data.y, time=data.time), data.X),
        (fcp.explore(tmp_path / "own.csv", **roles), None),
    ):
        assert explorer.result.change_points.tolist() == [300]
        assert reproduces(explorer, data=given, y=data.y, time=data.time)


def test_only_what_a_control_affects_is_recomputed():
    explorer = fcp.explore(fcp.simulate().to_frame(), inputs="x1", output="y")
    first, frontiers = explorer.result, explorer._display.pictures["frontiers"].value
    explorer.controls["confidence"].value = 0.5
    assert explorer.result.finding is first.finding
    assert np.diff(explorer.result.intervals) < np.diff(first.intervals)
    assert explorer._display.pictures["frontiers"].value is frontiers
    explorer.controls["trim"].value = 0.2
    assert explorer.result.sample is first.sample and explorer.result.finding is not first.finding


def test_an_ambiguous_upload_keeps_the_view_until_it_is_settled():
    explorer = fcp.explore()
    good = explorer.result
    upload(explorer, "<b>.csv", b"<i>;y\n" + b"".join(b"%d;1,%d00\n" % (k, k) for k in range(9)))
    assert "ambiguous" in explorer.message.value and explorer.result is good
    explorer.controls["decimal"].value = ","
    assert explorer.result.sample.y.max() == 1.8 and "first guess" in explorer.message.value
    assert "<b>" not in explorer._display.code.value
    assert "<i>" not in explorer._display.summary.value
