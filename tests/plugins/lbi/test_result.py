"""The indicators, their tables and the size limits that follow."""

import json
from datetime import date

import altair
import pytest

import cases
from ilish import StockData
from ilish_plugins.lbi import Lbi, LbiSettings
from length_stocks import (
    caught,
    check,
    lengths,
    origins,
    stock,
    verdict,
    with_failed_growth_fit,
    with_growth_fit,
)

EVEN = lengths([101, 99] * 10)  # about 50 fish in each cm from 10 to 50
NO_GROWTH = stock(caught(), linf_cm=None, m_k=None, m=0.6)


def fitted(data, **settings):
    assert refusal(data, **settings) == ""
    return Lbi().fit(data, LbiSettings(**settings), 1)


def refusal(data, **settings):
    return " ".join(Lbi().missing(data, LbiSettings(**settings)))


def estimates(result, *names):
    return [result.quantities[name].estimate for name in names]


@pytest.mark.parametrize("case", cases.parameters("lbi"))
def test_matches_the_reference(case):
    cases.assert_matches(case)


def test_a_bin_that_a_threshold_cuts_is_shared():
    data = stock(lengths([100, 200, 300, 400], 10, 10), l50_cm=25)
    # Above 25: 100 + 700. Above 27: 60 + 700. Above 33: 210 + 400.
    assert estimates(fitted(data, l_opt_cm=30), "p_mat", "p_opt", "p_mega") == pytest.approx(
        [0.8, 0.15, 0.61]
    )


def test_bins_need_not_share_a_grid():
    data = stock(EVEN, lengths([400] * 5, 10.5, 7), l50_cm=30)
    assert estimates(fitted(data), "p_mat") == pytest.approx([(1000 + 400 * 15.5 / 7) / 4000])


class TestLopt:
    @pytest.mark.parametrize(
        ("life", "settings", "l_opt_cm"),
        [
            ({}, {}, 150 / 4.5),
            ({"m_k": None, "m": 0.6, "growth_k": 0.3}, {}, 30),
            ({"m_k": None, "growth_k": 0.3, "l50_cm": 26}, {}, 27.13),  # M would be a rule of thumb
            ({"l50_cm": 26}, {"l_opt_method": "maturity"}, 27.13),
            ({}, {"l_opt_method": "maturity", "l_opt_cm": 35}, 35),
        ],
    )
    def test_its_rule(self, life, settings, l_opt_cm):
        assert estimates(fitted(stock(EVEN, **life), **settings), "l_opt") == pytest.approx(
            [l_opt_cm], abs=0.01
        )

    def test_a_growth_fits_draws_widen_the_shares(self):
        tight, loose = (fitted(with_growth_fit(NO_GROWTH, log_sd=log_sd)) for log_sd in (0.01, 0.4))
        assert loose.quantities["l_opt"].sd > 1.5 * tight.quantities["l_opt"].sd
        assert loose.quantities["p_mega"].sd > tight.quantities["p_mega"].sd
        assert origins(loose)["linf_cm"] == "estimated"

    def test_a_failed_growth_fit_is_named(self):
        data = with_failed_growth_fit(NO_GROWTH)
        assert "No cohort" in check(fitted(data), "elefan_not_used").message
        assert "No cohort" in refusal(data, l_opt_method="growth")


def test_what_is_missing_is_said():
    assert "No fish" in refusal(StockData("fish"))
    assert "Load l50_cm" in refusal(stock(EVEN, l50_cm=None, linf_cm=None))
    assert "l_opt_cm = 50 is not below" in refusal(stock(EVEN), l_opt_cm=50)


class TestAdvice:
    def test_the_black_eels_slot_is_that_of_barua_2023(self):
        minimum, slot = cases.fitted(cases.own("lbi", "eel_like_immature_catch")).advice
        assert (minimum.kind, minimum.value, slot.kind) == ("minimum_size", 93.16, "slot")
        assert minimum.low < minimum.value < minimum.high
        assert (int(slot.low), int(slot.high)) == (93, 114)

    def test_a_slot_admits_no_immature_fish(self):
        slot = fitted(stock(EVEN, l50_cm=31), l_opt_cm=30).advice[1]
        assert (slot.low, slot.value, slot.high) == pytest.approx((31, 31, 33))

    def test_there_is_no_slot_below_maturity(self):
        result = fitted(stock(EVEN, l50_cm=34), l_opt_cm=30)
        assert ([item.kind for item in result.advice], verdict(result, "slot")) == (["minimum_size"], "warn")


def test_an_answer_near_a_fork_is_doubted():
    near, far = (fitted(stock(EVEN, l50_cm=cm), l_opt_method="maturity") for cm in (29, 22))
    assert (verdict(near, "sensitivity"), verdict(far, "sensitivity")) == ("warn", "pass")
    assert near.quantities["p_same_verdict"].estimate < 0.9 < far.quantities["p_same_verdict"].estimate


def test_few_mega_spawners_are_a_concern():
    assert [verdict(fitted(stock(rows)), "mega_spawners") for rows in (EVEN, caught())] == [None, "warn"]


def test_lopt_follows_the_tabulated_maturity_only_when_it_comes_from_it():
    for method, l_opt_cm in (("maturity", [27.13, 32.65]), ("growth", [33.33, 33.33])):
        rows = fitted(stock(EVEN), l50_values_cm=[31, 26], l_opt_method=method).tables["by_maturity"]
        assert [row["l_opt_cm"] for row in rows] == pytest.approx(l_opt_cm, abs=0.01)
        assert [row["p_mat"] for row in rows] == pytest.approx([0.6, 0.475], abs=0.001)


def test_years_and_gears_are_shown_apart_and_a_survey_is_left_out_of_the_sum():
    old, large = lengths([60, 70, 81, 90], date=date(2022, 5, 1)), lengths([50, 61], 40, gear="research")
    data = stock(old, EVEN, large, surveys=["research"], l50_cm=30)
    result = fitted(data)
    assert result.series["p_mat"] == [{"year": 2022, "estimate": 0}, {"year": 2024, "estimate": 0.5}]
    assert {row["gear"]: row["p_mat"] for row in result.tables["by_gear"]} == {
        "research": 1,
        "trawl": 1000 / 2301,
    }
    assert estimates(result, "p_mat") + estimates(fitted(data, window_years=1), "p_mat") == [1000 / 2301, 0.5]


def test_charts_are_valid_vega_lite():
    charts = cases.fitted(cases.own("lbi", "hilsa_like_maturity_ogive")).to_json()["charts"]
    assert len({chart["title"] for chart in charts}) == 4
    for chart in charts:
        altair.LayerChart.validate(json.loads(json.dumps(chart["spec"], allow_nan=False)))
    path = [row["words"] for row in charts[1]["spec"]["data"]["values"] if row["taken"]]
    assert (path[1], path[3]) == ("Pobj from 1 to 2", "SB ≥ RP if Pmat > 0.95: no")
