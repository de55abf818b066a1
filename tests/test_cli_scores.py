"""Several outputs on the command line, and the commands `efficiency` and `malmquist`."""

import json
import os
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from test_outputs import ROLES, panel

import frontier_cp as fcp
from frontier_cp.cli.command import main

COLUMNS = "--inputs cost --output a b --time year --unit firm"


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = panel(moving="input", firms=30).reset_index(drop=True)
    table["firm"] = "=f" + table["firm"].astype(str)
    table.to_csv("in.csv", index=False)
    return table


def test_detect_takes_a_cost_frontier_and_names_leaders(table, capsys):
    words = f"detect in.csv {COLUMNS} --orientation input --leaders --json o.json"
    assert main(words.split()) == 0
    found = json.loads(Path("o.json").read_text())
    expected = fcp.detect(table, **ROLES, orientation="input")
    assert found["changes"][0]["shift"] == pytest.approx(expected.shifts[0])
    assert [line["unit"] for line in found["leaders"]] == list(expected.leaders()["unit"])
    assert f"Leaders of the jump in 8: {found['leaders'][0]['unit']} (" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "output"),
    [
        ("--inputs cost --output b in.csv --time year", "b"),
        ("--inputs cost --output=b in.csv --time year", "b"),
        ("--inputs cost --output b --time year in.csv", "b"),
        ("--inputs cost --output a in.csv --output b --time year", "b"),
        ("--time year --inputs cost --output a b in.csv", ["a", "b"]),
    ],
)
def test_the_file_may_stand_among_the_flags(words, output, capsys):
    assert main(["detect", *words.split(), "--json", "-"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["settings"]["output"] == output
    assert ("Only the last --output" in printed.err) == (words.count("--output") > 1)


def test_efficiency(table, capsys):
    options = "--frontier dea --returns increasing --orientation input --scores o.csv"
    assert main(f"efficiency in.csv {COLUMNS} {options}".split()) == 0
    expected = fcp.efficiency(table, **ROLES, frontier=fcp.DEA("increasing"), orientation="input")
    written = pd.read_csv("o.csv")
    assert_allclose(written["efficiency"], expected["efficiency"])
    assert written["peers"].tolist() == ["'" + "; ".join(peers) for peers in expected["peers"]]
    assert written["firm"].equals("'" + table["firm"]) and written["row"][0] == 1
    assert f"Mean efficiency {expected['efficiency'].mean():.3f}" in capsys.readouterr().out


def test_malmquist(table, capsys):
    assert main(f"malmquist in.csv {COLUMNS} --draws 3 --scores o.csv --figure o.png".split()) == 0
    index, written = fcp.malmquist(table, **ROLES), pd.read_csv("o.csv")
    assert_allclose(written.iloc[:, 3:], index.to_frame().iloc[:, 2:])
    mean, lower, upper = index.summary(draws=3).loc[8].filter(like="frontier_shift")
    assert f"{mean:.3f} ({lower:.3f} to {upper:.3f})" in capsys.readouterr().out
    assert Path("o.png").read_bytes().startswith(b"\x89PNG")


def test_all_that_efficiency_adds(table, capsys):
    flags = "--targets --super-efficiency --draws 4 --seed 3 --confidence 0.8"
    options = {"targets": True, "super_efficiency": True, "draws": 4, "seed": 3, "confidence": 0.8}
    for words, keywords in (
        (flags, options | {"frontier": "dea"}),
        ("--output a --bad b", {"output": "a", "bad": "b", "frontier": fcp.DEA("constant")}),
    ):
        assert main(f"efficiency in.csv {COLUMNS} {words} --scores o.csv".split()) == 0
        expected = fcp.efficiency(table, **ROLES | keywords).drop(columns=["peers", "weights"])
        assert_allclose(pd.read_csv("o.csv")[list(expected)], expected, atol=1e-9)
        assert expected.columns[-1] in capsys.readouterr().out


def test_all_that_malmquist_adds(table, capsys):
    words = "malmquist in.csv --inputs cost --output a --bad b --time year --unit firm --draws 2"
    words += " --reference sequential --by unit --detail --scores o.csv --archive o.fcp"
    assert main(f"{words} --typeset o.tex --workbook o.xlsx --report o.html".split()) == 0
    assert "no confidence interval" in capsys.readouterr().out and len(os.listdir()) == 6
    index = fcp.malmquist(table, **ROLES | {"output": "a"}, bad="b", reference="sequential")
    assert str(fcp.load("o.fcp")).splitlines()[:3] == str(index).splitlines()[:3]
    assert list(pd.read_csv("o.csv"))[-1] == "magnitude"
    assert main(f"malmquist in.csv {COLUMNS} --draws 2 --json -".split()) == 0
    assert len(json.loads(capsys.readouterr().out)["means"]) == 15


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("efficiency --output a --inputs cost", "Name the file"),
        (f"efficiency in.csv {COLUMNS} --scores in.csv", "overwrite the input"),
        (f"efficiency in.csv {COLUMNS} --returns constant", "does not apply"),
        (f"efficiency in.csv {COLUMNS} --seed 1", "add --draws"),
        (f"efficiency in.csv {COLUMNS} --draws 9 --frontier fdh --scores o.csv", "bias of DEA"),
        (f"malmquist in.csv {COLUMNS} --detail", "add --scores"),
        (f"malmquist in.csv {COLUMNS} --figure o.csv", "writes .png"),
        (f"malmquist in.csv {COLUMNS} --draws 1 --scores o.csv", "draws"),
        ("malmquist in.csv --inputs cost --output a --time year --unit year", "repeated"),
    ],
)
def test_bad_commands_write_nothing(words, message, capsys):
    assert main(words.split()) == 2
    assert message in capsys.readouterr().err and os.listdir() == ["in.csv"]
