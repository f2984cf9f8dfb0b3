"""The answers to the two questions, on an error model whose numbers can be followed by hand."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from ilish import Assessment, Check, Finding, Quantity, Result, judge
from ilish._judging.answers import over_the_years
from ilish._judging.errors import Error, ErrorModel, measured
from ilish._judging.status import judge_by

LINES = {"spr": (0.2, 0.4), "b_bmsy": (0.5, 1.0)}
PLAIN = Error(0.0, 1.0, 0.3)
MODEL = ErrorModel(
    {
        "spr": {"sizes": PLAIN, "twin": PLAIN, "both": PLAIN, "blind": Error(2.0, 0.01, 1.0)},
        "b_bmsy": {"trend": PLAIN, "twin": PLAIN, "both": PLAIN, "hopeful": Error(0.5, 0.5, 0.2)},
    },
    {"spr": 1.5, "b_bmsy": 0.4},
    0.5,
)
DOUBT = Check(name="c", verdict="warn", message="Look here.", lowers_grade=True)
RESTATED = Check(name="status_prior", verdict="warn", message="Measure fish.")


def fit(method, evidence="length", checks=(), year=2020, error=None, more=None, lines=LINES, **values):
    findings = [
        Finding.from_draws(
            name,
            np.ravel(value),
            limit=lines[name][0],
            target=lines[name][1],
            years=(year, year),
            model_error=error,
        )
        for name, value in values.items()
    ]
    result = Result(
        quantities={name: Quantity.from_draws(np.ravel(value)) for name, value in values.items()},
        finding=findings[0],
        other_findings=findings[1:],
        checks=list(checks),
    )
    return Assessment(method, evidence, "fitted", result=result, **(more or {}))


def status(*fits):
    return judge_by(MODEL, "A", fits)


def width(found, question="b_bmsy"):
    return math.log(found.answers[question]["q90"] / found.answers[question]["q10"])


def test_a_certain_fit_gets_its_measured_error_and_the_neutral_prior():
    found = status(fit("trend", "catch_and_index", b_bmsy=2.0)).answers["b_bmsy"]
    kept = 0.4**2 / (0.4**2 + 0.3**2)
    expected = NormalDist(math.log(0.9) + kept * math.log(2.0 / 0.9), 0.3 * kept**0.5)
    assert found["estimate"] == pytest.approx(math.exp(expected.mean))
    assert found["q975"] == pytest.approx(math.exp(expected.inv_cdf(0.975)))
    assert found["p_below_target"] == pytest.approx(expected.cdf(0.0))


def test_a_fits_own_doubt_widens_the_answer():
    sure, unsure = (fit("trend", b_bmsy=np.exp(sd * np.linspace(-1, 1, 99))) for sd in (0.01, 0.5))
    assert width(status(unsure)) > 1.15 * width(status(sure))


def test_a_known_lean_is_taken_out():
    found = status(fit("hopeful", b_bmsy=0.9 * math.exp(0.5)))
    assert (found.status, found.answers["b_bmsy"]["estimate"]) == ("below_target", pytest.approx(0.9))


def test_an_uninformed_answer_does_not_drift_to_healthy():
    found = status(fit("blind", spr=0.9))
    assert (found.status, found.grade) == ("below_target", "low")
    assert found.answers["spr"]["p_below_limit"] > 0.3


def test_the_questions_are_answered_apart_and_the_more_cautious_is_the_status():
    found = status(fit("sizes", spr=0.1), fit("trend", "catch_and_index", b_bmsy=3.0))
    assert [one["status"] for one in found.answers.values()] == ["below_limit", "healthy"]
    assert (found.status, found.method, found.dissent, found.concerns) == ("below_limit", "sizes", [], [])
    assert found.finding["indicator"] == "spr"
    assert list(status(fit("sizes", spr=0.1)).answers) == ["spr"]


def test_one_fit_may_answer_both():
    found = status(fit("both", "catch_and_length", spr=0.8, b_bmsy=0.1))
    assert [one["methods"] for one in found.answers.values()] == [["both"], ["both"]]
    assert found.status == "below_limit"


def test_shared_data_count_for_less_than_independent_data():
    trend = fit("trend", "catch_and_index", b_bmsy=0.8)
    alone, shared, apart = (
        width(status(trend, *other))
        for other in ([], [fit("twin", "catch_and_index", b_bmsy=0.8)], [fit("twin", b_bmsy=0.8)])
    )
    assert apart < shared < alone


def test_a_fit_of_all_the_data_replaces_fits_of_a_part_unless_it_fails():
    parts = [fit("sizes", spr=0.8), fit("trend", "catch_and_index", b_bmsy=3.0)]
    whole = {"method": "both", "evidence": "catch_and_length", "spr": 0.1, "b_bmsy": 0.2}
    found = status(*parts, fit(**whole))
    assert (found.answers, found.dissent) == (status(fit(**whole)).answers, ["sizes", "trend"])
    failed = fit(**whole, checks=[Check(name="c", verdict="fail", message="No.")])
    assert status(*parts, failed).answers == status(*parts).answers


def test_methods_in_conflict_widen_the_answer_and_are_named():
    agreed = status(fit("sizes", spr=0.3), fit("twin", spr=0.3))
    torn = status(fit("sizes", spr=0.03), fit("twin", spr=0.85))
    assert width(torn, "spr") > 3 * width(agreed, "spr")
    assert (agreed.dissent, torn.dissent) == ([], ["sizes", "twin"])
    assert "twin disagrees on SPR: it gives healthy." in torn.reason


def test_the_order_of_the_fits_does_not_matter():
    fits = [fit("sizes", spr=0.15), fit("twin", spr=0.3), fit("both", "catch_and_length", spr=0.5, b_bmsy=1)]
    assert status(*fits) == status(*reversed(fits))


def test_a_stranger_keeps_its_estimate_and_gets_a_cautious_error_unless_it_declares_one():
    default, declared = (status(fit("new", b_bmsy=1.2, error=error)) for error in (None, 0.1))
    assert default.answers["b_bmsy"]["estimate"] == pytest.approx(1.2)
    assert width(declared) == pytest.approx(2 * 0.1 * NormalDist().inv_cdf(0.9))
    assert width(default) > 2
    assert (default.grade, declared.grade) == ("medium", "high")


def test_catch_alone_under_a_default_prior_answers_nothing_and_says_what_to_collect():
    found = status(fit("guess", "catch_only", [RESTATED], b_bmsy=0.2))
    assert (found.status, found.answers, found.grade) == ("unknown", {}, None)
    assert "Measure fish." in found.reason


def test_a_stated_prior_answers_at_the_lowest_grade_and_gives_way_to_data():
    stated = fit("stated", "catch_only", b_bmsy=0.2)
    assert (status(stated).status, status(stated).grade) == ("below_limit", "very_low")
    assert status(stated, fit("trend", "catch_and_index", b_bmsy=3.0)).answers["b_bmsy"]["methods"] == [
        "trend"
    ]


def test_old_data_give_way_to_much_newer():
    found = status(fit("sizes", spr=0.1, year=1990), fit("twin", spr=0.7))
    assert (found.status, found.answers["spr"]["methods"], found.ranking) == (
        "healthy",
        ["twin"],
        ["twin", "sizes"],
    )


@pytest.mark.parametrize(
    ("spr", "checks", "grade"),
    [(0.8, [], "high"), (0.8, [DOUBT], "medium"), (0.43, [], "medium"), (0.405, [], "low")],
)
def test_the_grade_follows_the_chance_of_the_band_named(spr, checks, grade):
    assert status(fit("sizes", checks=checks, spr=spr)).grade == grade


def test_a_scenario_that_changes_the_band_is_a_concern():
    found = status(fit("sizes", spr=0.8), fit("sizes", spr=0.3, more={"scenario": "low_m"}))
    assert (found.status, found.grade) == ("healthy", "medium")
    assert "'low_m' gives below target" in found.reason


def test_a_stocks_own_thresholds_move_the_chances_and_not_the_estimate():
    usual, strict = (
        status(fit("sizes", spr=0.5, lines={"spr": lines})) for lines in ((0.2, 0.4), (0.3, 0.6))
    )
    assert usual.answers["spr"]["estimate"] == pytest.approx(strict.answers["spr"]["estimate"])
    assert (usual.status, strict.status) == ("healthy", "below_target")


def test_a_stale_fit_keeps_its_weight_and_marks_the_status():
    found = status(fit("sizes", spr=0.3), fit("twin", spr=0.25, more={"stale": "Out of date."}))
    assert (found.stale, len(found.answers["spr"]["methods"])) == (True, 2)
    assert found.reason.endswith("Out of date.")


def test_the_years_end_on_the_answer_and_move_with_the_fit():
    found = status(fit("trend", "catch_and_index", b_bmsy=1.0)).answers["b_bmsy"]
    series = [
        {"year": 2019, "estimate": 2.0},
        {"year": 2020, "estimate": 1.0},
        {"year": 2021, "estimate": 9.0},
    ]
    before, last = over_the_years("b_bmsy", found, series)
    assert (last["estimate"], last["q90"]) == pytest.approx((found["estimate"], found["q90"]))
    assert before["estimate"] == pytest.approx(2 * found["estimate"])


def test_no_measured_method_alone_can_claim_near_certainty_of_a_middling_stock():
    for question, value in (("spr", 0.45), ("b_bmsy", 1.2)):
        for method in measured().errors[question]:
            found = judge("A", [fit(method, **{question: value})]).answers[question]
            assert 0.1 < found["p_below_target"] < 0.9
