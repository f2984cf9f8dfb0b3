"""The shared equations against values worked by hand."""

import numpy as np
import pytest

from ilish.biology.formulas import m_k_from_maturity, ogive, weight_g
from ilish.biology.growth import crossing_time_k
from ilish.biology.selectivity import CURVES, selectivity


@pytest.mark.parametrize(
    ("curve", "below", "centre", "above"),
    [
        ("logistic", 1 / (1 + np.e), 0.5, np.e / (1 + np.e)),
        ("normal", np.exp(-2), 1, np.exp(-2)),
        ("flat_top_normal", np.exp(-2), 1, 1),
        ("double_normal", np.exp(-2), 1, np.exp(-1)),
    ],
)
def test_selectivity_two_centimetres_either_side_of_the_centre(curve, below, centre, above):
    kept = [selectivity(CURVES[curve], length_cm, 20.0, 0.5, 0.25)[0] for length_cm in (18.0, 20.0, 22.0)]
    assert kept == pytest.approx([below, centre, above])


def test_a_fish_halves_its_remaining_growth_in_ln_2_and_never_reaches_linf():
    times = crossing_time_k(np.array([50.0, 30.0, 20.0]), np.array(10.0), np.array(30.0))
    assert times == pytest.approx([np.log(2), np.inf, np.inf])


def test_the_ogive_passes_through_its_two_lengths():
    assert ogive(np.array([-1e6, 16, 20, 24]), 20, 24) == pytest.approx([0, 0.05, 0.5, 0.95])


def test_the_default_m_k_puts_peak_biomass_at_maturity():
    age_k = np.linspace(0.01, 4, 4000)
    length_cm = 50 * (1 - np.exp(-age_k))
    biomass = weight_g(length_cm, 0.01, 3.1) * np.exp(-m_k_from_maturity(50, 28, 3.1) * age_k)
    assert length_cm[biomass.argmax()] == pytest.approx(28, abs=0.03)
