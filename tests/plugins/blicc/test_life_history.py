"""Where the priors on growth and mortality come from."""

import numpy as np
import pytest

from ilish.life_history import resolve
from ilish.life_history._priors import log_covariance
from ilish_plugins.blicc._model import models_for
from length_stocks import (
    caught,
    check,
    fork_to_total,
    origins,
    stock,
    verdict,
    with_failed_growth_fit,
    with_growth_fit,
)
from plugins.blicc.stocks import fitted, prepared

NO_GROWTH = stock(caught(), linf_cm=None, m_k=None, m=0.6)


def test_every_value_has_its_origin():
    found = origins(fitted(stock(caught()), fit="mpd"))
    assert found == {
        **dict.fromkeys(["linf_cm", "m_k", "l50_cm"], "loaded"),
        **dict.fromkeys(["l95_cm", "lw_a", "lw_b"], "derived"),
    }


def test_a_growth_fit_centres_the_priors_and_its_draws_widen_them():
    tight, loose = (prepared(with_growth_fit(NO_GROWTH, log_sd=sd)) for sd in (0.01, 0.2))
    assert (loose.biology.linf_cm, loose.biology.m_k) == pytest.approx((50, 1.5))
    assert (tight.biology.linf_sd_cm, tight.biology.m_k_log_sd) == pytest.approx((5, 0.25), rel=0.05)
    assert (loose.biology.linf_sd_cm, loose.biology.m_k_log_sd) == pytest.approx((10, 0.4), rel=0.1)
    assert verdict(loose, "linf_source") == "lower"


def test_loaded_values_come_before_a_growth_fit():
    beside, alone = (
        vars(prepared(data).biology) for data in (with_growth_fit(stock(caught()), 70), stock(caught()))
    )
    assert beside == pytest.approx(alone, abs=0.05)


def test_a_failed_growth_fit_is_named_where_it_would_have_been_used():
    assert "No cohort" in check(prepared(with_failed_growth_fit(NO_GROWTH)), "elefan_not_used").message
    assert check(prepared(with_failed_growth_fit(stock(caught()))), "elefan_not_used") is None


def test_a_loaded_relation_converts_the_life_history():
    data = fork_to_total(stock(caught(length_type="total"), length_type="fork"), 1.1)
    assert prepared(data).biology.linf_cm == pytest.approx(55)


@pytest.mark.parametrize(
    "changes",
    [{"m": 0.6}, {"l50_cm": None}, {"m": 0.6, "linf_cm_cv": 0.1, "m_cv": 0.3, "l50_cm_cv": 0.12}],
)
def test_the_priors_are_those_that_all_methods_share(changes):
    data = stock(caught(), m_k=None, growth_k=0.4, **changes)
    model = models_for(prepared(data))[0]
    shared = log_covariance(resolve(data), ["linf_cm", "m_k", "l50_cm"])
    places = [model.columns(kind)[0] for kind in ("linf", "m_k", "l50_cm")]
    assert model.prior_sd[places] / [50, 1, 1] == pytest.approx(np.sqrt(np.diag(shared)), rel=0.02)
    thetas = model.prior_draws(40_000, np.random.default_rng(0))
    slopes = np.polyfit(np.log(thetas[:, 0]), thetas[:, places[1:]], 1)[0]
    assert slopes == pytest.approx(shared[0, 1:] / shared[0, 0], abs=0.15)


@pytest.mark.parametrize("growth_k", [0.4, None])
def test_a_depleted_stock_with_no_m_is_not_called_healthy(growth_k):
    data = stock(caught(f_k=4), m_k=None, growth_k=growth_k, l50_cm=22)
    result = fitted(data, target_ess=400)
    assert prepared(data).biology.m_k_log_sd > 0.35
    assert result.finding.p_below_target > 0.5


def test_a_doubtful_l50_widens_spr():
    sure, unsure = (fitted(stock(caught(), m_k_cv=0.02, l50_cm_cv=cv), fit="mpd") for cv in (0.01, 0.3))
    effects = [np.corrcoef(found.draws["l50_cm"], found.draws["spr"])[0, 1] for found in (sure, unsure)]
    assert effects[1] < -0.3 < effects[0]


def test_missing_large_fish_cannot_shrink_linf_far():
    data = stock(caught(20_000, f_k=0.2), linf_cm=62)
    held, free = (fitted(data, fit="mpd", priors=priors) for priors in ("shared", "fishblicc"))
    assert free.quantities["linf"].estimate < 0.85 * 62 < 0.9 * 62 < held.quantities["linf"].estimate
    assert (verdict(held, "linf_floor"), verdict(free, "linf_floor")) == ("lower", None)


def test_fishbliccs_priors_come_with_its_own_setting_unless_the_life_history_states_a_cv():
    data = stock(caught(), m_k=None, l50_cm=None)
    peer = prepared(data, linf_sd_cm=2)
    assert (peer.biology.l50_cm, peer.biology.m_k_log_sd, peer.biology.linf_floor_cm) == (33, 0.1, 0)
    assert verdict(peer, "narrow_guess") == "lower"
    stated = stock(caught(), m_k=None, l50_cm=None, linf_cm_cv=0.1)
    for shared in (prepared(data, linf_sd_cm=2, priors="shared"), prepared(stated, linf_sd_cm=2)):
        assert (shared.biology.linf_sd_cm, shared.biology.m_k_log_sd) == pytest.approx((2, 0.6))
