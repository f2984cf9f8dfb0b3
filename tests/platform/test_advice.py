from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ilish import Advice, Assessment, Check, Finding, Quantity, Result, judge
from ilish._judging.advice import choose_advice
from ilish._judging.errors import Error, ErrorModel
from ilish._judging.outlook import effort_for_target, spr_after
from ilish._judging.status import judge_by
from ilish_services.views import Words
from ilish_services.views._sentences import advice_line, advice_reason

LINES = {"spr": (0.2, 0.4), "b_bmsy": (0.5, 1.0)}
SIZE = Assessment("sizes", "none", "fitted", result=Result(advice=[Advice(kind="minimum_size", value=30.0)]))


def fit(name, question, estimate, *advice, evidence="length", year=2025, checks=()):
    limit, target = LINES[question]
    draws = estimate * np.linspace(0.99, 1.01, 21)
    result = Result(
        quantities={question: Quantity.from_draws(draws), "msy": Quantity(estimate=120.0)},
        finding=Finding.from_draws(question, draws, limit=limit, target=target, years=(year, year)),
        advice=list(advice),
        checks=list(checks),
    )
    return Assessment(name, evidence, "fitted", result=result)


def advised(*fits, bias=0.0):
    """Method "a" is known to read `bias` too high."""
    errors = {question: {"a": Error(bias, 1.0, 0.3)} for question in LINES}
    return choose_advice(judge_by(ErrorModel(errors, dict.fromkeys(LINES, 1e3), 0.5), "A", fits), fits)


def lines(*fits, bias=0.0):
    return [advice_line(Words(), advice) for advice in advised(*fits, bias=bias)]


def limit(value):
    return Advice(kind="catch_limit", value=value, today=100.0, probability=0.6, year=2035)


def effort(value):
    return Advice(kind="effort", value=value)


@pytest.mark.parametrize(
    ("value", "spr", "expected"),
    [(80.0, 0.6, (80, "risk")), (150.0, 0.6, (120, "msy")), (150.0, 0.3, (100, "recent_catch"))],
)
def test_a_catch_limit_is_held_at_msy_and_never_rises_while_an_answer_is_below_target(value, spr, expected):
    (advice,) = advised(fit("a", "b_bmsy", 1.3, limit(value)), fit("b", "spr", spr))
    assert (advice["value"], advice["held_by"]) == expected
    assert advice_line(Words(), advice) == f"Catch at most {expected[0]} t a year."
    assert "2035 is then 60% or better" in advice_reason(Words(), advice)


@pytest.mark.parametrize(("own", "bias", "value"), [(0.7, -0.7, 40.0), (1.1, 1.0, 110.0)])
def test_a_catch_limit_that_contradicts_the_answer_is_withheld(own, bias, value):
    fitted = fit("a", "b_bmsy", own, limit(value))
    assert (len(advised(fitted)), advised(fitted, bias=bias)) == (1, [])


def test_each_kind_comes_from_the_best_method_and_what_mends_the_status_comes_first():
    gears = [Advice(kind="gear", gear=name, value=gain) for name, gain in (("net", 0.02), ("trawl", 0.1))]
    fits = [SIZE, fit("b", "spr", 0.25, effort(0.3)), fit("a", "spr", 0.25, *gears, effort(0.6))]
    assert lines(*fits, fit("c", "b_bmsy", 1.3, limit(80.0))) == [
        "Cut fishing effort by 40%.",
        "Catch at most 80 t a year.",
        "Reduce fishing with trawl first.",
        "Take no fish under 30 cm.",
    ]


def test_effort_follows_the_answer_and_not_the_method():
    assert lines(fit("a", "spr", 0.3, effort(0.7)), bias=-1.0) == ["Keep effort at today's level."]
    (advice,) = advised(fit("a", "spr", 0.5, effort(1.4)), bias=1.0)
    assert advice["low"] < advice["value"] < advice["high"] < 1


def test_todays_effort_is_not_blessed_while_there_is_too_little():
    assert lines(fit("a", "spr", 0.6, effort(1.8)), fit("b", "b_bmsy", 0.4)) == []


@pytest.mark.parametrize(
    "silent",
    [
        {"checks": [Check(name="status_prior", verdict="warn", message="")]},
        {"checks": [Check(name="fit", verdict="fail", message="")]},
        {"evidence": "catch_only"},
        {"year": 2010},
    ],
)
def test_a_fit_that_answers_nothing_gives_no_advice(silent):
    other = fit("b", "b_bmsy", 0.8)
    assert lines(fit("a", "b_bmsy", 0.8, limit(80.0)), other) == ["Catch at most 80 t a year."]
    assert lines(fit("a", "b_bmsy", 0.8, limit(80.0), **silent), other) == []


def test_a_stock_with_no_answer_has_no_advice():
    assert lines(SIZE, replace(fit("a", "spr", 0.3, effort(0.7)), scenario="other")) == []


@given(st.floats(0.03, 0.95), st.floats(0.01, 0.99), st.floats(0.01, 0.99))
def test_a_what_if_starts_at_the_answer_and_moves_the_way_the_fit_does(spr, today, then):
    found = judge("A", [fit("a", "spr", spr)]).answers["spr"]
    assert spr_after(found, today, today).items() <= found.items()
    assert spr_after(found, today, 1.0)["q10"] == pytest.approx(1, abs=1e-4)
    moved = spr_after(found, today, then)
    assert (moved["estimate"] - found["estimate"]) * (then - today) >= 0
    assert (moved["p_below_limit"] - found["p_below_limit"]) * (then - today) <= 1e-12
    assert (moved["status"] == "healthy") == (moved["estimate"] > 0.4)


@pytest.mark.parametrize("f_m", [0.3, 0.6, 1.5, 2.5])
def test_the_effort_for_the_target_is_near_that_of_a_known_curve(f_m):
    # Fish that mature and are caught from birth, and grow in weight as their age: SPR = (1 + F/M) ** -2.
    needed = 0.4**-0.5 - 1
    found = effort_for_target((1 + f_m) ** -2, 0.4, own_spr=0.25, own_effort=needed)
    assert found == pytest.approx(needed / f_m, rel=0.2)
