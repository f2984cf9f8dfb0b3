"""The population model against calculations that can be done by hand."""

from dataclasses import replace

import numpy as np
import pytest

from ilish_services.simulation._cohort import Cohort, Equilibrium
from ilish_services.simulation._life import Life
from ilish_services.simulation._population import project

# Every fish is mature, and weight is cubic in length.
LIFE = Life(
    linf_cm=50,
    linf_cv=0.1,
    growth_k=0.5,
    m=0.5,
    l50_cm=0.001,
    l95_cm=0.002,
    lw_a=0.01,
    lw_b=3,
    steepness=0.8,
    peak_month=4,
)
COHORT = Cohort.of(LIFE)
ALL_SIZES = np.ones_like(COHORT.length_cm)


def biomass_per_recruit(z):
    """The integral of exp(-z t) (1 - exp(-K t))^3 over all ages, for K = 0.5."""
    return 6 * 0.5**3 / (z * (z + 0.5) * (z + 1) * (z + 1.5))


def test_spr_and_recruits_match_the_hand_calculation():
    # With F = M = K, SPR = (1 x 2 x 3 x 4) / (2 x 3 x 4 x 5) = 0.2.
    steady = Equilibrium(COHORT, ALL_SIZES).at(0.5)
    assert steady.spr == pytest.approx(0.2, rel=0.005)
    assert steady.recruits == pytest.approx((3.2 * 0.2 - 0.2) / (3 * 0.2), rel=0.005)
    assert Equilibrium(COHORT, ALL_SIZES).f_at_spr(0.2) == pytest.approx(0.5, rel=0.005)


def test_msy_matches_the_closed_form():
    f = np.linspace(0.01, 1, 2000)
    spr = biomass_per_recruit(0.5 + f) / biomass_per_recruit(0.5)
    # The mean cube of Linf is Linf^3 (1 + 3 CV^2).
    mean_top_weight_t = 0.01 * 50**3 * 1.03 / 1e6
    catch_t = f * biomass_per_recruit(0.5 + f) * mean_top_weight_t * (3.2 * spr - 0.2) / (3 * spr)
    equilibrium = Equilibrium(COHORT, ALL_SIZES)
    assert equilibrium.f_msy() == pytest.approx(f[catch_t.argmax()], rel=0.02)
    assert equilibrium.at(equilibrium.f_msy()).catch_t == pytest.approx(catch_t.max(), rel=0.005)


def test_the_monthly_population_moves_between_the_steady_states():
    pattern = (COHORT.length_cm > 20).astype(float)
    f = [0.1] * 5 + [0.6] * 60
    years = project(COHORT, (rate * pattern for rate in f), np.ones(len(f)))
    biomass_t = [np.vdot(months.mean(axis=0), pattern * COHORT.weight_t) for months in years]
    equilibrium = Equilibrium(COHORT, pattern)
    assert biomass_t[:5] == pytest.approx([equilibrium.at(0.1).biomass_t] * 5)
    assert biomass_t[-1] == pytest.approx(equilibrium.at(0.6).biomass_t, rel=1e-4)


@pytest.mark.parametrize("peak_month", [0, 7])
def test_recruits_arrive_in_their_season(peak_month):
    cohort = Cohort.of(replace(LIFE, peak_month=peak_month))
    (months,) = project(cohort, [0.1 * ALL_SIZES], np.ones(1))
    recruits = months[:, 0].sum(axis=1)
    assert recruits.argmax() == peak_month
    assert recruits.max() > 10 * recruits.min()
