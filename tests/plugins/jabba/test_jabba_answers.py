"""The surplus production model against JABBA, a known stock and changes of unit."""

import numpy as np
import polars as pl
import pytest

import cases
from ilish import Finding, Quantity, Result, StockData, status_of
from ilish_plugins.jabba import Jabba, JabbaSettings
from index_stocks import CATCH_T, biomass_t, check, index, stock

R_PRIOR = {"median": 0.4, "cv": 0.3}


def fit(data, seed=1, **settings):
    return Jabba().fit(data, JabbaSettings(**{"r_prior": R_PRIOR, "target_ess": 400, **settings}), seed)


@pytest.mark.parametrize("case", cases.parameters("jabba"))
def test_matches_jabba(case):
    cases.assert_matches(case)
    assert cases.fitted(case).diagnostics["max_rhat"] < 1.01
    assert not cases.fitted(case).failures


def test_a_known_stock_is_recovered():
    result = fit(stock(index()))
    truth = {"msy": 1000, "k": 10_000, "b_bmsy": biomass_t()[-1] / 5000, "q[survey]": 0.01}
    for name, value in truth.items():
        assert result.quantities[name].q025 < value < result.quantities[name].q975
    assert set(result.labels) == set(result.quantities)
    assert sum(row["share"] for row in result.tables["kobe"]) == pytest.approx(1)


@pytest.mark.parametrize(("catch_times", "index_times"), [(1000, 1), (1, 100_000)])
def test_units_change_no_status(catch_times, index_times):
    base = fit(stock(index()), target_ess=1000)
    other = fit(stock(index(times=0.01 * index_times), catch_t=catch_times * CATCH_T), target_ess=1000)
    assert status_of(other.finding) == status_of(base.finding)
    assert other.finding.p_below_target == pytest.approx(base.finding.p_below_target, abs=0.04)
    for name, times in {
        "b_bmsy": 1,
        "f_fmsy": 1,
        "msy": catch_times,
        "q[survey]": index_times / catch_times,
    }.items():
        assert other.quantities[name].median == pytest.approx(times * base.quantities[name].median, rel=0.03)


def test_the_seed_decides_the_result():
    first, again, other = (fit(stock(index()), seed).to_json() for seed in (1, 1, 2))
    assert first == again
    assert first["quantities"] != other["quantities"]


def test_a_small_peak_keeps_its_weight_whatever_the_seed():
    """Importance sampling gives it 3.9%. Chains that forget it give 1%, and pass their checks."""
    case = cases.own("jabba", "sim-long-catch-short-indices")
    shares = [1 - case.fit(seed).finding.p_below_target for seed in range(2, 8)]
    assert shares == pytest.approx([0.039] * 6, abs=0.018)


def test_the_prior_on_q_decides_the_status_when_indices_are_short():
    case = cases.own("jabba", "sim-long-catch-short-indices")
    assert 0.02 < 1 - cases.fitted(case).finding.p_below_target < 0.06
    log_flat = case.fit(q_prior="log_flat", target_ess=400)
    assert log_flat.quantities["b_bmsy"].median == pytest.approx(1.7, abs=0.12)


def test_a_fixed_process_error_stays_fixed():
    result = fit(stock(index()), sigma_proc=0.03)
    assert result.draws["sigma_proc"] == pytest.approx(0.03)
    assert not result.failures


@pytest.mark.parametrize(("quantity", "median"), [("b_k", 0.6), ("b_bmsy", 1.2), ("f_fmsy", 0.5)])
def test_a_tight_status_prior_holds_its_quantity_in_its_year(quantity, median):
    prior = {"quantity": quantity, "year": 2019, "median": median, "cv": 0.01}
    result = fit(stock(index(years=slice(12, 17))), status_prior=prior)
    assert result.series[quantity][-2]["estimate"] == pytest.approx(median, rel=0.02)
    assert f"{quantity} in 2019 only restates" in check(result, "prior_posterior").message


def test_a_prior_from_lengths_is_f_over_f40_widened():
    ratio = Quantity.from_draws(np.random.default_rng(0).lognormal(np.log(1.5), 0.2, 20_000))
    finding = Finding.from_draws("f_f40", [0.3], limit=0.2, target=0.4, years=(2020, 2022))
    lengths = Result(quantities={"f_f40": ratio}, finding=finding)
    data = stock(index(years=slice(12, 17)), upstream={"blicc": lengths})
    row = fit(data, f_prior_from_lengths=True).tables["priors"][-1]
    assert row["parameter"] == "f_fmsy in 2020"
    assert row["prior_q975"] == pytest.approx(1.5 * np.exp(1.96 * np.hypot(0.2, 0.2936)), rel=0.02)
    assert "blicc" in Jabba().takes(JabbaSettings(f_prior_from_lengths=True))
    assert "blicc" not in Jabba().takes(JabbaSettings())


def test_an_index_from_another_method_is_fitted():
    made = Result(tables={"indices": index("trawl CPUE").drop("stock").to_dicts()})
    assert "q[trawl CPUE]" in fit(stock(upstream={"cpue": made})).quantities


def test_conflicting_indices_and_their_residuals_cost_grades():
    rising = index("trawl").with_columns(pl.col("value") * np.linspace(1, 4, 20))
    result = fit(stock(index(), rising))
    assert check(result, "index_conflict").lowers_grade
    assert "'trawl'" in check(result, "runs_test").message


def test_a_prior_that_the_data_contradict_costs_a_grade():
    result = fit(stock(index()), r_prior={"median": 0.01, "cv": 0.1}, k_prior={"median": 2500, "cv": 0.1})
    assert check(result, "prior_conflict").lowers_grade
    assert check(result, "process_error").lowers_grade or check(result, "bounds").lowers_grade


def test_a_short_old_index_and_a_default_r_cost_grades():
    result = Jabba().fit(stock(index(years=slice(12, 15))), JabbaSettings(priors="jabba", target_ess=400), 1)
    assert "carried forward from 2015" in check(result, "index_coverage").message
    assert "Under 5 years" in check(result, "index_coverage").message
    assert check(result, "prior_posterior").lowers_grade


def test_a_change_of_unit_within_an_index_gives_no_status():
    slipped = index().with_columns(pl.col("value") * np.r_[np.ones(12), np.full(8, 1000)])
    assert check(fit(stock(slipped)), "index_misfit").verdict == "fail"


def test_a_slip_in_one_years_catch_is_named():
    result = fit(stock(index(), catch_t=CATCH_T * np.r_[np.ones(12), 1000, np.ones(7)]))
    assert "2013" in check(result, "catch_spike").message


@pytest.mark.filterwarnings("error")
def test_a_curve_that_peaks_below_foxs_is_fitted():
    found = fit(stock(index()), shape="pella", bmsy_k=0.25).quantities
    assert found["b_msy"].median == pytest.approx(0.25 * found["k"].median)


def test_a_stock_near_collapse_after_its_last_index_still_gets_a_status():
    case = cases.own("jabba", "sim-long-catch-short-indices")
    tables = case.data().tables
    data = StockData("s", {**tables, "index": tables["index"].filter(pl.col("year") <= 2018)})
    result = Jabba().fit(data, case.settings(target_ess=400), 1)
    assert not result.failures
    assert result.quantities["b_k"].q025 < 0.1
