"""Nothing that is published rests on fewer than three vessels. The logbooks are simulated."""

import json

import numpy as np
import polars as pl
import pytest

from careless import Careless, Summing
from catch_stocks import STOCK, data
from helpers import write
from ilish import Registry, StockData
from ilish._contract.confidential import ForPublication, without_thin_years
from ilish_plugins.cpue import Cpue, CpueSettings
from ilish_plugins.cpue._pooling import pooled
from ilish_services import Workspace

SECRET_KG = 7654.321


def trips(year, vessels, count=36, **columns):
    rng = np.random.default_rng(year)
    rows = {
        "trip": [f"{vessels[0]}-{number}" for number in range(count)],
        "date": [f"{year}-{number % 12 + 1:02}-{2 if number % 12 < 6 else 28:02}" for number in range(count)],
        "vessel": pl.Series([vessels[number % len(vessels)] for number in range(count)], dtype=pl.String),
        "catch_kg": rng.lognormal(3, 0.3, count),
    }
    fixed = {"gear": "net", "area": "north", "effort": 1.0, "species": STOCK, **columns}
    return pl.DataFrame(rows).with_columns(**{name: pl.lit(value) for name, value in fixed.items()})


FLEET = ["V1", "V2", "V3", "V4", "V5"]
SOUND = pl.concat(trips(year, FLEET) for year in (2020, 2021, 2022))


def test_a_year_of_one_trip_reaches_no_published_file(tmp_path):
    workspace = Workspace(registry=Registry([Cpue(), Careless(), Summing()]))
    lone = trips(2023, ["V1"], 1, catch_kg=SECRET_KG)
    rare_gear = trips(2021, ["V9"], 7, gear="harpoon")
    path = write(tmp_path / "logbook.csv", pl.concat([SOUND, rare_gear, lone]).write_csv())
    assert workspace.load(path, accept_suspect=True).ok
    write(workspace.home.config_path, "defaults.logbook_complete = true")
    assert workspace.assess().ran == 3
    snapshot = workspace.home.snapshot
    for name in snapshot.part_names():
        text = snapshot.content(name).decode()
        assert not any(secret in text for secret in ("7654.3", "7.6543", '"year": 2023', "harpoon")), name
    page = snapshot.part(snapshot.index()["stocks"][0]["page"])
    assert page["data"] == [{"table": "logbook", "rows": 108, "first_year": 2020, "last_year": 2022}]
    result = workspace.result(STOCK, "cpue")
    assert [row["year"] for row in result.tables["indices"]] == [2020, 2021, 2022]
    assert "2023 cannot be used" in result.checks[-1].message
    assert workspace.coverage()["year"].max() == 2023  # the office's own view


@pytest.mark.parametrize(
    ("year", "is_thin"),
    [
        (trips(2023, ["V1", "V2", "V3"]), False),
        (trips(2023, ["V1", "V2"]), True),
        (trips(2023, ["V1", "v1 ", "V2"]), True),
        (trips(2023, ["V1", "V2", None]), True),
        (pl.concat([trips(2023, ["V9"], 3), trips(2023, FLEET, species="Other")]), True),
        (trips(2023, FLEET, species="Other"), False),
        (trips(2023, ["V1"], species="Other"), True),
    ],
)
def test_the_vessels_that_count_are_those_behind_the_figure(year, is_thin):
    logbook = data(logbook=pl.concat([SOUND, year])).table("logbook")
    rows, years = without_thin_years(logbook, [STOCK])
    assert (years, rows.height) == (([2023], SOUND.height) if is_thin else ([], logbook.height))


def published_fit(rows, **settings):
    tables = ForPublication(data(logbook=rows).tables)
    return Cpue().fit(StockData(STOCK, tables), CpueSettings(**settings), 0)


def test_a_logbook_that_names_no_vessel_counts_trips_and_says_so():
    rows = pl.concat([SOUND, trips(2023, ["V1"], 2)]).with_columns(vessel=pl.lit(None, pl.String))
    assert without_thin_years(data(logbook=rows).table("logbook"), [STOCK])[1] == [2023]
    result = published_fit(rows)
    assert (len(result.series["index"]), result.checks[0].name) == (3, "vessels")


def test_cpue_applies_the_rule_to_each_fleet_and_to_the_trips_that_it_can_use():
    deep = {2020: 3, 2021: 2, 2022: 3}
    no_effort = trips(2023, FLEET[1:], effort=0.0)
    rows = pl.concat(
        [
            pl.concat([SOUND, no_effort, trips(2023, ["V1"], 9)]).with_columns(fleet=pl.lit("inshore")),
            *(trips(year, ["V8", "V9"], fleet="Rahim and Sons") for year in (2020, 2021)),
            *(trips(year, ["W1", "W2", "W3"][:count], fleet="deep") for year, count in deep.items()),
        ]
    )
    result = published_fit(rows, species=STOCK, fleet_column="fleet")
    years = {name: [row["year"] for row in result.series[f"index:{name}"]] for name in ("inshore", "deep")}
    assert years == {"inshore": [2020, 2021, 2022], "deep": [2020, 2022]}
    assert "Rahim" not in json.dumps(result.to_json())


def test_no_point_of_a_residual_chart_is_a_trips_own():
    values, vessels = np.arange(8.0) ** 2, np.array([1, 1, 2, 3, 1, 2, 3, 3], dtype=np.int32)
    shares, means = pooled(values, vessels)
    assert (shares.tolist(), means.tolist()) == ([0.25, 0.75], [3.5, 31.5])
    many = np.random.default_rng(0).normal(size=20_000)
    found = np.interp([0.025, 0.5, 0.975], *pooled(many, np.arange(1, 20_001, dtype=np.int32)))
    assert found == pytest.approx(np.quantile(many, [0.025, 0.5, 0.975]), abs=0.01)
