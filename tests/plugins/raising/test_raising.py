"""The raised catch, its error, and the reasons for refusing."""

import math

import numpy as np
import polars as pl
import pytest

from cases import table
from helpers import SHARED, needs_shared
from ilish import LifeHistory, Result, StockData
from ilish._contract.confidential import ForPublication
from ilish.lengths._raised import gear_shares
from ilish_plugins.raising import Raising, RaisingSettings
from ilish_services import Workspace
from ilish_services.assessing._single import run_folder
from landing_surveys import STOCK, Design, scores, simulate

MONTHS = range(1, 13)


def trips(kg=10.0, gear="net", area="A", year=2020, months=MONTHS, species="fish", vessels=3, **more):
    """Three trips a month, on three days."""
    return [
        {
            "trip": f"{gear}{area}{day}",
            "date": f"{year}-{month:02d}-0{day}",
            "vessel": f"{gear}{day % vessels}",
        }
        | {"gear": gear, "area": area, "effort": 1, "species": species, "catch_kg": kg, **more}
        for month in months
        for day in (1, 2, 3)
    ]


def fleet(gear="net", area="A", year=2020, months=MONTHS, days=20):
    """At half activity, these make 1,000 boat-days a month: so tonnes a month are kg a day."""
    cell = {"area": area, "gear": gear, "year": year, "boats": 100, "fishing_days": days}
    return [cell | {"month": month} for month in months]


def data(logbook, boats, stock="fish", members=(), kind=dict, life=None, **more):
    counts = [
        {"area": row["area"], "gear": row["gear"], "date": f"{row['year']}-{row['month']:02d}-0{day}"}
        | {"boats_seen": 10, "boats_out": 5}
        for row in boats
        for day in (1, 2)
    ]
    rows = {"logbook": logbook, "fleet": boats, "activity": counts} | more
    tables = {
        name: table(name, pl.DataFrame(own, infer_schema_length=None)) for name, own in rows.items() if own
    }
    return StockData(stock, kind(tables), life or LifeHistory(), members=members)


def fit(found, **settings):
    assert Raising().missing(found, RaisingSettings(**settings)) == []
    return Raising().fit(found, RaisingSettings(**settings), 0)


def tonnes(result):
    return {row["year"]: row["estimate"] for row in result.series["catch"]}


def said(result, name, verdict="warn"):
    (check,) = (check for check in result.checks if check.name == name)
    assert check.verdict == verdict
    return check.message


@pytest.mark.parametrize("days", [(1, 2, 3), (1, 1, 1)])
def test_it_repeats_the_example_of_artfishr(days):
    # 165, 0 and 90 kg over 2, 1 and 1 days: 63.75 kg a day, with a standard error of 24.03.
    rows = [
        row | {"date": f"2020-01-0{day}", "catch_kg": kg, "effort": effort, "species": "fish" if kg else None}
        for row, day, kg, effort in zip(trips(months=[1]), days, (165, 0, 90), (2, 1, 1), strict=True)
    ]
    result = fit(data(rows, fleet(months=[1])))
    (row,) = result.series["catch"]
    assert (row["estimate"], row["cv"] * 63.75) == pytest.approx((63.75, 24.03), abs=0.005)
    assert 0 < row["q025"] < row["q10"] < row["estimate"] < row["q90"] < row["q975"]
    assert "The catch of 2020 is partial" in said(result, "partial_years")
    assert result.tables["catches"] == []
    assert ("one_day" in [check.name for check in result.checks]) == (days == (1, 1, 1))


def test_intervals_cover_in_clustered_surveys_with_unsampled_cells():
    rows = scores(Design(days=(2, 4), years=12, lost_cells=0.2), 16, seed=0)
    assert 0.72 < rows["truth"].is_between(rows["q10"], rows["q90"]).mean() < 0.88
    assert (rows["estimate"] / rows["truth"]).mean() == pytest.approx(1, abs=0.03)


def test_gears_months_and_draws_agree_with_the_years():
    result = fit(StockData(STOCK, simulate(Design(areas=4, lost_areas=1), np.random.default_rng(0))[0]))
    for name in ("catches", "monthly_catches"):
        sums = pl.DataFrame(result.tables[name]).group_by("year").agg(pl.col("catch_t").sum())
        assert dict(sums.rows()) == pytest.approx(tonnes(result))
    draws = result.draws["catch"]
    assert np.quantile(draws, 0.9, axis=0) == pytest.approx(
        [row["q90"] for row in result.series["catch"]], rel=0.04
    )
    assert np.corrcoef(draws.T)[0, 1] > 0.3  # the area that is never seen errs alike in every year


def test_an_unsampled_cell_borrows_its_month_and_its_area():
    rows = trips(10, months=range(1, 12)) + trips(30, months=[12]) + trips(20, area="B", months=range(1, 12))
    result = fit(data(rows, fleet() + fleet(area="B")))
    borrowed_t = tonnes(result)[2020] - 360
    assert borrowed_t == pytest.approx(60, rel=0.2)
    assert result.series["catch"][0]["imputed_share"] == pytest.approx(borrowed_t / (360 + borrowed_t))
    assert result.series["catch"][0]["cv"] > 0.01  # the sampled cells have no error at all


def test_much_borrowing_warns_and_then_fails():
    assert "25% of the catch" in said(fit(data(trips(months=range(1, 10)), fleet())), "borrowed")
    result = fit(data(trips(months=[1, 2]), fleet()))
    assert tonnes(result) == pytest.approx({2020: 120})
    assert "over max_borrowed" in said(result, "borrowed", "fail")


def test_a_thin_last_year_is_not_handed_on_but_one_between_others_is():
    rows = trips(year=2018) + trips(year=2020) + trips(year=2021, months=[1])
    result = fit(data(rows, [row for year in range(2017, 2022) for row in fleet(year=year)]))
    assert [(row["year"], row["imputed_share"]) for row in result.tables["catches"]] == [
        (2018, 0),
        (2019, 1),
        (2020, 0),
    ]
    assert result.draws["catch"].shape[1] == 3
    assert "2017" in said(result, "unsampled_years")


def test_a_gear_that_took_none_is_zero_and_one_never_sampled_is_not():
    boats = fleet() + fleet("line")
    assert tonnes(fit(data(trips() + trips(gear="line", species="other"), boats))) == pytest.approx(
        {2020: 120}
    )
    result = fit(data(trips(), boats))
    assert tonnes(result) == pytest.approx({2020: 240})
    assert result.series["catch"][0]["cv"] > 0.5
    assert "No trip of line" in said(result, "unsampled_gears")
    assert tonnes(fit(data(trips(), boats), gears=["net"])) == pytest.approx({2020: 120})


def test_activity_is_borrowed_or_stated():
    counts = [{"area": "A", "gear": "net", "date": "2020-01-01", "boats_seen": 8, "boats_out": 2}]
    result = fit(data(trips(), fleet(), activity=counts))
    assert tonnes(result) == pytest.approx({2020: 60})
    assert "92% of the catch" in said(result, "borrowed_activity")
    assert tonnes(fit(data(trips(), fleet(), activity=[]), activity=1)) == pytest.approx({2020: 240})


def test_a_closed_month_is_no_gap():
    result = fit(data(trips(months=range(1, 12)), fleet(months=range(1, 12)) + fleet(months=[12], days=0)))
    assert [row["catch_t"] for row in result.tables["catches"]] == pytest.approx([110])
    assert result.tables["monthly_catches"][-1] == {"year": 2020, "month": 12, "catch_t": 0, "cv": None}


def test_a_closed_year_is_a_certain_zero():
    rows, boats = trips() + trips(year=2022), fleet() + fleet(year=2021, days=0) + fleet(year=2022)
    result = fit(data(rows, boats, kind=ForPublication))
    assert [row["catch_t"] for row in result.tables["catches"]] == pytest.approx([120, 0, 120])
    assert not result.draws["catch"][:, 1].any()


def test_a_year_in_which_no_sampled_trip_caught_it_has_an_upper_limit():
    result = fit(data(trips() + trips(year=2021, species="other"), fleet() + fleet(year=2021)))
    last = result.series["catch"][1]
    assert (last["estimate"], last["q10"], last["cv"]) == (0, 0, None)
    assert 0 < last["q90"] < 10


def test_trips_outside_the_fleet_are_reported():
    result = fit(data(trips() + trips(area="Z", months=[1]) + trips(year=2019, months=[1]), fleet(area="a ")))
    assert said(result, "outside_fleet") == (
        "6 trips are not raised. The fleet table lacks 2019. The fleet table lacks net in z."
    )
    assert len(result.tables["catches"]) == 1
    result = fit(data(trips() + trips(gear="trawl"), fleet()))
    assert "no other method takes those years" in said(result, "outside_fleet")
    assert result.tables["catches"] == []


def test_a_group_adds_its_members_and_its_own_rows():
    rows = trips(4, species="a") + trips(1, species="b") + trips(5, species="all")
    assert tonnes(fit(data(rows, fleet(), "all", ("a", "b")))) == pytest.approx({2020: 120})


def test_an_unknown_catch_is_never_zero():
    rows = trips()
    rows[0]["catch_kg"] = None
    result = fit(data(rows, fleet()))
    assert tonnes(result) == pytest.approx({2020: 120})
    assert "1 trips with an unknown catch" in said(result, "trips")


def test_effort_that_is_not_days_is_caught_and_can_be_converted():
    found = data(trips(effort=1000), fleet())
    assert "more days than all its boats" in said(fit(found), "effort_exceeds_fleet", "fail")
    assert "seems not to be in days" in said(fit(found), "effort_unit")
    for settings in ({"effort_per_day": {"net": 1000}}, {"trip_days": 1}):
        assert tonnes(fit(found, **settings)) == pytest.approx({2020: 120})


@pytest.mark.parametrize(("loaded_t", "verdict"), [(110, "pass"), (200, "warn")])
def test_a_large_difference_from_loaded_totals_warns(loaded_t, verdict):
    result = fit(data(trips(), fleet(), catch=[{"stock": "fish", "year": 2020, "catch_t": loaded_t}]))
    assert ("120 t against 200 t" in said(result, "loaded_totals", verdict)) == (verdict == "warn")


@pytest.mark.parametrize(
    ("found", "settings", "reason"),
    [
        (data(trips(), []), {}, "No fleet table is loaded"),
        (data(trips(), fleet(), activity=[]), {}, "No activity table is loaded"),
        (data([], fleet()), {}, "No row of a logbook"),
        (data(trips(), fleet(area="B")), {}, "The fleet table lacks net in a"),
        (data(trips(), fleet(days=0)), {}, "no boats or no fishing days"),
        (data(trips(), fleet()), {"first_year": 2030}, "No trip lies"),
        (data(trips(), fleet() + fleet("Net")), {}, "differ only in case"),
        (data(trips(), fleet()), {"gears": ["nett"]}, "has no gear 'nett'"),
        (data(trips(effort=0), fleet()), {}, "No trip has an effort"),
        (data(trips(0), fleet()), {}, "caught the stock"),
        (data(trips(months=[1]) + trips(None, months=[2]), fleet()), {}, "`apportion` then splits it"),
    ],
)
def test_it_says_what_is_missing(found, settings, reason):
    (sentence,) = Raising().missing(found, RaisingSettings(**settings))
    assert reason in sentence


def test_no_published_figure_rests_on_two_vessels():
    rows = trips(10) + trips(5, gear="line") + trips(1, gear="trap", vessels=2)
    boats = fleet() + fleet("line") + fleet("trap")
    assert len(fit(data(rows, boats)).tables["catches"]) == 3
    result = fit(data(rows, boats, kind=ForPublication))
    assert {row["gear"]: row["catch_t"] for row in result.tables["catches"]} == pytest.approx(
        {"net": 120, "other gears": 72}
    )
    assert not any(word in str(result.to_json()) for word in ("trap", "net0", "netA1"))
    result = fit(data(trips() + trips(year=2021, vessels=2), fleet() + fleet(year=2021), kind=ForPublication))
    assert list(tonnes(result)) == [2020]


def fish(length_cm, count, gear="net", day="2020-01-01", **more):
    sample = {"stock": "fish", "date": day, "gear": gear, "length_cm": length_cm - 0.5, "bin_cm": 1}
    return sample | {"count": count, **more}


def composition(result):
    return {row["length_cm"] + 0.5: row["share"] for row in result.tables["raised_lengths"]}


def test_gears_share_the_catch_in_numbers():
    lengths = [fish(10, 30, "Net"), fish(20, 300, "line"), fish(50, 99, "survey")]
    life = LifeHistory(lw_a=0.01, lw_b=3)
    result = fit(data(trips() + trips(gear="line"), fleet() + fleet("line"), lengths=lengths, life=life))
    assert [row["fish"] for row in result.tables["gear_shares"]] == pytest.approx([120e6 / 10, 120e6 / 80])
    assert [row["measured"] for row in result.tables["raised_lengths"]] == [300, 30]
    after = StockData("fish", upstream={"raising": result})
    assert gear_shares(after, (2021, 2022)) == pytest.approx({"Net": 8 / 9, "line": 1 / 9})
    assert gear_shares(after, (2025, 2026)) == {}


@pytest.mark.parametrize("level", ["month", "trip", "grade"])
def test_lengths_weigh_as_the_catch_that_they_stand_for(level):
    # The same numbers were measured of each size, but fish of 10 cm make up a quarter of the weight.
    small, large = {"month": ({}, {"day": "2020-02-01"})}.get(level, ({level: "netA1"}, {level: "netA2"}))
    rows = trips(10, months=[1]) + trips(30, months=range(2, 13))
    if level == "trip":
        rows = trips(30)
        rows[0]["catch_kg"], large["day"] = 10, "2020-01-02"
    elif level == "grade":
        rows = trips(10, grade="netA1") + trips(30, grade="netA2")
    result = fit(data(rows, fleet(), lengths=[fish(10, 50, **small), fish(20, 50, **large)]))
    assert composition(result) == pytest.approx({10: 8 / 11, 20: 3 / 11}, rel=1e-5)


def test_a_folder_and_a_warehouse_give_the_same_catch(tmp_path):
    rows = trips(4, species="a") + trips(5, species="all", area="B") + trips(gear="line", species="other")
    boats = fleet() + fleet(area="B") + fleet("line")
    folder = tmp_path / "files"
    folder.mkdir()
    for name, own in data(rows, boats, groups=[{"stock": "all", "member": "a"}]).tables.items():
        own.write_csv(folder / f"{name}.csv")
    assert tonnes(run_folder("raising", folder, stock="all").result) == pytest.approx({2020: 108})
    workspace = Workspace()
    workspace.load(folder)
    workspace.assess(stocks=["all"], methods=["raising"], jobs=1)
    assert tonnes(workspace.result("all", "raising")) == pytest.approx({2020: 108})


@needs_shared
def test_the_kenya_traps_run_with_a_made_up_fleet():
    """Effort there is traps, so each trip counts as a day. Each sampled cell gets 10 boats for 24 days."""
    folder, stock = SHARED / "data" / "kenya_traps", "Siganus sutor"
    logbook, lengths = (table(name, pl.read_csv(folder / f"{name}.csv")) for name in ("logbook", "lengths"))
    cells = logbook.select("area", "gear", year=pl.col("date").dt.year(), month=pl.col("date").dt.month())
    boats = cells.drop_nulls().unique().with_columns(boats=10, fishing_days=24)
    tables = {"logbook": logbook, "fleet": table("fleet", boats), "lengths": lengths.filter(stock=stock)}
    result = fit(StockData(stock, tables), trip_days=1, activity=0.75)
    own = pl.col("catch_kg").filter(pl.col("species") == stock).sum()
    by_cell = pl.concat([cells, logbook.drop("area", "gear")], how="horizontal").drop_nulls(cells.columns)
    by_cell = by_cell.group_by(cells.columns).agg(kg=own / pl.col("trip").n_unique())
    assert math.fsum(tonnes(result).values()) == pytest.approx(by_cell["kg"].sum() * 0.18, rel=0.01)
    assert "partial" in said(result, "partial_years")
    assert result.tables["gear_shares"]


def test_an_apportioned_catch_gives_shares_too():
    lengths = {"lengths": table("lengths", pl.DataFrame([fish(10, 30), fish(20, 300, "line")]))}

    def shares(*gears):
        result = Result(tables={"catches": [{"year": 2020, "gear": gear, "catch_t": 5.0} for gear in gears]})
        return gear_shares(StockData("fish", lengths, upstream={"apportion": result}), (2020, 2020))

    assert shares("Net", "line") == pytest.approx({"net": 8 / 9, "line": 1 / 9})
    assert shares("") == {}
