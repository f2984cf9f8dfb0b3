import json
import math

import pytest

from ilish import Assessment, Check, Finding, Quantity, Result, judge


def fitted(p_limit, p_target, method="m", evidence="length", checks=(), **more):
    finding = Finding(
        indicator="x",
        limit=0.2,
        target=0.4,
        p_below_limit=p_limit,
        p_below_target=p_target,
        first_year=2020,
        last_year=2021,
    )
    result = Result(quantities={"x": Quantity(estimate=0.3)}, finding=finding, checks=list(checks))
    return Assessment(method, evidence, "fitted", result=result, **more)


def check(verdict, lowers_grade=False):
    return Check(name="c", verdict=verdict, message="Look here.", lowers_grade=lowers_grade)


@pytest.mark.parametrize(
    ("p_limit", "p_target", "status"),
    [(0.5, 0.9, "below_limit"), (0.49, 0.9, "below_target"), (0, 0.5, "below_target"), (0, 0.49, "healthy")],
)
def test_even_odds_pass_a_threshold(p_limit, p_target, status):
    assert judge("A", [fitted(p_limit, p_target)]).status == status


def test_a_failed_check_gives_no_status_and_says_why():
    found = judge("A", [fitted(0, 0, checks=[check("fail")])])
    assert (found.status, found.method, found.grade, found.quantities) == ("unknown", None, None, {})
    assert "Look here." in found.reason


def test_an_unknown_stock_says_what_to_collect():
    assert (
        "Measure fish."
        in judge("A", [Assessment("m", "length", "not_ready", message="Measure fish.")]).reason
    )


@pytest.mark.parametrize(
    ("evidence", "checks", "grade"),
    [
        ("catch_and_index", [], "high"),
        ("length", [check("warn")], "medium"),
        ("length", [check("warn", lowers_grade=True)], "low"),
        ("length", [check("warn", lowers_grade=True)] * 3, "very_low"),
        ("catch_only", [], "very_low"),
    ],
)
def test_the_grade_starts_from_the_evidence_and_falls_with_each_concern(evidence, checks, grade):
    assert judge("A", [fitted(0, 0, evidence=evidence, checks=checks)]).grade == grade


def test_the_best_graded_method_decides_and_disagreement_is_told():
    found = judge("A", [fitted(1, 1, "weak", "catch_only"), fitted(0, 0, "strong")])
    assert (found.status, found.method) == ("healthy", "strong")
    assert "weak disagrees: it gives below limit" in found.reason


def test_a_scenario_that_changes_the_status_lowers_the_grade():
    found = judge("A", [fitted(0, 0), fitted(0, 1, scenario="low_m")])
    assert (found.status, found.grade) == ("healthy", "low")
    assert "'low_m' gives below target" in found.reason


def test_undefined_draws_never_count_as_healthy():
    with pytest.raises(ValueError, match="not numbers"):
        Finding.from_draws("x", [0.1, math.nan], limit=0.2, target=0.4, years=(1, 2))


def test_a_number_that_is_not_finite_is_null_in_json():
    document = Result(quantities={"x": Quantity.from_draws([1, math.inf, math.inf])}).to_json()
    assert json.loads(json.dumps(document, allow_nan=False))["quantities"]["x"]["median"] is None
    assert document["quantities"]["x"]["q025"] == 1


HEALTHY, BELOW_TARGET, BELOW_LIMIT = (0, 0), (0, 1), (1, 1)
DOUBT = check("warn", lowers_grade=True)
RESTATED = Check(name="status_prior", verdict="warn", message="As assumed.", lowers_grade=True)


@pytest.mark.parametrize(
    ("lengths", "grade", "concerns"),
    [
        (HEALTHY, "high", []),
        (BELOW_TARGET, "medium", ["Independent data point to another status."]),
        (BELOW_LIMIT, "low", ["Independent data point to the opposite status."]),
    ],
)
def test_independent_evidence_costs_a_grade_for_each_band_that_it_lies_away(lengths, grade, concerns):
    found = judge("A", [fitted(*lengths, "sizes"), fitted(*HEALTHY, "model", "catch_and_index")])
    assert (found.status, found.method, found.grade, found.concerns) == ("healthy", "model", grade, concerns)


def test_only_the_best_method_of_another_kind_can_lower_the_grade():
    others = [
        fitted(*BELOW_LIMIT, "twin", "catch_and_index", [DOUBT]),
        fitted(*BELOW_LIMIT, "poor_sizes", checks=[DOUBT]),
        fitted(*HEALTHY, "sizes"),
    ]
    found = judge("A", [*others, fitted(*HEALTHY, "model", "catch_and_index")])
    assert (found.grade, found.dissent) == ("high", ["twin", "poor_sizes"])
    assert judge("A", [fitted(*HEALTHY), fitted(*BELOW_LIMIT, "guess", "catch_only")]).grade == "medium"


def test_at_equal_grades_the_cautious_status_leads_then_the_evidence_then_the_preference():
    assessments = [
        fitted(*HEALTHY, "hopeful", "catch_and_index", [DOUBT], preference=9),
        fitted(0.4, 1, "plain"),
        fitted(0.1, 1, "preferred", preference=1),
        fitted(0, 0.6, "model", "catch_and_index", [DOUBT]),
    ]
    assert judge("A", assessments).ranking == ["model", "preferred", "plain", "hopeful"]


def test_catch_only_methods_come_last_by_preference_and_then_by_caution():
    assessments = [
        fitted(*HEALTHY, "hopeful", "catch_only"),
        fitted(*BELOW_LIMIT, "gloomy", "catch_only"),
        fitted(*HEALTHY, "guided", "catch_only", preference=1),
        fitted(*HEALTHY, "poor_sizes", checks=[DOUBT] * 3),
    ]
    assert judge("A", assessments).ranking == ["poor_sizes", "guided", "gloomy", "hopeful"]


def test_a_status_that_restates_its_prior_is_told_but_is_no_dissent():
    found = judge("A", [fitted(*HEALTHY), fitted(0, 0.5, "guess", "catch_only", [RESTATED])])
    assert (found.grade, found.dissent, found.ranking) == ("medium", [], ["m", "guess"])
    assert "guess gives below target, but that only restates its prior." in found.reason
    assert "disagrees" not in found.reason


def test_a_stale_result_keeps_its_place():
    found = judge("A", [fitted(0, 0.6, "new"), fitted(0, 0.9, "old", stale="Out of date.")])
    assert (found.method, found.stale) == ("old", True)
    assert found.reason.endswith("Out of date.")
