"""CMSY's search, estimates, guards and plan."""

from dataclasses import replace

import numpy as np
import pytest

import cases
from catch_stocks import CATCH_T, assert_publishable, catches, checks, data
from ilish import IlishError, Quantity, full_run
from ilish_plugins._froese.priors import gather_priors
from ilish_plugins.cmsy import Cmsy, CmsySettings
from ilish_plugins.cmsy._checks import _k_bounds, _r_prior, _status_prior, _viable
from ilish_plugins.cmsy._estimates import estimate
from ilish_plugins.cmsy._kernel import ERROR_FACTORS
from ilish_plugins.cmsy._search import Pool, search


def stock(catch_t=CATCH_T):
    return data({"resilience": "medium"}, catch=catches(catch_t))


def priors(**settings):
    return gather_priors(stock(), CmsySettings(**settings))


@pytest.mark.parametrize("case", cases.parameters("cmsy"))
def test_it_agrees_with_the_peer(case):
    cases.assert_matches(case)


def test_the_seed_alone_decides_and_the_unit_of_catch_does_not():
    one, again, other = (Cmsy().fit(stock(), CmsySettings(), seed) for seed in (1, 1, 2))
    assert one.to_json() == again.to_json() != other.to_json()
    in_kg = Cmsy().fit(stock(1000 * CATCH_T), CmsySettings(), 1)
    assert in_kg.finding == one.finding
    assert in_kg.quantities["msy"].estimate == pytest.approx(1000 * one.quantities["msy"].estimate)


def test_the_tabled_errors_are_lognormal():
    logs = np.log(ERROR_FACTORS[1])
    assert logs.mean(axis=1) == pytest.approx([0, 0], abs=1e-12)
    assert logs.std(axis=1) == pytest.approx([0.2, np.sqrt(np.log(1.04))], rel=5e-4)


def test_replayed_trajectories_are_the_viable_ones():
    ranges = priors(mid_year=2010, mid_b_k=(0.5, 0.7), end_b_k=(0.1, 0.3))
    pool = search(ranges, 0)
    b_k = pool.paths(np.ones(len(pool), dtype=bool))
    assert b_k.min() >= 0.01
    for position, (low, high) in ((10, ranges.mid_b_k), (-1, ranges.end_b_k)):
        assert low <= b_k[:, position].min() < b_k[:, position].max() <= high
    assert pool.leads.sum() == np.unique(pool.r).size


def test_as_many_tries_are_viable_as_in_a_plain_simulation():
    ranges, rng, count = priors(), np.random.default_rng(0), 40_000
    r, k_t, b_k = 0.5, 7000.0, np.linspace(*ranges.start_b_k, 2).repeat(count // 2)
    b_k, viable = b_k * rng.lognormal(0, 0.01, count), np.ones(count, dtype=bool)
    for position, catch_t in enumerate(ranges.smoothed_t[:-1], start=1):
        growth = r * b_k * (1 - b_k) * np.minimum(1, 4 * b_k) * rng.lognormal(0, 0.1, count)
        b_k = np.maximum(b_k + growth - catch_t * rng.lognormal(0, np.log(1.01) ** 0.5, count) / k_t, 0)
        low, high = {ranges.mid_position: ranges.mid_b_k, 23: ranges.end_b_k}.get(position, (0.01, 9))
        viable &= (low <= b_k) & (b_k <= high)
    pool = Pool(ranges, 0)
    pool.add(count // 2, (r, r), (k_t, k_t), levels=2, tries=1)
    assert 0.05 < viable.mean() < 0.95
    assert len(pool) / count == pytest.approx(viable.mean(), abs=0.015)


def test_pairs_at_the_lower_bound_of_k_halve_it():
    first, second, *_ = search(replace(priors(), k_range_t=(8000.0, 20_000.0)), 0).log
    assert (first["k_low_t"], second["k_low_t"]) == (8000, 4000)


def test_few_viable_trajectories_bring_more_and_looser_passes():
    log = search(priors(mid_year=2010, mid_b_k=(0.5, 0.502), end_b_k=(0.4, 0.404)), 0).log
    assert [(row["pairs"], row["levels"], row["tries"], row["error_sd"]) for row in log[:4]] == [
        (10_000, 11, 3, 0.1),
        (10_000, 11, 6, 0.1),
        (20_000, 21, 6, 0.2),
        (30_000, 21, 6, 0.2),
    ]
    assert log[3]["k_high_t"] < log[2]["k_high_t"] < log[0]["k_high_t"]


def test_a_lack_of_high_r_brings_a_pass_among_the_faster_pairs():
    first, last = search(replace(priors(), k_range_t=(1000.0, 20_000.0), r_range=(0.2, 6.0)), 0).log
    assert first["r_low"] < last["r_low"] < last["r_high"] == 6
    assert last["pairs"] == 10_000


def test_priors_that_conflict_with_the_catches_are_refused():
    with pytest.raises(IlishError, match="conflict"):
        search(priors(mid_year=2022, mid_b_k=(0.01, 0.05), end_b_k=(0.8, 0.9)), 0)


def test_pairs_across_a_medium_range_give_the_known_r_whatever_the_catches():
    r = np.geomspace(0.2, 0.8, 1000)
    found = estimate(r, 4000 / r, (0.2, 0.8))
    assert (found["r"].q025, found["r"].estimate, found["r"].q975) == pytest.approx(
        (0.407, 0.566, 0.785), abs=1e-3
    )
    assert found["msy"].estimate == pytest.approx(1000)
    assert _r_prior(priors(), found["r"]).lowers_grade
    assert _r_prior(priors(), Quantity(estimate=0.4, q025=0.3, q975=0.5)).verdict == "pass"
    with pytest.raises(IlishError, match="too few"):
        estimate(r[:1], r[:1], (0.2, 0.8))


def test_the_status_check_passes_only_if_the_catches_overturn_the_prior():
    ranges = priors(end_b_k=(0.4, 0.8))
    assert _status_prior(ranges, np.linspace(0.4, 0.8), 1.0).lowers_grade
    assert _status_prior(ranges, np.linspace(0.4, 0.52), 1.0).verdict == "pass"


def test_only_a_default_end_range_gives_the_warning_that_withholds_an_answer():
    overturned = np.linspace(0.4, 0.52)
    found = _status_prior(priors(), overturned, 1.0)
    assert (found.name, found.verdict, "Collect" in found.message) == ("status_prior", "warn", True)
    assert _status_prior(priors(end_b_k=(0.4, 0.8)), np.linspace(0.4, 0.8), 1.0).name == "stated_prior"


def test_a_bound_on_k_and_few_trajectories_are_warned_of():
    wide, cut = search(priors(), 0), search(replace(priors(), k_range_t=(1000.0, 6500.0)), 0)
    assert _k_bounds(wide).verdict == "pass"
    assert "upper bound, 6,500 t" in _k_bounds(cut).message
    assert [_viable(wide, kept).verdict for kept in (100, 99, 9)] == ["pass", "warn", "fail"]


def test_a_full_run_has_scenarios_a_plan_and_a_lever():
    result = full_run(Cmsy(), stock(), CmsySettings(), 0)
    assert_publishable(result)
    lower, higher = (result.scenarios[name].quantities["b_bmsy"] for name in ("Lower end", "Higher end"))
    assert lower.estimate < result.quantities["b_bmsy"].estimate < higher.estimate
    (advice,) = result.advice
    outcome = Cmsy().what_if(result, {"catch": advice.value})
    assert 1 - outcome.quantities["p_below_bmsy"].estimate == pytest.approx(advice.probability)
    assert "rebuilding" in checks(result)
