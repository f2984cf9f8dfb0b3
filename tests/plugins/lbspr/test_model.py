"""The model against the R tool, a published figure and known truth."""

import numpy as np
import pytest

import cases
from ilish_plugins.lbspr import LbsprSettings
from ilish_plugins.lbspr._fitting import fit_counts
from ilish_plugins.lbspr._inputs import gather
from ilish_plugins.lbspr._likelihood import catch_shares
from ilish_plugins.lbspr._population import Rules, spr
from ilish_plugins.lbspr._years import smooth
from length_stocks import lengths
from plugins.lbspr.steady import catch, fish, fitted, population


def point_fit(data, **settings):
    inputs = gather(data, LbsprSettings(**settings))
    return fit_counts(inputs, inputs.recent)


@pytest.mark.parametrize("case", cases.parameters("lbspr"))
def test_matches_the_peer(case):
    cases.assert_matches(case)


@pytest.mark.parametrize("bin_cm", [1, 2, 5])
@pytest.mark.parametrize(
    ("f_m", "m_k", "sl50"), [(0.3, 1.5, 45), (1, 1.5, 45), (2.5, 1.5, 45), (1, 0.8, 35), (1, 2.5, 55)]
)
def test_midpoints_recover_a_known_spr_at_bins_up_to_5_percent_of_linf(bin_cm, f_m, m_k, sl50):
    found = point_fit(fish(catch(f_m, bin_cm, shape=(m_k, sl50)), m_k=m_k)).estimates
    assert found["spr"] == pytest.approx(population(f_m, m_k, sl50)[2], abs=0.005)
    assert (found["sl50"], found["sl95"]) == pytest.approx((sl50, sl50 + 12), rel=0.02)


def test_bins_need_not_start_at_a_multiple_of_their_width():
    found = point_fit(fish(catch(bin_cm=4, first_cm=6.5))).estimates["spr"]
    assert found == pytest.approx(population(1.0)[2], abs=0.005)


def test_the_r_tools_rule_overstates_spr_more_as_bins_widen():
    found = [point_fit(fish(catch(bin_cm=cm)), bin_rule="lbspr").estimates["spr"] for cm in (1, 2, 5)]
    assert population(1.0)[2] < found[0] < found[1] < found[2] - 0.02


def test_the_black_eel_of_barua_2023():
    life = np.array([[190.67, 1.13, 93.16, 102.48]])
    theta = np.log([[50.22 / 190.67, (58.05 - 50.22) / 190.67, 1.14]])
    assert spr(Rules(0.0, 0.5, 0.1, 3.0, 1.0), life, theta)[0] == pytest.approx(
        0.192, abs=0.0005
    )  # printed 0.19


def test_the_delta_method_gives_the_spread_over_repeated_samples():
    rng, life, theta = np.random.default_rng(0), np.array([100, 1.5, 60, 68.0]), np.log([0.45, 0.12, 1])
    shares = catch_shares(Rules(0.0, 2.0, 0.1, 3.0, 0.0), life, theta, 62)
    inputs = gather(fish(lengths(3000 * shares, 0, raised=False)), LbsprSettings())
    samples = rng.multinomial(3000, inputs.recent / inputs.recent.sum(), 300).astype(float)
    repeats = [fit_counts(inputs, counts).estimates for counts in samples]
    for name, sd in fit_counts(inputs, inputs.recent).sampling_sd.items():
        assert np.std([found[name] for found in repeats]) == pytest.approx(sd, rel=0.15), name


def test_fishing_at_the_reference_rates_gives_their_spr():
    found = fitted(fish(), spr_target=0.5).quantities
    assert population(found["f_m_limit"].estimate)[2] == pytest.approx(0.2, abs=0.003)
    assert population(found["f_m_target"].estimate)[2] == pytest.approx(0.5, abs=0.003)


def test_a_gear_that_spares_the_spawners_has_no_limit_rate():
    assert fitted(fish(catch(shape=(1.5, 80)), l50_cm=30, l95_cm=35)).quantities["f_m_limit"].estimate is None


def test_smoothing_is_the_posterior_mean_of_a_random_walk():
    years, values = np.array([2010, 2011, 2012, 2016]), [0.5, 0.2, 0.4, 0.9]
    prior = 100 + 0.1 * (np.minimum.outer(years, years) - 2010)
    assert smooth(years.tolist(), values) == pytest.approx(prior @ np.linalg.solve(prior + np.eye(4), values))
