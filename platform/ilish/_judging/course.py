"""A stock's one piece of advice: the tested rule, or until there is one, what its answers alone imply."""

import math
from collections.abc import Iterable, Mapping
from statistics import NormalDist
from typing import TypedDict

from ilish._contract.advice import Tested
from ilish._judging.answers import Answer
from ilish._judging.outlook import effort_for_target

RISK = 0.17  # a ceiling, which most stocks stay well under; docs/advice.md says why it is no lower
YEARLY_STEP, LEAST_CHANGE = 0.2, 0.1
UNTESTED = "from_answers"
_STARTED_FROM = ("estimate", "q10", "q90", "limit", "target")
_LEAST_EFFORT = 0.1
_Z_90 = NormalDist().inv_cdf(0.9)


class Course(TypedDict):
    """Efforts are multiples of today's, for all gears together and at today's sizes."""

    rule: str
    effort_next_year: float
    effort_long_run: float
    catch_t: float | None
    risk: float
    tested: bool


def bands_of(answers: Mapping[str, Answer]) -> dict[str, dict[str, float]]:
    """All that a test takes from the answers."""
    return {
        question: {name: float(value) for name, value in found.items() if name in _STARTED_FROM}  # type: ignore[arg-type]
        for question, found in answers.items()
    }


def is_current(tested: Tested, answers: Mapping[str, Answer]) -> bool:
    bands = bands_of(answers)
    return bands.keys() == tested.answers.keys() and all(
        math.isclose(value, tested.answers[question].get(name, math.nan), rel_tol=1e-6)
        for question, band in bands.items()
        for name, value in band.items()
    )


def course_of(answers: Mapping[str, Answer], tests: Iterable[Tested]) -> Course:
    """A test that started from other answers is passed over."""
    for one in tests:
        if is_current(one, answers):
            return Course(
                rule=one.rule,
                effort_next_year=one.effort_next_year,
                effort_long_run=one.effort_long_run,
                catch_t=one.catch_t,
                risk=one.risk,
                tested=True,
            )
    effort = min(_effort(question, found) for question, found in answers.items())
    effort = 1.0 if effort >= 1 else round(min(max(effort, _LEAST_EFFORT), 1 - LEAST_CHANGE), 2)
    return Course(
        rule=UNTESTED,
        effort_next_year=max(effort, 1 - YEARLY_STEP),
        effort_long_run=effort,
        catch_t=None,
        risk=max(_risk(question, found, effort) for question, found in answers.items()),
        tested=False,
    )


def _effort(question: str, found: Answer) -> float:
    """What takes the estimate to the target, or if that is less, the answer's low end to the limit."""
    return min(
        _effort_from(question, found["estimate"], found["target"]),
        _effort_from(question, found["q10"], found["limit"]),
    )


def _effort_from(question: str, start: float, end: float) -> float:
    """Biomass is taken to be steady on Fox's curve, where F/Fmsy = 1 - ln(B/Bmsy).

    Nothing says how another indicator follows effort, so it gets one year's step.
    """
    if question == "spr":
        return effort_for_target(start, end, start, 1.0)
    if question != "b_bmsy":
        return 1.0 if start >= end else 1 - YEARLY_STEP
    return max(1 - math.log(end), 1e-3) / max(1 - math.log(start), 1e-3)


def _risk(question: str, found: Answer, effort: float) -> float:
    """The chance that the limit needs a lower effort still."""
    if effort == 1 or question not in ("spr", "b_bmsy"):
        return found["p_below_limit"]
    low, centre = (
        math.log(_effort_from(question, found[end], found["limit"])) for end in ("q10", "estimate")
    )
    return NormalDist(centre, max(centre - low, 1e-9) / _Z_90).cdf(math.log(effort))
