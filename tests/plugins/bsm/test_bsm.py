"""BSM against the R program, and its priors, refusals and warnings."""

import numpy as np
import pytest

import cases
from ilish import full_run, status_of
from ilish_plugins.bsm import Bsm, BsmSettings
from index_stocks import CATCH_T, check, index, stock

RANGES = {"start_b_k": (0.7, 1.0), "mid_year": 2010, "mid_b_k": (0.4, 0.8), "end_b_k": (0.2, 0.6)}


def settings(**changes):
    return BsmSettings(**{**RANGES, "target_ess": 400, **changes})


@pytest.mark.parametrize("case", cases.parameters("bsm"))
def test_matches_the_r_program(case):
    cases.assert_matches(case)
    assert not cases.fitted(case).failures


@pytest.mark.parametrize("case", cases.parameters("bsm"))
def test_the_prior_on_q_is_the_r_programs(case):
    q, expected = case.method.gather(case.data(), case.settings()).model.q, case.expected["peer_priors"]
    if "q_range" in expected:
        assert q.median * np.exp([-4 * q.log_sd, 4 * q.log_sd]) == pytest.approx(
            expected["q_range"], rel=1e-3
        )
    else:
        assert q == "absolute"


def test_units_change_no_status():
    base = Bsm().fit(stock(index()), settings(), 1)
    other = Bsm().fit(stock(index(times=1000), catch_t=CATCH_T / 1000), settings(), 1)
    assert status_of(other.finding) == status_of(base.finding)
    assert other.quantities["b_bmsy"].estimate == pytest.approx(base.quantities["b_bmsy"].estimate, rel=0.04)
    assert other.quantities["msy"].estimate == pytest.approx(base.quantities["msy"].estimate / 1000, rel=0.02)


def test_loaded_priors_apply_unless_a_setting_overrides_them():
    data = stock(index(times=1), priors={"index_type": "absolute", "q_first_year": 2003, "q_last_year": 2006})
    assert Bsm().gather(data, settings()).model.q == "absolute"
    loaded = Bsm().gather(data, settings(index_type="relative")).model.q
    assert loaded == Bsm().gather(stock(index(times=1)), settings(q_years=(2003, 2006))).model.q
    assert loaded != Bsm().gather(stock(index(times=1)), settings()).model.q


@pytest.mark.parametrize(
    ("data", "changes", "words"),
    [
        (stock(), {}, "No abundance index"),
        (stock(index(years=slice(8))), {}, "in 2015-2020. Set q_years"),
        (stock(index(times=0.001)), {"index_type": "absolute"}, "not the whole biomass"),
        (stock(index(times=1), index("trawl")), {"index_type": "absolute"}, "Set index to the one"),
        (stock(index()), {"mid_year": 2001, "mid_b_k": (0.1, 0.3)}, "do not overlap"),
        (stock(index(), priors={"q_first_year": 2003}), {}, "q_last_year"),
    ],
)
def test_says_what_to_supply_or_correct(data, changes, words):
    (sentence,) = Bsm().missing(data, settings(**changes))
    assert words in sentence


def test_a_range_that_the_data_contradict_is_named():
    result = Bsm().fit(stock(index(times=1)), settings(index_type="absolute", end_b_k=(0.05, 0.2)), 1)
    assert "in 2020" in check(result, "b_k_ranges").message


def test_a_status_that_only_the_range_gives_is_named():
    vague = Bsm().fit(stock(index(years=slice(17, None))), settings(end_b_k=(0.3, 0.5)), 1)
    assert check(vague, "stated_prior").verdict == "warn"
    assert "status_prior" not in {found.name for found in vague.checks}
    informed = Bsm().fit(stock(index(times=1)), settings(index_type="absolute", end_b_k=(0.05, 0.95)), 1)
    assert check(informed, "stated_prior").verdict == "pass"


def test_a_default_end_range_gives_the_warning_that_withholds_an_answer():
    found = check(Bsm().fit(stock(index()), settings(end_b_k=None), 1), "status_prior")
    assert (found.verdict, "Collect" in found.message) == ("warn", True)


def test_an_r_range_that_cuts_the_answer_is_named():
    changes = {"index_type": "absolute", "r_range": (0.015, 0.1)}
    assert check(Bsm().fit(stock(index(times=1)), settings(**changes), 1), "r_range").verdict != "pass"


def test_a_whole_run_has_scenarios_a_retrospective_and_a_plan():
    data = stock(index(), index("trawl", years=slice(12, None), seed=1))
    result = full_run(Bsm(), data, settings(peels=2), 1)
    assert "'survey', is fitted" in check(result, "index_choice").message
    assert {"Lower end", "With trawl"} < set(result.scenarios)
    assert len(result.tables["retrospective"]) == 2
    assert 0 < result.advice[0].value < 1.5 * result.quantities["msy"].estimate
    assert result.quantities["b_msy"].q975 == pytest.approx(result.quantities["k"].q975 / 2)
    assert set(result.labels) == set(result.quantities)
