"""Where the priors on growth and mortality come from."""

import pytest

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
    assert (tight.biology.linf_sd_cm, tight.biology.m_k_log_sd) == (7.5, 0.1)
    assert (loose.biology.linf_sd_cm, loose.biology.m_k_log_sd) == pytest.approx((10, 0.4), rel=0.1)
    assert verdict(loose, "linf_source") == "lower"


def test_loaded_values_come_before_a_growth_fit():
    assert prepared(with_growth_fit(stock(caught()), 70)).biology == prepared(stock(caught())).biology


def test_a_failed_growth_fit_is_named_where_it_would_have_been_used():
    assert "No cohort" in check(prepared(with_failed_growth_fit(NO_GROWTH)), "elefan_not_used").message
    assert check(prepared(with_failed_growth_fit(stock(caught()))), "elefan_not_used") is None


def test_a_loaded_relation_converts_the_life_history():
    data = fork_to_total(stock(caught(length_type="total"), length_type="fork"), 1.1)
    assert prepared(data).biology.linf_cm == pytest.approx(55)
