"""The default rules, and where each prior comes from."""

import numpy as np
import pytest

import cases
from catch_stocks import STOCK, catches, checks, data
from ilish import IlishError, parse_settings
from ilish_plugins._froese import rules
from ilish_plugins._froese.priors import gather_priors
from ilish_plugins.cmsy import Cmsy, CmsySettings

LOW, MEDIUM, HIGH = (0.01, 0.4), (0.2, 0.6), (0.5, 0.9)


def stock(catch=None, resilience="medium", **loaded):
    tables = {"priors": {"stock": [STOCK], **loaded}} if loaded else {}
    return data({"resilience": resilience}, catch=catches() if catch is None else catch, **tables)


@pytest.mark.parametrize("case", [case for case in cases.find("cmsy") if "peer_priors" in case.expected])
def test_the_priors_are_the_peers(case):
    priors = gather_priors(case.data(), case.settings())
    for name, wanted in case.expected["peer_priors"].items():
        assert getattr(priors, name.replace("k_range", "k_range_t")) == pytest.approx(wanted, rel=1e-4)


def test_smoothing_looks_back_two_years():
    assert rules.smoothed(np.array([3.0, 9, 0, 6])).tolist() == [3, 6, 4, 5]
    assert (rules.start_range(1959), rules.start_range(1960)) == (HIGH, MEDIUM)


@pytest.mark.parametrize(
    ("points", "start", "wanted"),
    [
        ({0: 7, 39: 10}, HIGH, (19, HIGH)),  # flat
        ({0: 9, 5: 10, 10: 4, 39: 9}, HIGH, (9, MEDIUM)),  # an early, shallow trough
        ({0: 9, 5: 10, 10: 2, 39: 9}, HIGH, (9, LOW)),
        ({0: 9, 5: 10, 10: 4, 39: 9}, MEDIUM, (9, LOW)),
        ({0: 1, 35: 10, 39: 9}, HIGH, (34, MEDIUM)),  # a slow rise
        ({0: 2, 25: 1, 35: 10, 39: 9}, MEDIUM, (34, HIGH)),  # a steep one
        ({0: 5, 19: 10, 39: 9}, HIGH, (18, HIGH)),  # slow but early
        ({0: 5, 19: 10, 39: 9}, MEDIUM, (18, MEDIUM)),
        ({0: 5, 1: 0, 39: 0}, MEDIUM, (2, MEDIUM)),  # nothing to divide by
    ],
)
def test_the_middle_rule(points, start, wanted):
    assert rules.middle_range(np.interp(range(40), list(points), list(points.values())), start) == wanted


@pytest.mark.parametrize(
    ("last_t", "wanted"), [(4.9, 0.1), (5, 0.2), (14.9, 0.2), (15, 0.3), (35, 0.4), (49.9, 0.4), (50, 0.6)]
)
def test_the_end_rule(last_t, wanted):
    assert rules.end_range(np.array([100, last_t]), np.array([100.0, 80]))[1] == wanted
    assert rules.end_range(np.array([100, last_t]), np.array([100.0, 81])) == (0.4, 0.8)


def test_a_setting_beats_a_loaded_prior_and_that_a_rule():
    loaded = stock(r_low=0.3, r_high=0.5, end_low=0.1, end_high=0.3, first_year=2002, last_year=2020)
    priors = gather_priors(loaded, CmsySettings(end_b_k=(0.2, 0.4), last_year=2021))
    assert (priors.r_range, priors.end_b_k) == ((0.3, 0.5), (0.2, 0.4))
    assert (priors.catch.first_year, priors.catch.last_year) == (2002, 2021)
    assert [row["origin"] for row in priors.rows()] == ["loaded", "default", "default", "default", "setting"]


def test_the_priors_are_printed_back_and_a_default_end_is_a_warning():
    (check,) = gather_priors(stock(), CmsySettings()).checks()
    assert check.verdict == "warn"
    assert "r (per year) 0.2 to 0.8 (resilience)" in check.message
    result = Cmsy().fit(stock(mid_year=2010, mid_low=0.5, mid_high=0.9), CmsySettings(end_b_k=MEDIUM), 0)
    assert checks(result)["priors"].verdict == "pass"
    assert "B/k in 2010 0.5 to 0.9 (loaded)" in checks(result)["priors"].message


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (data(), "No annual catch"),
        (stock(resilience=None), "resilience"),
        (stock(catches([5] * 6)), "only 2000-2005. Load at least 7"),
        (stock(catches([5, None, *[5] * 8])), "no value for 2001"),
        (stock(r_low=0.5), "both r_low and a larger r_high"),
        (stock(end_low=20, end_high=60), "at most 1"),
        (stock(mid_year=2010), "mid_year together with"),
        (stock(mid_year=1990, mid_low=0.1, mid_high=0.2), "outside the years of catch"),
    ],
)
def test_what_is_missing_is_named(given, message):
    (sentence,) = Cmsy().missing(given, CmsySettings())
    assert message in sentence


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"end_b_k": [0.6, 0.2]}, "low below high"),
        ({"end_b_k": [20, 60]}, "equal to 1"),
        ({"mid_year": 1}, "both"),
    ],
)
def test_impossible_ranges_are_refused(values, message):
    with pytest.raises(IlishError, match=message):
        parse_settings(CmsySettings, values, "here")
