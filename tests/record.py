"""Record what a release offers and stores: python tests/record.py FOLDER

Run it once for each release, with a new folder in tests/stored. The tests then hold every later
version to that record.
"""

import argparse
import dataclasses
import inspect
import json
import pickle
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

import frontier_cp as fcp
from frontier_cp.cli.options import make_parser

ROLES = {"inputs": ["x1", "x2"], "output": "y", "time": "time", "unit": "unit"}


def parameters(thing):
    try:
        listed = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [f"{p.name}{'=' * (p.default is not p.empty)}:{p.kind.name}" for p in listed]


def members(kind):
    """The public names that our own classes give to a class."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("frontier_cp")]
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = {name for base in ours for name in vars(base)} | {field.name for field in fields}
    return sorted(name for name in names if not name.startswith("_"))


def names():
    paths = [found.name for found in pkgutil.walk_packages(fcp.__path__, "frontier_cp.")]
    for module in map(import_module, ["frontier_cp", *paths]):
        for name in getattr(module, "__all__", ()):
            thing = getattr(module, name)
            is_ours = getattr(thing, "__module__", "").startswith("frontier_cp")
            yield f"{module.__name__}:{name}", parameters(thing) if is_ours else None
            for member in members(thing) if is_ours and inspect.isclass(thing) else ():
                yield f"{module.__name__}:{name}.{member}", parameters(getattr(thing, member, None))


def flags():
    (commands,) = (a for a in make_parser("0")._actions if type(a) is argparse._SubParsersAction)
    for command, parser in commands.choices.items():
        for action in parser._actions:
            facts = {"nargs": action.nargs, "choices": action.choices, "required": action.required}
            yield from ((f"{command} {f}", facts) for f in action.option_strings or [action.dest])


def firms(**design):
    return fcp.study.firm_panel(12, 20, seed=1, **design).to_frame()


def columns():
    """The columns of every table that users are given, in order."""
    from frontier_cp.views.export import as_csv

    table = firms(growth=0.02, shift=1.5)
    result, index = fcp.detect(table, **ROLES), fcp.malmquist(table, **ROLES)
    runs = fcp.study.run(fcp.detect, {"a": {"n": 200}}, 2, n_jobs=1, progress=False)
    tables = {
        "to_frame": result.to_frame(),
        "growth": result.growth,
        "path": result.path,
        "leaders": result.leaders(),
        "record": result.record(),
        "scores file": as_csv(result).decode("utf-8-sig").splitlines()[0].split(","),
        "detect_groups": fcp.detect_groups(table.assign(g=0), "g", **ROLES),
        "efficiency": fcp.efficiency(table, **ROLES),
        "malmquist": index.to_frame(),
        "malmquist summary": index.summary(draws=2),
        "select_inputs": fcp.select_inputs(table, **ROLES),
        "run": runs,
        "summarise": fcp.study.summarise(runs),
        "simulation": table,
    }
    return {name: list(table) for name, table in tables.items()}


def results():
    """A result of every kind that is worth storing."""
    steady, jumping = firms(growth=0.02), firms(growth=0.02, shift=1.4)
    falling = steady.eval("y = y * (1 - 0.3 * (time >= 12))")
    bending = fcp.study.firm_panel(30, 30, growth=[0.04, 0.0], seed=1).to_frame()
    quarters = pd.period_range("2001Q1", periods=20, freq="Q")
    rows, local = fcp.simulate(300, changes=2, seed=1), fcp.simulate(500, shift=2, region=(1.5, 2))
    ramp = fcp.simulate(300, shift=2.0, growth=0.004, seed=2)
    yield "growth", fcp.detect(jumping.assign(time=quarters[jumping["time"]]), **ROLES)
    yield (
        "bend",
        fcp.detect(bending.eval("y = y * (1 + 0.3 * (time >= 7))"), **ROLES, frontier="dea"),
    )
    yield "fall", fcp.detect(falling, **ROLES, direction="both", confidence=0.9)
    yield "unreported_fall", fcp.detect(falling, **ROLES, frontier="quantile")
    yield "nothing", fcp.detect(firms(), **ROLES)
    yield "local", fcp.detect(local.X, local.y)
    two = jumping.eval("y2 = y * x1 ** 0.1")
    yield "outputs", fcp.detect(two, **ROLES | {"output": ["y", "y2"]})
    yield "costs", fcp.detect(jumping, **ROLES | {"inputs": "x1"}, orientation="input")
    yield "rows", fcp.detect(rows.X, rows.y)
    yield "growing_rows", fcp.detect(ramp.X, ramp.y)
    yield "series", fcp.detect(jumping.query("unit == 0"), inputs=[], output="y", time="time")
    yield "flat", fcp.detect(rows.X, rows.y, method=fcp.Auto(growth=False))
    yield "paper", fcp.detect(firms(shift=3.0), **ROLES, method="multiple", threshold=8)
    yield "paper_fall", fcp.detect(rows.X, rows.y[::-1], method="single", direction="fall")


def plain(table):
    """A table as lists, with its labels as text."""
    table = table.reset_index()
    return {str(k): v.tolist() if v.dtype.kind == "f" else [*map(str, v)] for k, v in table.items()}


def numbers(result):
    """Every number that a result gives."""
    s, labels = result.sample, result.sample.labels
    times = [labels[0], labels[len(labels) // 2], labels[-1]]
    times += (
        [labels[k] + 0.75 for k in (8, 9, 10)]
        if labels.dtype.kind == "i" and labels[11:].size
        else []
    )
    X, Y = s.columns.X[::37], s.columns.Y[::37]
    found = {"headline": str(result).splitlines()[0], "leaders": plain(result.leaders())}
    for level in (result.settings.confidence, 0.5, 0.99):
        other = result.with_settings(confidence=level)
        found[f"at {level}"] = {
            "intervals": other.intervals.tolist(),
            "changes": plain(other.to_frame()),
            "growth": plain(other.growth),
            "path": plain(other.path),
        }
    return found | {
        "efficiency": result.efficiency.tolist(),
        "frontier_at": np.ravel([result.frontier_at(t).efficiency(X, Y) for t in times]).tolist(),
    }


def main(folder):
    folder.mkdir()  # never over an earlier record
    interface = {"names": dict(names()), "flags": dict(flags()), "columns": columns()}
    parts = (
        f' "{part}": {{\n' + ",\n".join(f"  {json.dumps({k: v})[1:-1]}" for k, v in found.items())
        for part, found in interface.items()
    )
    (folder / "interface.json").write_text("{\n" + "\n },\n".join(parts) + "\n }\n}\n")
    for name, result in results():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result))
        result.save(folder / f"{name}.fcp")
        result.save(folder / f"{name}.json")
        (folder / f"{name}.numbers").write_text(json.dumps(numbers(result)) + "\n")
        print(name, result, sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
