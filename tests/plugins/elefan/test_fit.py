"""The search, its defaults, its intervals and its checks."""

from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest
from pydantic import ValidationError

import cases
from cohorts import doubts, estimates, hilsa_chain, missing, monthly, run, sample, stock
from ilish import LifeHistory, full_run
from ilish.life_history import resolve
from ilish_plugins.elefan import Elefan, ElefanSettings
from ilish_plugins.elefan._checks import fit_checks, spread_check
from ilish_plugins.elefan._inputs import gather
from plugins.literature.published import fitted, study


def fit(data, seed=1, **settings):
    return Elefan().fit(data, ElefanSettings(**settings), seed)


@pytest.mark.parametrize("case", cases.parameters("elefan"))
def test_matches_the_peer(case):
    cases.assert_matches(case)


def test_other_seeds_find_the_same_best_score():
    case = cases.own("elefan", "hilsa_search")
    assert [estimates(case.fit(seed))["rn"] for seed in (2, 3)] == pytest.approx([0.528] * 2, abs=1e-3)


def test_recovers_plain_growth_and_passes_its_checks():
    result = hilsa_chain()["elefan"]
    assert estimates(result)["phi_prime"] == pytest.approx(np.log10(0.9 * 58**2), abs=0.08)
    assert result.quantities["linf_passed_on"].q025 < 58 < result.quantities["linf_passed_on"].q975
    assert doubts(result) == {}
    assert list(result.scenarios) == ["moving average of 5 bins", "moving average of 9 bins"]
    assert all(
        row["plateau_low"] <= row["estimate"] <= row["plateau_high"] for row in result.tables["search"]
    )


def test_recovers_seasonal_growth():
    found = estimates(fit(stock(monthly(amplitude=0.8, z=1.5, fish=1000)), seasonal=True, bin_cm=1))
    assert found["amplitude"] == pytest.approx(0.8, abs=0.25)
    assert found["t_summer"] == pytest.approx(0.6, abs=0.08)


def test_the_bootstrap_follows_the_ridge_and_what_is_passed_on_is_wider():
    result = hilsa_chain()["elefan"]
    assert len(result.draws["linf"]) == 100
    assert np.corrcoef(result.draws["linf"], result.draws["growth_k"])[0, 1] < -0.7
    assert result.quantities["growth_k_passed_on"].sd > 1.5 * result.quantities["growth_k"].sd > 0


def test_a_seed_gives_one_result_whatever_the_order_of_the_rows():
    lengths = monthly(months=6)
    first, second = (run("elefan", stock(rows), bootstrap=20) for rows in (lengths, lengths.reverse()))
    assert (first.quantities, first.checks, first.charts) == (second.quantities, second.checks, second.charts)


def test_an_anchor_near_the_new_year_keeps_a_narrow_interval():
    lengths = monthly().with_columns(pl.col("date").dt.offset_by("-92d"))
    anchor = run("elefan", stock(lengths), bootstrap=20).quantities["t_anchor"]
    assert np.floor(anchor.q025) < np.floor(anchor.q975)
    assert anchor.q975 - anchor.q025 < 0.3


def test_defaults_follow_the_data():
    counts = np.zeros(50)
    counts[[0, 10, 32, 48, 49]] = 100, 100, 790, 6, 4  # 0.23 x 59.5^0.6 = 2.7, and 0.4 x 43 / 2 = 8.6
    inputs = gather(
        stock(pl.concat([sample(counts), sample(counts, date=date(2023, 2, 1))])), ElefanSettings()
    )
    assert (inputs.grid.bin_cm, inputs.window) == (2, 9)
    assert inputs.ranges["linf"] == pytest.approx((0.8 * 58.9 / 0.95, 1.2 * 58.9 / 0.95))


def test_dates_can_be_windowed_and_pooled_by_month():
    lengths = monthly(months=18, fish=20)
    lengths = pl.concat([lengths, lengths.with_columns(pl.col("date").dt.offset_by("4d"))])
    assert "by_month" in doubts(fit(stock(lengths), window_years=1))["thin_samples"].message
    pooled = gather(stock(lengths), ElefanSettings(window_years=1, by_month=True))
    assert pooled.dates == [date(2024, month, 17) for month in range(1, 7)]


def test_raised_counts_are_redrawn_as_few_fish():
    inputs = gather(stock(monthly().with_columns(pl.col("count") * 123.4)), ElefanSettings())
    assert inputs.measured.sum() == pytest.approx(1000)


def test_a_short_series_large_fish_and_other_loaded_growth_are_flagged():
    data = stock(monthly(months=5), linf_cm=58, growth_k=0.2)
    found = doubts(fit(data, linf_range_cm=(44, 44.001), growth_k_range=(1.5, 1.5)))
    assert {"samples", "large_fish", "loaded_growth"} <= found.keys()


@pytest.mark.parametrize(("growth_k", "flagged"), [(0.07, True), (0.09, False), (2.98, True)])
def test_an_estimate_at_the_end_of_its_range_is_flagged(growth_k, flagged):
    inputs = gather(stock(monthly(months=2)), ElefanSettings(linf_range_cm=(50, 70)))
    checks = fit_checks(inputs, {"linf": 60, "growth_k": growth_k, "t_anchor": 0.0})
    assert [check.name for check in checks if check.name.endswith("_range")] == ["growth_k_range"] * flagged


def test_a_linf_below_many_of_the_fish_fails():
    assert doubts(fit(stock(monthly()), linf_range_cm=(33, 36)))["large_fish"].verdict == "fail"


@pytest.mark.parametrize(("width", "verdict"), [(0.1, "pass"), (0.3, "warn"), (0.7, "fail")])
def test_scattered_refits_warn_and_then_fail(width, verdict):
    assert spread_check(3 + np.linspace(0, width, 100), 3 + width / 2).verdict == verdict


@pytest.mark.parametrize(
    ("lengths", "advice"),
    [
        (None, "Load monthly length samples"),
        (monthly(months=1), "one date"),
        (monthly(months=2, fish=10), "Only 20 fish"),
        (
            pl.concat(sample([20], [9.0 + m], date=date(2023, m, 1)) for m in range(1, 7)),
            "No sample has a mode",
        ),
    ],
)
def test_says_what_is_missing(lengths, advice):
    assert advice in missing("elefan", stock(lengths))


@pytest.mark.parametrize("settings", [{"moving_average": 6}, {"growth_k_range": (1, 0.5)}, {"bootstrap": 3}])
def test_senseless_settings_are_refused(settings):
    with pytest.raises(ValidationError, match=next(iter(settings))):
        ElefanSettings(**settings)


@pytest.mark.parametrize(
    ("settings", "held"),
    [
        ({"linf_range_cm": (58, 58), "t_anchor_range": (0.8, 1.5)}, ("linf", 58)),
        ({"growth_k_range": (0.9, 0.9), "seasonal": True, "moving_average": 101}, ("growth_k", 0.9)),
    ],
)
def test_a_fixed_parameter_stays_fixed_in_every_refit(settings, held):
    result = run("elefan", stock(monthly(months=4)), bootstrap=20, **settings)
    assert result.draws[held[0]] == pytest.approx(held[1])
    assert np.ptp(result.draws["phi_prime"]) > 0


def test_an_estimate_that_borrowed_growth_replaces_is_neither_bootstrapped_nor_offered():
    studies = [study(58, 0.9, source=name) for name in "abc"]
    data = replace(cases.own("elefan", "hilsa_search").data(), life_history=LifeHistory())
    spared = full_run(Elefan(), replace(data, upstream={"literature": fitted(studies)}), ElefanSettings(), 1)
    assert (spared.scenarios, spared.quantities["linf"].q10) == ({}, None)
    assert "not_reviewed" in doubts(spared)
    assert spared.charts
    assert "linf_cm" not in resolve(replace(data, upstream={"elefan": spared}))
