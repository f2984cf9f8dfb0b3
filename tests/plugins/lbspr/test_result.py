"""Intervals, status over time, and what a fit hands to the platform."""

import json
from datetime import date

import altair
import numpy as np
import pytest

from ilish import StockData, status_of
from length_stocks import check, fork_to_total, origins, verdict, with_failed_growth_fit, with_growth_fit
from plugins.lbspr.steady import EXACT, catch, fish, fitted, population, refusal

NO_GROWTH = fish(linf_cm=None, m_k=None, m=0.6)
THREE_YEARS = fish(
    *(catch(f_m, date=date(year, 6, 1)) for year, f_m in ((2019, 0.3), (2021, 1), (2022, 2.5)))
)


def spr(result):
    return result.quantities["spr"]


def test_the_seed_alone_decides_the_intervals():
    first, again, other = (
        fitted(fish(rows), seed) for rows, seed in ((catch(), 1), (catch().reverse(), 1), (catch(), 2))
    )
    assert first.to_json() == again.to_json()
    assert spr(first).estimate == spr(other).estimate
    assert spr(first).sd != spr(other).sd


class TestIntervals:
    def test_with_a_known_life_history_they_are_those_of_the_sample(self):
        result = fitted(fish(catch(fish=500), l50_cm=10, l95_cm=12), draws=400, **EXACT)
        assert spr(result).sd == pytest.approx(result.tables["years"][0]["spr_sampling_sd"], rel=0.15)

    def test_errors_in_the_life_history_widen_them(self):
        assert spr(fitted(fish())).sd > 4 * spr(fitted(fish(), **EXACT)).sd

    def test_a_draw_is_the_fit_with_that_draws_life_history(self):
        draws = fitted(fish(catch(fish=150_000))).draws
        for index in np.argsort(draws["spr"])[[10, 90]]:
            life = {name: draws[name][index] for name in ("linf_cm", "m_k", "l50_cm", "l95_cm")}
            assert spr(fitted(fish(**life))).estimate == pytest.approx(draws["spr"][index], abs=0.02)

    def test_raised_counts_give_no_false_precision(self):
        raised, measured = (
            fitted(fish(rows), **EXACT) for rows in (catch(fish=10**6, raised=True), catch(fish=1000))
        )
        assert spr(raised).sd == pytest.approx(spr(measured).sd, rel=0.05)
        assert verdict(raised, "raised_counts") == "warn"


class TestLifeHistory:
    def test_a_growth_fits_draws_are_carried_into_spr(self):
        tight, loose = (with_growth_fit(NO_GROWTH, 100, log_sd) for log_sd in (0.01, 0.15))
        result = fitted(loose)
        assert np.array_equal(result.draws["linf_cm"], loose.upstream["elefan"].draws["linf"][:100])
        assert spr(result).sd > 2 * spr(fitted(tight)).sd
        assert spr(result).estimate == pytest.approx(population(1.0)[2], abs=0.005)
        assert (origins(result)["linf_cm"], verdict(result, "linf_source")) == ("estimated", "lower")

    def test_a_failed_growth_fit_is_not_used_and_is_named(self):
        assert "elefan is not used: No cohort" in refusal(with_failed_growth_fit(NO_GROWTH))

    def test_maturity_comes_from_linf_as_in_barua_2023(self):
        result = fitted(fish(linf_cm=190.67, l50_cm=None, l95_cm=None))
        values = {row["parameter"]: row["value"] for row in result.tables["life_history"]}
        assert (values["l50_cm"], values["l95_cm"]) == pytest.approx((93.16, 102.48), abs=0.03)
        assert (origins(result)["l50_cm"], verdict(result, "life_history")) == ("derived", "warn")

    def test_another_length_type_needs_a_relation(self):
        data = fish(catch(length_type="total"), linf_cm=80, l50_cm=48, l95_cm=54.4, length_type="fork")
        assert "Load the relation" in refusal(data)
        assert spr(fitted(fork_to_total(data, 1.25))).estimate == pytest.approx(spr(fitted(fish())).estimate)

    def test_what_is_missing_is_said(self):
        assert "No fish" in refusal(StockData("fish"))
        assert "Only 40 fish" in refusal(fish(catch(fish=40)))
        assert "Load m_k" in refusal(fish(m_k=None))
        assert "is not below linf_cm" in refusal(fish(l50_cm=100, l95_cm=105))


class TestYears:
    def test_each_year_is_fitted_alone_and_the_latest_gives_the_status(self):
        result = fitted(THREE_YEARS)
        truth = [population(f_m)[2] for f_m in (0.3, 1, 2.5)]
        assert [row["estimate"] for row in result.series["spr"]] == pytest.approx(truth, abs=0.005)
        assert [row["year"] for row in result.series["spr_smoothed"]] == [2019, 2021, 2022]
        assert (status_of(result.finding), result.finding.first_year) == ("below_limit", 2022)

    def test_a_window_drops_older_years(self):
        assert [row["year"] for row in fitted(THREE_YEARS, window_years=2).series["spr"]] == [2021, 2022]

    def test_the_status_can_pool_more_months(self):
        result = fitted(THREE_YEARS, status_months=24)
        assert population(2.5)[2] + 0.02 < spr(result).estimate < population(1.0)[2] - 0.02

    def test_one_sample_in_january_does_not_decide_the_status(self):
        result = fitted(fish(catch(0.3, date=date(2023, 9, 1)), catch(2.5, fish=300, date=date(2024, 1, 5))))
        assert (status_of(result.finding), result.finding.first_year) == ("healthy", 2023)

    def test_a_thin_latest_year_has_no_fit_and_reaches_back(self):
        result = fitted(fish(catch(date=date(2021, 6, 1)), catch(fish=30, date=date(2023, 6, 1))))
        assert [row["year"] for row in result.series["spr"]] == [2021]
        assert "2023" in check(result, "thin_years").message
        assert (result.finding.first_year, result.finding.last_year) == (2021, 2023)


def test_charts_are_valid_vega_lite():
    charts = fitted(THREE_YEARS).to_json()["charts"]
    assert len({chart["title"] for chart in charts}) == 10
    for chart in charts[:4]:  # the rest repeat these forms
        altair.LayerChart.validate(json.loads(json.dumps(chart["spec"], allow_nan=False)))
