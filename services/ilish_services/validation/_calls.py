"""Sets what a method or the final judgement said beside what is known, in one form."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ilish import Assessment, BiomassSettings, Finding, SprSettings, Status, StockStatus, status_of
from ilish_services.validation._known import KnownStock

BANDS: tuple[Status, ...] = ("below_limit", "below_target", "healthy")
_STATISTICS = ("estimate", "q025", "q10", "q90", "q975")


@dataclass(frozen=True)
class Call:
    """One answer and its truth. A stock's status is a call with bands alone."""

    status: Status
    true_status: Status
    grade: str | None = None
    true: float | None = None
    p_below_limit: float | None = None
    p_below_target: float | None = None
    estimate: float | None = None
    q025: float | None = None
    q10: float | None = None
    q90: float | None = None
    q975: float | None = None


def method_calls(item: Assessment, stock: KnownStock) -> dict[str, Call]:
    """By question, from the method's own posterior."""
    quantities = item.result.quantities if item.result else {}
    answers = {
        finding.indicator: _answer(finding, quantities[finding.indicator].model_dump())
        for finding in item._findings
    }
    return _calls(answers, stock, None)


def final_calls(found: StockStatus, stock: KnownStock) -> dict[str, Call]:
    return _calls(found.answers, stock, found.grade)


def status_call(found: StockStatus, stock: KnownStock) -> Call | None:
    """Against the more cautious of the true bands, whether or not both questions were answered."""
    if found.status == "unknown":
        return None
    spr, biomass = SprSettings(), BiomassSettings()
    lines = {"spr": (spr.spr_limit, spr.spr_target), "b_bmsy": (biomass.b_bmsy_limit, biomass.b_bmsy_target)}
    lines |= {one.indicator: (one.limit, one.target) for item in stock.assessments for one in item._findings}
    lines |= {question: (one["limit"], one["target"]) for question, one in found.answers.items()}
    true = [_band(value, *lines[question]) for question, value in stock.truth.values.items()]
    return Call(found.status, min(true, key=BANDS.index), found.grade)


def _answer(finding: Finding, quantity: Mapping[str, Any]) -> dict[str, Any]:
    return {"status": status_of(finding), **finding.model_dump(), **quantity}


def _calls(answers: Mapping[str, Mapping[str, Any]], stock: KnownStock, grade: str | None) -> dict[str, Call]:
    return {
        question: Call(
            answer["status"],
            _band(true, answer["limit"], answer["target"]),
            answer.get("grade", grade),
            true,
            answer["p_below_limit"],
            answer["p_below_target"],
            *(answer.get(name) for name in _STATISTICS),
        )
        for question, true in stock.truth.values.items()
        if (answer := answers.get(question))
    }


def _band(value: float, limit: float, target: float) -> Status:
    return BANDS[(value >= limit) + (value >= target)]
