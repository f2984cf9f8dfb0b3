"""The priors that are not set come from the stock, or else are JABBA's."""

from dataclasses import replace

import numpy as np
import pytest

from ilish import LifeHistory
from ilish.biology.production import FOX, SCHAEFER
from ilish_plugins.jabba import Jabba, JabbaSettings
from index_stocks import CATCH_T, check, index, stock

NEW_FISHERY_T = np.concatenate([np.zeros(3), CATCH_T[3:]])
OLD_FISHERY_T = np.full(20, 900.0)


def data(catch_t=CATCH_T, **life):
    return replace(stock(index(), catch_t=catch_t), life_history=LifeHistory(**life))


def gathered(given, **settings):
    return Jabba().gather(given, JabbaSettings(**settings))


def f_msy(given, **settings):
    model = gathered(given, **settings).model
    return model.r.median / model.curve.m


def test_fmsy_follows_resilience_and_m_whatever_the_curve():
    by_resilience = 0.7 * np.sqrt(0.6 * 1.5) / 2
    by_m = 0.7 * 0.87 / 1.87 * (1 - np.exp(-1.87 * 0.2))
    assert f_msy(data(resilience="high")) == pytest.approx(by_resilience)
    assert f_msy(data(m=0.2)) == pytest.approx(by_m)
    for shape in (None, "schaefer", "pella"):
        both = f_msy(data(resilience="high", m=0.2), shape=shape)
        assert both == pytest.approx(np.sqrt(by_resilience * by_m))


def test_a_guessed_or_doubted_m_widens_r():
    lives = [{"m": 0.5}, {"linf_cm": 50, "growth_k": 0.3}, {"m": 0.5, "m_cv": 0.9}]
    loaded, guessed, doubted = (gathered(data(**life)).model.r.log_sd for life in lives)
    assert loaded + 0.05 < guessed < doubted - 0.05


def test_large_first_catches_mean_a_lower_and_less_sure_start():
    new, old = (gathered(data(catch_t, m=0.3)).model.psi for catch_t in (NEW_FISHERY_T, OLD_FISHERY_T))
    assert (new.median, new.log_sd, old.median, old.log_sd) == pytest.approx((0.9, 0.25, 0.35, 0.5))


@pytest.mark.parametrize(("life", "settings"), [({}, {}), ({"m": 0.3}, {"priors": "jabba"})])
def test_jabbas_defaults_hold_with_no_life_history_or_on_request_and_are_warned_of(life, settings):
    inputs = gathered(data(OLD_FISHERY_T, **life), **settings)
    model = inputs.model
    assert (model.curve.m, model.r.median, model.psi.median, model.sigma.rate) == (SCHAEFER, 0.2, 0.9, 0.01)
    found = check(inputs, "default_priors")
    assert (found.verdict, "near unfished" in found.message) == ("warn", True)


def test_an_r_that_is_set_is_schaefers_and_the_low_r_scenario_keeps_the_curve():
    given = data(m=0.3)
    assert gathered(given, r_prior={"median": 0.4, "cv": 0.2}).model.curve.m == SCHAEFER
    low = Jabba().gather(given, Jabba().scenarios(given, JabbaSettings())["Low r"]).model
    assert (low.curve.m, low.r.median) == pytest.approx((FOX, 0.67 * gathered(given).model.r.median))
