"""Fits that look sound but would give a false status."""

from types import SimpleNamespace

import numpy as np
import pytest

from ilish_plugins.blicc._plausibility import plausibility_checks
from length_stocks import caught, lengths, stock, verdict
from plugins.blicc.stocks import fitted, prepared

PAIR = stock(lengths([20, 90, 71, 30, 9]), lengths([9, 50, 31, 8], gear="seine"), l50_cm=15)  # up to 20 cm


def judged(name, data=PAIR, **draws):
    """The verdict on 100 sound draws, of which the first few are replaced."""
    found = {"linf": 50, "spr": 0.3, "centre_cm[trawl]": 20.0, "centre_cm[seine]": 12}
    found = {key: np.full(100, float(value)) for key, value in found.items()}
    for key, (count, value) in draws.items():
        found[key][:count] = value
    # With no Linf drop the fits are not read.
    checks = plausibility_checks(SimpleNamespace(inputs=prepared(data), draws=found))
    return verdict(SimpleNamespace(checks=checks), name)


@pytest.mark.parametrize(("count", "expected"), [(10, "pass"), (11, "lower"), (50, "lower"), (51, "fail")])
def test_share_of_draws_with_a_gear_beyond_the_largest_fish(count, expected):
    assert judged("gear_position", **{"centre_cm[seine]": (count, 20.1)}) == expected


@pytest.mark.parametrize(("count", "expected"), [(50, None), (51, "lower")])
def test_share_of_draws_with_a_gear_above_linf(count, expected):
    data = stock(PAIR.table("lengths"), linf_cm=19.5, l50_cm=15)
    assert judged("gear_above_linf", data, linf=(count, 19)) == expected


def test_a_survey_may_be_centred_anywhere():
    data = stock(PAIR.table("lengths"), surveys=["seine"])
    assert judged("gear_position", data, **{"centre_cm[seine]": (100, 40)}) == "pass"


def test_a_fit_that_puts_the_gear_beyond_the_fish_gives_no_status():
    # Counts that rise to a cliff look like the foot of a curve that spares nearly all the fish.
    result = fitted(stock(lengths([5, 9, 15, 28, 50, 90, 160, 150, 4], 22), linf_cm=40, l50_cm=22))
    assert result.quantities["spr"].median > 0.4
    assert verdict(result, "gear_position") == "fail"


@pytest.mark.parametrize(("count", "expected"), [(10, None), (11, "lower")])
def test_share_of_draws_in_which_fish_never_mature(count, expected):
    assert judged("growth_to_maturity", linf=(count, 14)) == expected


def test_a_fitted_linf_below_maturity_gives_no_status():
    result = fitted(stock(caught(20_000, f_k=0.1), linf_cm=60, l50_cm=56), fit="mpd", m_k_log_sd=0.01)
    assert verdict(result, "growth_to_maturity") == "fail"


@pytest.mark.parametrize(("f_k", "linf_cm", "expected"), [(0.2, 50, None), (0.2, 70, "lower")])
def test_a_status_that_rests_on_a_smaller_linf_has_a_lower_grade(f_k, linf_cm, expected):
    result = fitted(stock(caught(20_000, f_k), linf_cm=linf_cm), linf_sd_cm=12)
    assert result.finding.p_below_target < 0.5
    assert verdict(result, "linf_sensitivity") == expected


@pytest.mark.parametrize(("spr", "expected"), [(0.05, None), (0.049, "lower")])
def test_an_spr_that_no_stock_could_bear_has_a_lower_grade(spr, expected):
    assert judged("very_low_spr", spr=(100, spr)) == expected
