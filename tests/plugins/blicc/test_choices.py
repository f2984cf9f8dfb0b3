"""Leaving out gears and lengths, grouping by station, and where the shares of the catch come from."""

from dataclasses import replace

import polars as pl
import pytest

from ilish import IlishError, Result, full_run, parse_settings
from ilish.operating import Population
from ilish_plugins.blicc import Blicc, BliccSettings
from length_stocks import caught, check, lengths, stock, verdict
from plugins.blicc.stocks import fitted, prepared, refusal

PAIR = stock(caught(), caught(1000, gear="gillnet"))
GROUPS = {"gillnet": {"stations": {"east": ["Cox's Bazar", "teknaf "]}}}


def spr(data, **settings):
    return fitted(data, fit="mpd", **settings).quantities["spr"].estimate


def shares(data, **settings):
    return {gear.name: gear.catch_share for gear in prepared(data, **settings).gears}


def by_station():
    sizes = {"Cox's Bazar": 600, "Teknaf": 200, "Barguna": 150, None: 50}
    parts = [
        caught(fish, gear="gillnet").with_columns(site=pl.lit(site, pl.String))
        for site, fish in sizes.items()
    ]
    return stock(*parts, caught(1000).with_columns(site=pl.lit("Teknaf")))


def with_raised(data, **by_gear):
    rows = [{"year": 2024, "gear": gear, "share": share} for gear, share in by_gear.items()]
    return replace(data, upstream={"raising": Result(tables={"gear_shares": rows})})


def test_a_gear_left_out_is_as_if_never_loaded():
    in_mm = lengths([100, 300, 100], 200, 20, gear="stake net")
    data = stock(caught(), in_mm)
    assert "Check the unit" in refusal(data)
    assert spr(data, gears={"stake net": {"leave_out": True}}) == spr(stock(caught()))


def test_leaving_out_much_of_the_catch_lowers_the_grade():
    def judged(share):
        gears = {"trawl": {"catch_share": 1 - share}, "gillnet": {"catch_share": share, "leave_out": True}}
        return verdict(prepared(PAIR, gears=gears), "unfitted_catch")

    assert (judged(0.05), judged(0.3)) == (None, "lower")


def test_fish_beyond_the_limits_do_not_count_and_are_not_zeros():
    whole = caught(20_000)
    cut = stock(whole.filter(pl.col("length_cm").is_between(18, 34)))
    errors = stock(whole, lengths([900], 2), lengths([900], 90))
    known, limits = {"linf_sd_cm": 0.5, "m_k_log_sd": 0.01}, {"min_length_cm": 18, "max_length_cm": 36}
    truncated = spr(cut, **known, **limits)
    assert spr(errors, **known, **limits) == truncated
    assert truncated == pytest.approx(spr(stock(whole), **known), abs=0.05)
    assert spr(cut, **known) < truncated - 0.1


def test_a_gears_own_limit_outranks_the_stocks_and_a_divided_bin_is_left_out():
    inputs = prepared(PAIR, max_length_cm=45, gears={"gillnet": {"max_length_cm": 30}})
    tops = [inputs.grid.edges_cm[gear.seen > 0].max() + 2 for gear in inputs.gears]
    assert tops == [30, 44]
    assert verdict(prepared(PAIR, max_length_cm=45), "length_limits") == "pass"
    assert verdict(prepared(PAIR, max_length_cm=30), "length_limits") == "lower"


def test_stations_become_gears_that_divide_their_gears_catch():
    stated = {"gillnet": {**GROUPS["gillnet"], "catch_share": 0.6}, "trawl": {"catch_share": 0.4}}
    expected = {"gillnet: east": 0.48, "gillnet: other stations": 0.12, "trawl": 0.4}
    assert shares(by_station(), gears=stated) == pytest.approx(expected)
    assert verdict(prepared(by_station(), gears=stated), "station_shares") == "lower"
    stated |= {"gillnet: east": {"catch_share": 1}, "gillnet: other stations": {"catch_share": 2}}
    assert list(shares(by_station(), gears=stated).values()) == pytest.approx([0.2, 0.4, 0.4])
    assert verdict(prepared(by_station(), gears=stated), "station_shares") is None


def test_each_station_may_stand_alone_with_its_own_settings():
    gears = {
        "gillnet": {"stations": "each", "selectivity": "normal"},
        "gillnet: Teknaf": {"same_as": "gillnet: Cox's Bazar"},
        "gillnet: Barguna": {"selectivity": "logistic"},
        "gillnet: other stations": {"leave_out": True},
    }
    found = {
        gear.name: (gear.terms[0].name, gear.curve) for gear in prepared(by_station(), gears=gears).gears
    }
    assert found == {
        "gillnet: Barguna": ("gillnet: Barguna", "logistic"),
        "gillnet: Cox's Bazar": ("gillnet: Cox's Bazar", "normal"),
        "gillnet: Teknaf": ("gillnet: Cox's Bazar", "normal"),
        "trawl": ("trawl", "logistic"),
    }


def test_levers_and_the_hand_over_name_the_gear_and_not_its_stations():
    result = full_run(Blicc(), by_station(), BliccSettings(fit="mpd", gears=GROUPS), 1)
    assert (
        {lever.gear for lever in result.levers}
        == set(Population.in_result(result).gears)
        == {"gillnet", "trawl"}
    )
    closed = Blicc().what_if(result, {"effort:gillnet": 0, "effort:trawl": 0})
    assert closed.quantities["spr"].q025 == pytest.approx(1, abs=1e-4)
    assert len(result.tables["gear_impact"]) == 3


def test_raised_shares_serve_unless_one_is_stated_or_a_gear_is_missing():
    data = with_raised(PAIR, gillnet=0.76, trawl=0.19, hooks=0.05)
    assert shares(data) == pytest.approx({"gillnet": 0.8, "trawl": 0.2})
    assert [verdict(prepared(data), name) for name in ("catch_shares", "unfitted_catch")] == ["pass", None]
    assert shares(data, gears={name: {"catch_share": 1} for name in ("gillnet", "trawl")})["trawl"] == 0.5
    assert shares(with_raised(PAIR, gillnet=1.0)) == shares(PAIR)
    unseen = prepared(with_raised(stock(caught()), trawl=0.6, hooks=0.4))
    assert "40% of the catch in numbers is taken by hooks" in check(unseen, "unfitted_catch").message


@pytest.mark.parametrize(
    ("data", "settings", "words"),
    [
        (PAIR, {"gears": {name: {"leave_out": True} for name in ("trawl", "gillnet")}}, "Keep one"),
        (PAIR, {"gears": {"gilnet": {"leave_out": True}}}, "Did you mean 'gillnet'"),
        (PAIR, {"min_length_cm": 100}, "leave no fish of 'gillnet'"),
        (stock(caught(), linf_cm=None), {"max_length_cm": 40}, "Load linf_cm"),
        (PAIR, {"gears": GROUPS}, "name no landing station"),
        (by_station(), {"gears": {"gillnet": {"stations": {"east": ["Teknaff"]}}}}, "Did you mean 'Teknaf'"),
        (
            by_station(),
            {"gears": {**GROUPS, "gillnet: west": {"leave_out": True}}},
            "the groups of 'gillnet'",
        ),
        (by_station(), {"gears": {**GROUPS, "gillnet: east": {"catch_share": 1}}}, "all or none"),
        (by_station(), {"gears": {**GROUPS, "gillnet: east": {"stations": "each"}}}, "split again"),
        (
            by_station(),
            {"gears": {"gillnet": {"stations": "each"}, "gillnet: Teknaff": {"leave_out": True}}},
            "Did you mean 'gillnet: Teknaf'",
        ),
    ],
)
def test_choices_that_the_stock_cannot_meet_are_refused(data, settings, words):
    assert words in refusal(data, **settings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"min_length_cm": 30, "gears": {"a": {"max_length_cm": 20}}}, "must be below"),
        ({"gears": {"a": {"stations": {"east": ["A"], "west": ["a"]}}}}, "in two groups"),
        ({"gears": {"a": {"stations": {"east": []}}}}, "has no stations"),
    ],
)
def test_impossible_choices_are_refused(settings, words):
    with pytest.raises(IlishError, match=words):
        parse_settings(BliccSettings, settings, "settings")
