"""Tables as offices publish them: symbols, footers, double headers, stacks and wide layouts."""

import io
import json
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

import frontier_cp as fcp
from frontier_cp.cli.command import main

pytestmark = pytest.mark.filterwarnings("ignore::frontier_cp.errors.ReadWarning")

PANEL = pd.DataFrame(
    {
        "farm": ["Ash", "Elm", "Oak"] * 3,
        "year": np.repeat([2018, 2019, 2020], 3),
        "land": [4.5, 9.25, 2.5, 5.5, 8.75, 3.5, 6.5, 7.25, 1.5],
        "crop": [7.5, 12.5, 4.25, 8.5, 13.75, 5.5, 9.5, 11.25, 3.5],
    }
)
CLEAN = PANEL.to_csv(index=False, lineterminator="\n")
ROWS = CLEAN.partition("\n")[2]
ROLES = {"inputs": "land", "output": "crop", "time": "year", "unit": "farm"}


def read(content, **options):
    raw = content.encode() if isinstance(content, str) else content
    return fcp.read_table(io.BytesIO(raw), **options)


def remarks(table):
    return " ".join(table.attrs["frontier_cp"]["remarks"])


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        page = book.create_sheet(name.removeprefix("_"))
        for row in rows:
            page.append(row)
    book.save(file)
    return file.getvalue()


def as_workbook(text):
    return workbook(data=[line.split(",") for line in text.splitlines()])


def wide(name):
    return PANEL.pivot(index="farm", columns="year", values=name).to_csv(lineterminator="\n")


@pytest.mark.parametrize("save", [str, as_workbook])
@pytest.mark.parametrize(
    "footer",
    [
        "\nKey to symbols\n:,figure unavailable\n",
        "Fonte: um instituto\n\nLegenda\nSímbolo,Significado\n-,Zero\n0,Arredondado\nX,Inibido\n",
        "\nSymbol,Meaning,Since\nX,Confidential,2010\n-,Zero,2008\n",
        "p,provisional\ne,estimated\n",
        "\nFootnotes\n1,Provisional\n2,Revised in 2021\n",
        "__________\n© An office, 2031\n",
        "Last updated:,2024\n",
        "\nDownloaded,2024\n",
        "Total,,49.25,76.25\n",
        "Total,All,49.25,76.25\nMean,All,5.47,8.47\n",
        "Total,2020,49.25,76.25\n",
        "Average,2020,5.47,8.47\n",
        "AVERAGE:,2020,6,9\n",
    ],
)
def test_footers_are_left_out_and_told(footer, save):
    table = read(save(CLEAN + footer))
    pd.testing.assert_frame_equal(table, PANEL)
    assert "below the table" in remarks(table)


@pytest.mark.parametrize("name", ["Average", "Mean"])
def test_a_mean_that_equals_some_row_is_no_data(name):
    table = read(f"farm,land,crop\nAsh,1,10\nElm,2,20\nOak,3,30\n{name},2,20\n")
    assert table["farm"].tolist() == ["Ash", "Elm", "Oak"] and "below the table" in remarks(table)


@pytest.mark.parametrize("name", ["#1", "# 1", "*Star", "Total", "Mean", "Source Perrier", "Notes"])
@pytest.mark.parametrize("everywhere", [False, True])
def test_a_full_row_is_data_whatever_its_name(name, everywhere):
    table = PANEL.copy()
    table.loc[slice(None) if everywhere else 8, "farm"] = name
    pd.testing.assert_frame_equal(read(table.to_csv(index=False)), table)


@pytest.mark.parametrize(
    "header",
    [
        "farm,year,Inputs,Output\nfarm,year,land,crop",
        "farm,year,Figures,\n,,land,crop",
        "farm,year,Figures,Figures\n,,land,crop",
        ",,Inputs,Output\nfarm,year,land,crop",
        "farm,year,Input,Output\n,,land,crop",
        "Keys,Keys,Sown,Reaped\nfarm,year,land,crop",
        "farm,year,Figures,\n,,Measured,\n,,land,crop",
        ",,land,crop\nfarm,year,,",
        ",,land,crop\nfarm,year,ha,t",
        "A title\nfarm,year,Figures,\n,,land,crop\n,,(ha),(t)",
    ],
)
def test_two_rows_of_names(header):
    pd.testing.assert_frame_equal(read(f"{header}\n{ROWS}"), PANEL)


def test_unnamed_columns():
    table = read(f"Table 1\nHarvest,,,\n,,land,crop\n,,ha,t\n{ROWS}")
    pd.testing.assert_frame_equal(
        table, PANEL.set_axis(["column 1", "column 2", "land", "crop"], axis=1)
    )


@pytest.mark.parametrize(
    ("cell", "value", "remark"),
    [
        ("7.5 p", 7.5, "Flags"),
        ("7.5 bep", 7.5, "Flags"),
        ("7.5*", 7.5, "Flags"),
        ("7.5E", 7.5, "Flags"),
        ("7.5 [p]", 7.5, "Flags"),
        ("７．５", 7.5, ""),
        (": c", np.nan, "Symbols"),
        ("X", np.nan, "Symbols"),
        ("(D)", np.nan, "Symbols"),
        ("-", np.nan, "zero"),
    ],
)
def test_flags_and_symbols(cell, value, remark):
    table = read(CLEAN.replace(",7.5\n", f",{cell}\n"))
    pd.testing.assert_frame_equal(table, PANEL.replace({"crop": {7.5: value}}))
    assert remark in remarks(table) and bool(remark) == bool(remarks(table))


@pytest.mark.parametrize("cell", ["7.5 k", "7.5 bn", "<7.5"])
def test_what_may_change_a_value_is_no_flag(cell):
    with pytest.raises(fcp.InputError, match="has text"):
        fcp.detect(read(CLEAN.replace(",7.5\n", f",{cell}\n")), **ROLES)


@pytest.mark.parametrize("other", [1, 1.5])
def test_thousands_beside_small_values(other):
    text = f"a,b\n1.096,{other}\n817,2\n1.013,3\n"
    with pytest.raises(fcp.InputError, match="'1.096'.*decimal="):
        read(text)
    assert read(text, decimal=",")["a"].tolist() == [1096, 817, 1013]
    assert read(text, decimal=".")["a"].tolist() == [1.096, 817, 1.013]
    with pytest.raises(fcp.InputError, match="ambiguous"):
        fcp.detect(PANEL.assign(crop=["1.096", "817", "1.013"] * 3), **ROLES)


@pytest.mark.parametrize("number", [2, 2.125])
def test_stored_numbers_are_no_evidence_about_text(number):
    raw = workbook(data=[["a", "b", "id"], ["1,234", number, 4], ["5,678", 3, "7b"], [9.5, 4, 5]])
    with pytest.raises(fcp.InputError, match="ambiguous"):
        read(raw)
    table = read(raw, decimal=",")
    assert table["a"].tolist() == [1.234, 5.678, 9.5] and table["b"].tolist() == [number, 3, 4]
    assert list(map(str, table["id"])) == ["4", "7b", "5"]


@pytest.mark.parametrize(
    "text",
    [
        f"land\n{wide('land')}\ncrop\n{wide('crop')}",
        f"land\n{wide('land')}crop\n{wide('crop')}",
        f"{wide('land')}\n{wide('crop')}",
        wide("land") + wide("crop"),
        wide("land").replace("\n", "\nland\n", 1) + "crop\n" + wide("crop").partition("\n")[2],
    ],
)
def test_stacked_tables(text):
    with pytest.raises(fcp.InputError, match="two tables.*table=.*stack="):
        read(text)
    assert read(text, table=2, wide=True)["value"].tolist() == PANEL["crop"].tolist()
    both = read(text, stack="title", wide=True, indicator="title")
    pd.testing.assert_frame_equal(both.set_axis(PANEL.columns, axis=1), PANEL)


@pytest.mark.parametrize("gap", ["", "\n", "\nCosts\n"])
def test_a_second_table_with_other_names(gap):
    text = CLEAN + gap + CLEAN.replace("land,crop", "labour,cost")
    with pytest.raises(fcp.InputError, match="two tables"):
        read(text)
    pd.testing.assert_frame_equal(read(text, table=1), PANEL)


def test_a_panel_that_starts_over_is_a_second_table():
    with pytest.raises(fcp.InputError, match="two tables"):
        read(CLEAN + CLEAN)


def test_variables_left_in_the_rows_are_pointed_out():
    assert "indicator=['Indicator Name']" in remarks(read(next(downloads())[0], wide=True))


def test_pages_of_one_table_are_joined():
    head = "Harvest\nfarm,year,land,crop\n"
    text = head + ROWS.replace("Ash,2019", f"\n{head}Ash,2019")
    pd.testing.assert_frame_equal(read(text), PANEL)


@pytest.mark.parametrize("columns", [["farm", "year", "land", "crop"], ["farm", "land", "crop"]])
def test_a_sheet_for_each_year(columns):
    sheets = {f"_{y}": [columns, *t[columns].values.tolist()] for y, t in PANEL.groupby("year")}
    raw = workbook(About=[["Made by", "An office"], ["Version", 2]], **sheets)
    assert "stack='year'" in remarks(read(raw))
    table = read(raw, stack="year")
    pd.testing.assert_frame_equal(table[PANEL.columns], PANEL)
    assert "'About'" in remarks(table)


def downloads():
    long = PANEL.melt(["farm", "year"], var_name="name").assign(
        code=lambda t: t["name"].str.upper()
    )
    rows = long.pivot(index=["farm", "name", "code"], columns="year", values="value").reset_index()
    bank = rows.set_axis(["farm", "Indicator Name", "Indicator Code", 2018, 2019, 2020], axis=1)
    api = '"Data Source","World Development Indicators",\n\n"Last Updated Date","2024-06-28",\n\n'
    api += bank.assign(**{"2021": None}).to_csv(index=False, quoting=1, lineterminator=",\n")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("API_1.csv", api)
        archive.writestr("Metadata_Country_API_1.csv", "code,notes\n" + "A,long notes\n" * 500)
    yield api, {"wide": True, "indicator": "Indicator Name"}
    yield packed.getvalue(), {"wide": True, "indicator": "Indicator Name"}
    bank = rows.rename(columns=lambda n: f"{n} [YR{n}]" if isinstance(n, int) else n)
    footer = (
        ",,,,,\nData from database: World Development Indicators,,,,,\nLast Updated: 06/28/2024"
    )
    yield bank.to_csv(index=False) + footer, {"wide": True, "indicator": "name"}
    bulk = rows.rename(columns=lambda n: f"Y{n}" if isinstance(n, int) else n)
    bulk = bulk.assign(Item="Wheat", Y2018F=list("AEAEAA"), Y2018N=None)
    yield bulk.to_csv(index=False), {"wide": True, "indicator": ["Item", "name"]}
    normal = long.assign(Unit=long["name"].map({"land": "ha", "crop": "t"}), Flag=list("AE" * 9))
    normal.insert(1, "Year Code", long["year"])
    yield normal.to_csv(), {"indicator": "name"}
    eurostat = rows.assign(farm=rows["name"] + "," + rows["farm"]).drop(columns=["name", "code"])
    eurostat = eurostat.rename(columns={"farm": r"item,farm\TIME_PERIOD"})
    yield eurostat.to_csv(sep="\t", index=False), {"wide": True, "indicator": "item"}
    both = PANEL.pivot(index="farm", columns="year")
    yield both.set_axis([f"{a}_{b}" for a, b in both], axis=1).to_csv(), {"wide": True}
    names = "farm,land,,,crop,,\n,2018,2019,2020,2018,2019,2020\n"
    yield names + both.to_csv(header=False), {"wide": True}


@pytest.mark.parametrize(("content", "options"), list(downloads()), ids=range(8))
def test_downloads_become_panels(content, options):
    for columns in (None, list(PANEL)):
        table = read(content, columns=columns, **options).sort_values(["year", "farm"])
        pd.testing.assert_frame_equal(table[PANEL.columns].reset_index(drop=True), PANEL)


def test_repeated_figures_are_not_merged():
    with pytest.raises(fcp.InputError, match="repeat the same"):
        read("farm,year,item,value\nAsh,2019,crop,1\nAsh,2019,crop,2\n", indicator="item")


def test_the_command_names_and_takes_the_reshaping_options(tmp_path, capsys):
    (tmp_path / "bank.csv").write_text(next(downloads())[0])
    command = f"detect {tmp_path}/bank.csv --inputs land --output crop --time year".split()
    assert main(command) == 2
    message = capsys.readouterr().err
    assert "--wide" in message and '--indicator "Indicator Name"' in message
    assert main([*command, "--wide", "--indicator", "Indicator Name", "--json", "-"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"] == 9


def test_remarks_and_the_path_stay_with_the_table(tmp_path):
    path = tmp_path / "farms.csv"
    path.write_text(CLEAN + "Source: a survey\n")
    with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
        tables = fcp.read_table(path), fcp.read_table(file)
    (tmp_path / "link.csv").symlink_to(path)
    for table in tables:
        result = fcp.detect(table[table["land"] > 2].rename(columns=str.title), **ROLES)
        assert result.sample.remarks == ("Left out 1 row below the table: 'Source: a survey'.",)
        with pytest.raises(fcp.InputError, match="overwrite the input"):
            result.save(tmp_path / "link.csv")
    assert path.read_text().startswith(CLEAN)


def test_a_carriage_return_stays_in_its_cell(tmp_path):
    table = PANEL.replace({"farm": {"Ash": "a\r=2+0", "Elm": "\r=2+0"}})
    fcp.detect(table, **ROLES).save(tmp_path / "scores.csv")
    scores = pd.read_csv(tmp_path / "scores.csv")
    assert scores["farm"].tolist() == ["a\r=2+0", "'\r=2+0", "Oak"] * 3
