"""Every spelling of time gives the right order, the right spacing and the user's own labels."""

import datetime
import json

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import frontier_cp as fcp
from frontier_cp.tables.sample import make_sample
from frontier_cp.views.findings import as_json

MONTHS = pd.date_range("1999-07-01", periods=14, freq="MS").delete(3)
ENDS = MONTHS + pd.offsets.MonthEnd()
QUARTERS = pd.date_range("1998-07-01", periods=11, freq="QS").delete(3)
HALVES = pd.date_range("1997-07-01", periods=9, freq="6MS").delete(3)
YEARS = pd.date_range("1996", periods=9, freq="YS").delete(3)
WEEKS = pd.date_range("2020-11-30", periods=10, freq="7D").delete(3)
PORTUGUESE = "jan fev março abr maio junho jul ago set out nov dez".split()

SPELLINGS = [
    *((MONTHS, f) for f in ("%b-%y", "%m.%Y", "%Y.%m", "%Y%m", "%m%Y", "%YM%m", "%Y年%m月")),
    *((ENDS, f) for f in ("%Y%m%d", "%d%m%Y", "%m%d%Y", "%d-%b-%y", "%d. %B %Y")),
    *((YEARS, f) for f in ("FY%Y", "FY%y", "%Y [YR%Y]", "Y%Y", "%Y*", "%Y")),
    *((WEEKS, f) for f in ("%G-W%V", "W%V %G", "%G%V")),
    (MONTHS, lambda t: f"{PORTUGUESE[t.month - 1]} de {t.year}"),
    (MONTHS, lambda t: t.month + t.year / 10_000),
    (MONTHS, lambda t: t.year + t.month / 100),
    (MONTHS, lambda t: int(f"{t.year}{t.month}")),
    (MONTHS, lambda t: (t.month, t.year)),
    (MONTHS, lambda t: (t.year, t.strftime("%b"))),
    (MONTHS, lambda t: (t.year, t.month, t.day)),
    (MONTHS, lambda t: (t - pd.Timestamp("1899-12-30")).days),
    (MONTHS, lambda t: t.date()),
    (ENDS, lambda t: int(t.strftime("%m%d%Y"))),
    (QUARTERS, lambda t: f"{t.quarter}º trimestre {t.year}"),
    (QUARTERS, lambda t: f"{t.quarter}Q{t:%y}"),
    (QUARTERS, lambda t: t.year + t.quarter / 10),
    (QUARTERS, lambda t: 10 * t.year + t.quarter),
    (QUARTERS, lambda t: (t.year, t.quarter)),
    (HALVES, lambda t: f"{t.year}h{t.month // 6 + 1}"),
    (YEARS, lambda t: f"{t.year}/{(t.year + 1) % 100:02}"),
    (YEARS, lambda t: f"{t.year}–{t.year + 1}"),
    (YEARS, lambda t: "".join(chr(ord(digit) + 0xFEE0) for digit in str(t.year))),
]


def sample_at(times):
    return make_sample(np.ones(len(times)), np.arange(len(times), 0, -1), time=times)


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize(("dates", "form"), SPELLINGS)
def test_order_and_spacing(dates, form, ordered):
    labels = [form(t) if callable(form) else t.strftime(form) for t in dates]
    times = pd.Series(labels[::-1])
    if ordered:
        times = times.astype(pd.CategoricalDtype(pd.Index(labels, tupleize_cols=False), True))
    sample = sample_at(times)
    elapsed, unit = sample.clock
    assert sample.labels.tolist() == labels and unit == "year"
    assert elapsed == pytest.approx((dates - dates[0]).days / 365.25, abs=0.01)


@pytest.mark.parametrize(
    ("times", "remark"),
    [
        ([43466, 43497, 43525, 43556, 43586], "Excel's dates.*43466 is 2019-01-01"),
        ([201911, 201912, 202001, 202002, 202003], "read as months"),
        (["Nov-19", "Dec-19", "Jan-20", "Feb-20", "Mar-20"], "taken to be in 2019"),
    ],
)
def test_guesses_are_remarked(times, remark):
    assert pd.Series(sample_at(times).remarks).str.contains(remark).tolist() == [True]


@pytest.mark.parametrize("times", [range(9), range(10_100, 10_300), np.linspace(1, 9, 33)])
def test_counters_stay_counters(times):
    sample = sample_at(np.array(times))
    assert sample.remarks == () and sample.clock[1] is None
    assert sample.clock[0] == pytest.approx(np.array(times) - times[0])


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (MONTHS.strftime("%d%m%Y"), "dayfirst"),
        (ENDS.strftime("%d%m%y"), "two-digit years"),
        (pd.date_range("2020-06-20", periods=20).strftime("%b-%d"), "a day or a year"),
        ([float(f"{t.year}.{t.month}") for t in MONTHS], "are the same"),
        (pd.MultiIndex.from_product([["Ash", "Elm"], [2019, 2020, 2021]]), "Cannot order"),
    ],
)
def test_what_cannot_be_ordered_is_refused(times, message):
    with pytest.raises(fcp.InputError, match=message):
        sample_at(times)


@pytest.fixture(scope="module")
def panel():
    table = fcp.simulate(400, 2, units=20, shift=2.0).to_frame()
    days = [datetime.date(2000 + k, 1, 1) for k in table["time"]]
    return table.assign(time=days)[["y", "unit", "time", "x2", "x1"]]


@pytest.mark.parametrize(
    "convert",
    [
        pl.from_pandas,
        pa.table,
        lambda t: pa.table(t).to_batches()[0],
        lambda t: pa.table(t).to_pandas(types_mapper=pd.ArrowDtype),
        lambda t: pa.table(t).to_pandas(types_mapper=pd.ArrowDtype).set_index(["unit", "time"]),
        lambda t: t.to_records(index=False),
    ],
)
def test_other_containers_keep_their_names_and_dates(panel, convert):
    roles = {"inputs": ["x1", "x2"], "output": "y", "time": "time", "unit": "unit"}
    ours, theirs = make_sample(panel, **roles), make_sample(convert(panel), **roles)
    assert np.array_equal(ours.X, theirs.X) and np.array_equal(ours.y, theirs.y)
    assert theirs.clock[0] == pytest.approx(np.arange(20), abs=0.01)
    assert not isinstance(theirs.labels.dtype, pd.ArrowDtype)


def test_a_multiindex_and_arrow_dates_can_be_drawn_and_saved(panel):
    k = pd.factorize(panel["time"])[0]
    pairs = pd.MultiIndex.from_arrays([2000 + k // 4, k % 4 + 1], names=["year", "quarter"])
    result = fcp.detect(panel, inputs=["x1", "x2"], output="y", time=pairs)
    assert json.loads(as_json(result))["changes"][0]["last_before"] == [2002, 2]
    assert result.plot("scores").get_xlabel() == "year, quarter"
    dates = panel["time"].astype("date32[pyarrow]")
    result = fcp.detect(panel, inputs=["x1", "x2"], output="y", time=dates)
    assert 10_000 < result.plot("scores").get_xlim()[1] < 20_000  # days since 1970


@pytest.mark.parametrize("data", [pl.LazyFrame({"a": [1]}), {1, 2}, iter([1, 2]), {"a": [1]}])
def test_other_containers_are_refused(data):
    with pytest.raises(fcp.InputError, match="Give a"):
        fcp.detect(data, inputs="a", output="b")
