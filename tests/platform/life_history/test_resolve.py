"""Loaded, else estimated, else derived, and what each choice is recorded as."""

import numpy as np
import polars as pl
import pytest

from cases import table
from ilish import Check, IlishError, LifeHistory, Quantity, Result, StockData
from ilish.biology import formulas, growth
from ilish.life_history import offer, resolve

LINF_DRAWS, K_DRAWS = np.array([50.0, 60.0, 70.0]), np.array([1.2, 0.9, 0.6])
GROWTH = Result(
    quantities={"big": Quantity(estimate=60.0), "fast": Quantity(estimate=0.9)},
    draws={"big": LINF_DRAWS, "fast": K_DRAWS},
    tables=offer({"linf_cm": "big", "growth_k": "fast"}, "fork"),
    checks=[Check(name="few", verdict="warn", message="Few samples.")],
)


def stock(upstream=None, relations=None, withheld=None, **given):
    tables = {"length_relations": table("length_relations", pl.DataFrame(relations))} if relations else {}
    return StockData("s", tables, LifeHistory(**given), upstream or {}, withheld=withheld or {})


def draws(found, count=6):
    return found.draws(np.random.default_rng(0), count)


@pytest.mark.parametrize(
    ("linf_cm", "growth_k", "m", "l50_cm", "lopt_cm", "age", "phi"),
    [
        (57.84, 0.94, 1.032, 31.92, 33.68, 0.854, 3.498),  # hilsa, Alam et al. 2021
        (190.67, 0.18, 0.208, 93.17, 104.02, 3.726, 3.816),  # the eels of Barua et al. 2023
        (166.63, 0.16, 0.200, 82.55, 91.58, 4.275, 3.648),
    ],
)
def test_growth_alone_gives_the_papers_values(linf_cm, growth_k, m, l50_cm, lopt_cm, age, phi):
    found = resolve(stock(linf_cm=linf_cm, growth_k=growth_k))
    assert [found[name] for name in ("m", "age_maturity", "phi_prime")] == pytest.approx(
        [m, age, phi], abs=6e-4
    )
    assert found["l50_cm"] == pytest.approx(l50_cm, abs=0.006)
    assert formulas.lopt_from_maturity_cm(found["l50_cm"]) == pytest.approx(lopt_cm, abs=0.006)
    assert growth.length_at_age_cm(found["age_maturity"], linf_cm, growth_k) == pytest.approx(found["l50_cm"])


def test_each_estimator_of_m_gives_its_worked_value():
    found = resolve(stock(linf_cm=58.7, growth_k=0.9, max_age=3))
    expected = {"then_growth": 0.995, "then_max_age": 1.791, "hoenig": 1.435, "pauly": 1.359}
    assert found.m_by_method(27) == pytest.approx(expected, abs=6e-4)
    assert found["m"] == pytest.approx(1.791, abs=6e-4)  # the oldest age is preferred
    assert "pauly" not in found.m_by_method()
    assert formulas.m_hoenig(2.5) == pytest.approx(1.716, abs=6e-4)


def test_the_other_optimal_lengths():
    assert formulas.lopt_from_growth_cm(90.0, 1.5) == pytest.approx(60)
    assert formulas.lopt_from_linf_cm(100.0) == pytest.approx(10 ** (2.0842 - 0.2742))


def test_loaded_values_come_before_estimates():
    found = resolve(stock({"any": GROWTH}, linf_cm=40, growth_k=0.5, source="A study")).require("m")
    assert [(row["parameter"], row["origin"]) for row in found.rows()] == [
        ("linf_cm", "loaded"),
        ("growth_k", "loaded"),
        ("m", "derived"),
    ]
    assert found.rows()[0]["source"] == "A study"
    assert [check.name for check in found.checks()] == ["life_history"]


def test_an_estimate_brings_its_draws_and_its_warnings():
    found = resolve(stock({"any": GROWTH})).require("m_k")
    assert (found["linf_cm"], found.origin("linf_cm"), found.length_type) == (60, "estimated", "fork")
    checks = {check.name: check for check in found.checks()}
    assert checks["any_few"].message == "From any: Few samples."
    assert checks["linf_source"].lowers_grade
    drawn = found.draws(np.random.default_rng(0), 6, log_sd={"m": 0})
    assert drawn["linf_cm"] == pytest.approx(np.tile(LINF_DRAWS, 2))
    assert drawn["m_k"][:3] == pytest.approx(formulas.m_then_growth(LINF_DRAWS, K_DRAWS) / K_DRAWS)


@pytest.mark.parametrize("given", [{"linf_cm": 45.0}, {"growth_k": 1.6}])
def test_half_a_pair_is_completed_through_phi_prime(given):
    found = resolve(stock({"any": GROWTH}, **given)).require("linf_cm", "growth_k")
    assert (found["linf_cm"], found["growth_k"]) == pytest.approx((45, 1.6))
    drawn = draws(found, 3)
    assert drawn["growth_k"] * drawn["linf_cm"] ** 2 == pytest.approx(K_DRAWS * LINF_DRAWS**2)
    assert "any_few" in [check.name for check in found.checks()]


def test_draws_keep_fish_maturing_below_linf():
    drawn = draws(resolve(stock(linf_cm=50, growth_k=0.5, l50_cm=48, l95_cm=49)), 2000)
    assert (drawn["l50_cm"] < np.minimum(drawn["linf_cm"], drawn["l95_cm"])).all()
    assert np.isfinite(drawn["age_maturity"]).all()
    assert np.corrcoef(drawn["linf_cm"], drawn["growth_k"])[0, 1] < -0.5


def test_linf_is_guessed_only_when_the_caller_allows():
    assert "linf_cm" not in resolve(stock())
    found = resolve(stock(), largest_cm=38)
    assert found["linf_cm"] == pytest.approx(40)
    assert found.guessed("l95_cm")


def test_what_is_missing_says_why_an_estimate_was_withheld():
    with pytest.raises(IlishError, match=r"^Load linf_cm and growth_k.*any is not used: No cohort\.$"):
        resolve(stock(withheld={"any": "No cohort."})).require("linf_cm", "growth_k", "m")


def test_impossible_values_are_refused_by_name():
    with pytest.raises(
        IlishError, match=r"l50_cm = 65 \(loaded\) is not below linf_cm = 60 \(estimated: any\)"
    ):
        resolve(stock({"any": GROWTH}, l50_cm=65)).require("linf_cm")
    slow = resolve(stock(linf_cm=100, growth_k=0.1, max_age=3))
    assert slow.require("m")["m"] > 0
    with pytest.raises(IlishError, match=r"age_maturity = .* is not below max_age = 3"):
        slow.require("age_maturity")


def test_m_k_that_disagrees_with_m_and_k_is_flagged():
    found = resolve(stock(m=1.0, growth_k=0.25, m_k=1.5)).require("m_k")
    assert [check.name for check in found.checks()] == ["m_k_agreement"]


@pytest.mark.parametrize(
    "relation",
    [
        {"from_type": "total", "to_type": "fork", "a": -1.0, "b": 0.8},
        {"from_type": "fork", "to_type": "total", "a": 1.25, "b": 1.25},
    ],
)
def test_a_relation_converts_the_whole_life_history(relation):
    given = {"linf_cm": 60, "growth_k": 0.5, "t0": -0.2, "l50_cm": 30, "lw_a": 0.01, "lw_b": 3}
    before = resolve(stock(**given))
    found = resolve(stock(relations=[relation], length_type="total", **given), length_type="fork")
    assert (found["linf_cm"], found["l50_cm"], found["growth_k"]) == pytest.approx((47, 23, 0.5))
    assert found["age_maturity"] == pytest.approx(before["age_maturity"])
    assert found["lw_a"] * 31 ** found["lw_b"] == pytest.approx(0.01 * 40**3)
    assert found.require("linf_cm", "lw_a").checks() == []
    assert "from total to fork" in found.require("linf_cm").rows()[0]["source"]


@pytest.mark.parametrize(("samples", "verdict"), [("fork", "warn"), ("carapace", "fail")])
def test_without_a_relation_the_mismatch_is_flagged(samples, verdict):
    found = resolve(stock(linf_cm=60, l50_cm=30, m=0.3, length_type="total"), length_type=samples)
    assert found["linf_cm"] == 60
    assert [(c.name, c.verdict) for c in found.require("linf_cm", "l50_cm").checks()] == [
        ("length_type", verdict)
    ]
    assert found.require("m").checks() == []


def test_a_relation_that_gives_negative_lengths_is_refused():
    relation = {"from_type": "total", "to_type": "fork", "a": -100.0, "b": 1.0}
    data = stock(relations=[relation], linf_cm=60, growth_k=0.5, length_type="total")
    with pytest.raises(IlishError, match="Correct the relation"):
        resolve(data, length_type="fork").require("m")
