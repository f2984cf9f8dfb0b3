"""DB-SRA's equations, priors and root finder."""

import numpy as np
import pytest
from scipy import stats

import cases
from catch_stocks import CATCH_T
from ilish.biology.production import shape_for
from ilish_plugins.dbsra._histories import histories, next_year, solve_k_t
from ilish_plugins.dbsra._model import curves, harvest_at_msy
from ilish_plugins.dbsra._priors import Beta, Fixed, Lognormal, Uniform


def curve(bmsy_k, count, u_msy=0.2):
    peak = np.full(count, bmsy_k)
    return curves(peak, shape_for(peak), np.full(count, u_msy))


def share_of_msy(b_k, bmsy_k):
    b_k = np.array(b_k, dtype=np.float64)
    return next_year(0 * b_k, b_k, curve(bmsy_k, b_k.size), 0 * b_k) / (0.2 * bmsy_k)


@pytest.mark.parametrize("case", cases.parameters("dbsra"))
def test_it_agrees_with_the_peer(case):
    cases.assert_matches(case)


def test_the_worked_values():
    assert share_of_msy([0.1, 0.7], 0.4) == pytest.approx([0.5110, 0.7173], abs=1e-4)
    assert harvest_at_msy(np.array([0.2, 1.43]), np.array([0.2, 1.43])) == pytest.approx(
        [0.16484, 0.47137], 1e-4
    )


@pytest.mark.parametrize("bmsy_k", [0.05, 0.25, 1 / np.e, 0.4, 0.5, 0.85])
def test_production_peaks_at_bmsy_and_ends_at_nothing(bmsy_k):
    assert share_of_msy([0, bmsy_k, 1, 1.2], bmsy_k) == pytest.approx([0, 1, 0, 0], abs=1e-6)
    assert share_of_msy(np.linspace(0, 1, 200), bmsy_k).max() < 1 + 1e-6


def test_the_curve_is_exact_above_the_join_and_has_the_fox_limit():
    b_k = np.linspace(0.25, 0.99, 300)
    assert share_of_msy(b_k, 0.5) == pytest.approx(4 * b_k * (1 - b_k), rel=1e-9)
    assert share_of_msy(b_k, 1 / np.e) == pytest.approx(-np.e * b_k * np.log(b_k), rel=1e-5)


@pytest.mark.parametrize(("lag", "wanted"), [(0, [0.5, 0.5, 0.5]), (1, [0.5, 0.4, 0.4])])
def test_production_starts_after_the_lag(lag, wanted):
    # At half of K the stock makes 0.1 K a year, which is the catch.
    b_k = histories(curve(0.5, 1), np.array([0.5]), np.array([100.0]), np.array([10.0, 10.0]), lag)
    assert b_k[:, 0] == pytest.approx(wanted)


def test_the_root_is_found_for_productive_stocks_and_bounds_hold():
    wanted, start, fast = np.linspace(0.05, 0.9, 300), np.ones(300), curve(0.4, 300, u_msy=0.47)
    k_t = solve_k_t(fast, start, wanted, CATCH_T, 1, (500.0, 1e6))
    assert histories(fast, start, k_t, CATCH_T, 1)[-1] == pytest.approx(wanted, abs=1e-6)
    low_t, high_t = np.quantile(k_t, [0.3, 0.7])
    bounded_t = solve_k_t(fast, start, wanted, CATCH_T, 1, (low_t, high_t))
    assert bounded_t == pytest.approx(np.clip(k_t, low_t, high_t), rel=1e-9)
    assert (bounded_t.min(), bounded_t.max()) == (low_t, high_t)


@pytest.mark.parametrize(
    ("prior", "whole"),
    [
        (Lognormal(median=1.43, sd_log=0.4, low=1.0, high=3.0), stats.lognorm(0.4, scale=1.43)),
        (Lognormal(median=4.2, sd_log=0.2, high=3.0), stats.lognorm(0.2, scale=4.2)),
        (Beta(mean=0.4, sd=0.1, low=0.35, high=0.9), stats.beta(9.2, 13.8)),
        (Beta(mean=0.4, sd=0.1, low=0.6), stats.beta(9.2, 13.8)),
        (Uniform(low=0.2, high=0.6), stats.uniform(0.2, 0.4)),
    ],
)
def test_bounds_truncate_a_prior(prior, whole):
    below, kept = whole.cdf(prior.low), whole.cdf(prior.highest) - whole.cdf(prior.low)
    draws = prior.draw(np.random.default_rng(0), 4000)
    assert stats.kstest((whole.cdf(draws) - below) / kept, "uniform").pvalue > 0.01
    assert prior.kept == pytest.approx(kept)
    assert prior.quantiles(0.5) == pytest.approx(whole.ppf(below + kept / 2))


@pytest.mark.parametrize(
    "prior",
    [
        Lognormal(median=0.5, sd_log=0.1, low=0.45, high=0.55),
        Beta(mean=0.3, sd=0.44),
        Beta(mean=0.9, sd=0.05),
        Uniform(low=0.2, high=0.6),
        Fixed(value=0.5),
    ],
)
def test_a_moved_prior_is_still_a_prior(prior):
    lower, higher = (type(prior)(**prior.times(factor).model_dump()) for factor in (0.6, 1.4))
    means = [one.draw(np.random.default_rng(0), 2000).mean() for one in (lower, prior, higher)]
    assert means[0] < means[1] < means[2]
