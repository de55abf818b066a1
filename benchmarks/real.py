"""The real panels: those that are bundled, and those in the folder that FRONTIER_CP_DATA names."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

import frontier_cp as fcp

# For each panel: its file, inputs, outputs, time and unit.
FILES = {
    "corn": "us_corn | acres | production_bu | year | state",
    "wheat": "panels/us_wheat | acres | bu | year | state",
    "sorghum": "panels/us_sorghum | acres | bu | year | state",
    "banks": "us_banks | operating_cost | loans | year | bank",
    "rice": "rice_philippines | area labor npk | prod | year | farm",
    "slowdown": "panels/pwt_slowdown | | gdp_per_hour | year | country",
    "cars": "panels/us_cars | inv_displ | cty | year |",
    "shale": "panels/us_shale | rigs | new_boe | month | region",
    "housing": "panels/texas_housing | listings | sales | month | city",
    "power plants": "panels/us_power_plants | k labor fuel | y | year | firm",
    "dairy farms": "panels/norway_dairy | x1 x2 x3 x4 x5 x6 | y1 | year | farmid",
    "manufacturing": "panels/us_manufacturing | K L M | Y | year | naics",
    "farms": "panels/us_farms_states | capital land labor materials "
    "| livestock crop other | year | state",
    "two years": "panels/kumar_russell | capital workers | gdp | year | country",
    "South America": "pwt_south_america | hc avh | rgdpe_pc | year | country",
    "genome": "panels/genome_cost | | genomes_per_dollar | time |",
    "clock speed": "panels/cpu_trends | | clock_mhz | year |",
    "transistors": "panels/cpu_trends | | transistors_k | year |",
    "processor speed": "panels/cpu_trends | | specint_x1000 | year |",
}


def panel(name: str) -> tuple[pd.DataFrame, dict[str, Any]]:
    """One table, and the roles of its columns."""
    (file,), inputs, outputs, (time,), unit = (part.split() for part in FILES[name].split("|"))
    table = pd.read_csv(Path(os.environ["FRONTIER_CP_DATA"]) / f"{file}.csv")
    if "measure" in table:
        table = table[table["measure"] == outputs[0]].rename(columns={"value": outputs[0]})
    if "cost_per_genome" in table:
        table[outputs[0]] = 1 / table["cost_per_genome"]
    roles = {"inputs": inputs, "output": outputs, "time": time, "unit": unit[0] if unit else None}
    return table.dropna(subset=inputs + outputs), roles


def results() -> Iterator[tuple[str, fcp.Result]]:
    """The default's answer on each panel that is at hand."""
    roles: dict[str, Any] = {"inputs": "hc", "output": "gdp_per_hour", "time": "year"}
    yield "rich economies", fcp.detect(fcp.datasets.rich_economies(), **roles, unit="country")
    for name in FILES if "FRONTIER_CP_DATA" in os.environ else ():
        table, roles = panel(name)
        yield name, fcp.detect(table, **roles)
