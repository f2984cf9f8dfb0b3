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


def test_undefined_draws_never_count_as_healthy():
    with pytest.raises(ValueError, match="not numbers"):
        Finding.from_draws("x", [0.1, math.nan], limit=0.2, target=0.4, years=(1, 2))


def test_a_number_that_is_not_finite_is_null_in_json():
    document = Result(quantities={"x": Quantity.from_draws([1, math.inf, math.inf])}).to_json()
    assert json.loads(json.dumps(document, allow_nan=False))["quantities"]["x"]["median"] is None
    assert document["quantities"]["x"]["q025"] == 1
