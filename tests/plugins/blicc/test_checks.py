"""Each check on a finished fit, shown both to pass and to fire."""

import numpy as np
import pytest

from ilish import full_run
from ilish_plugins.blicc import Blicc, BliccSettings
from length_stocks import caught, check, lengths, stock, verdict
from plugins.blicc.stocks import fitted


def test_a_sound_fit_passes_every_check():
    result = fitted(stock(caught()))
    assert {found.verdict for found in result.checks} == {"pass"}
    names = {found.name for found in result.checks}
    assert names >= {"convergence", "fit_to_data", "prior_dominance", "prior_conflict", "gear_position"}


def test_too_few_draws_fail():
    assert verdict(fitted(stock(caught()), max_draws=400), "convergence") == "fail"


def test_a_fit_by_the_mode_has_a_lower_grade():
    result = fitted(stock(caught()), fit="mpd")
    assert (verdict(result, "convergence"), verdict(result, "approximation")) == ("pass", "lower")


@pytest.mark.parametrize(("swing", "expected"), [(0.0, "pass"), (0.35, "lower"), (0.8, "fail")])
def test_fish_in_the_wrong_bins(swing, expected):
    counts = caught(5000)["count"].to_numpy()
    jagged = np.round(counts * (1 + swing * (-1) ** np.arange(len(counts))))
    assert verdict(fitted(stock(lengths(jagged, 6)), fit="mpd"), "fit_to_data") == expected


def test_an_answer_that_restates_the_priors_has_a_lower_grade():
    result = fitted(stock(caught(50)), linf_sd_cm=15, m_k_log_sd=1)
    assert verdict(result, "prior_dominance") == "lower"


@pytest.mark.parametrize(("linf_cm", "expected"), [(50, "pass"), (56, "lower"), (58, "fail")])
def test_a_life_history_that_the_data_contradict(linf_cm, expected):
    result = fitted(stock(caught(20_000, f_k=0.2), linf_cm=linf_cm), fit="mpd", linf_sd_cm=1)
    assert verdict(result, "prior_conflict") == expected


def test_a_low_linf_that_hides_heavy_fishing_shows_in_the_cv():
    result = fitted(stock(caught(20_000, f_k=2.5), linf_cm=36), linf_sd_cm=1)
    assert result.finding.p_below_target < 0.5  # wrongly healthy
    assert verdict(result, "prior_conflict") in ("lower", "fail")
    assert "the CV of Linf" in check(result, "prior_conflict").message


def test_a_dome_that_spares_the_adults_has_no_f20():
    data = stock(lengths([3, 150, 700, 140, 2], 8, 0.5))
    settings = BliccSettings(fit="mpd", length_range_cm=(7, 57), gears={"trawl": {"selectivity": "normal"}})
    result = full_run(Blicc(), data, settings, 1)
    assert verdict(result, "reference_points") == "warn"
    assert "SPR down to 20%" in check(result, "reference_points").message
