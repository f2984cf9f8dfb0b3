"""One answer to one question, from every fit that speaks to it and the errors that such fits make."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import TypedDict

import numpy as np

from ilish._contract.method import Evidence
from ilish._contract.result import Finding, Floats, Quantity, Row, Status, band_of
from ilish._judging.errors import Error, ErrorModel
from ilish._judging.grades import Grade, grade_of
from ilish._judging.scales import Scale, posterior_of

_DATA: Mapping[Evidence, set[str]] = {
    "catch_and_length": {"catch", "lengths"},
    "catch_and_index": {"catch"},
    "length": {"lengths"},
    "catch_only": {"catch"},
}
_CAUTIOUS_SD = {"spr": 1.2, "b_bmsy": 0.9}  # as wide as the stocks themselves vary
_CAUTIOUS_BANDS = 1.5  # for any other indicator, in distances from its limit to its target
_OUTDATED_YEARS = 5
_LEAST_VARIANCE = 1e-12


class Answer(TypedDict):
    """`methods` are in order of weight. `response` is how far the answer moves when its fits move by 1."""

    status: Status
    limit: float
    target: float
    p_below_limit: float
    p_below_target: float
    estimate: float
    q025: float
    q10: float
    q90: float
    q975: float
    methods: list[str]
    grade: Grade
    first_year: int
    last_year: int
    response: float


@dataclass(frozen=True)
class View:
    """What one fit says of one question."""

    method: str
    evidence: Evidence
    finding: Finding
    quantity: Quantity
    preference: int = 0
    doubted: bool = False


@dataclass(frozen=True)
class _Reading:
    """A view with its method's known lean taken out, and its whole error."""

    view: View
    centre: float
    variance: float
    slope: float
    measured: bool


def answer(views: Sequence[View], model: ErrorModel) -> Answer:
    readings = sorted(
        _outermost([_reading(view, model) for view in _current(views)]),
        key=lambda one: (round(one.variance, 9), -one.view.preference, round(one.centre, 9), one.view.method),
    )
    weights, centre, variance = _combined(readings, model.correlation)
    used = [readings[place] for place in np.argsort(-weights.round(9), kind="stable") if weights[place] > 0]
    lead, response = used[0].view, float(weights @ [1 / one.slope for one in readings])
    if any(one.measured for one in used):
        # Taking out a slope magnifies noise, and the neutral prior holds it back.
        kept = 1 / (1 + variance / model.spread[lead.finding.indicator] ** 2)
        centre, variance, response = kept * centre, kept * variance * model.width**2, kept * response
    scale, normal = Scale.of(lead.finding), NormalDist(centre, math.sqrt(variance))
    chances = normal.cdf(scale.place(scale.limit)), normal.cdf(scale.place(scale.target))
    return Answer(
        status=band_of(*chances),
        limit=scale.limit,
        target=scale.target,
        p_below_limit=chances[0],
        p_below_target=chances[1],
        estimate=scale.value(centre),
        q025=scale.value(normal.inv_cdf(0.025)),
        q10=scale.value(normal.inv_cdf(0.1)),
        q90=scale.value(normal.inv_cdf(0.9)),
        q975=scale.value(normal.inv_cdf(0.975)),
        methods=[one.view.method for one in used],
        grade=grade_of(*chances, catch_only=lead.evidence == "catch_only", doubted=lead.doubted),
        first_year=min(one.view.finding.first_year for one in used),
        last_year=max(one.view.finding.last_year for one in used),
        response=response,
    )


def spread_of(question: str, found: Answer) -> NormalDist:
    """The answer on its scale. Its lower half gives the sd, since an SPR's upper ends stop at 1."""
    place = Scale(question, found["limit"], found["target"]).place
    centre = place(found["estimate"])
    return NormalDist(
        centre, max((centre - place(found["q10"])) / NormalDist().inv_cdf(0.9), _LEAST_VARIANCE**0.5)
    )


def over_the_years(question: str, found: Answer, series: Sequence[Row]) -> list[Row]:
    """One of the answer's fits' series, moved to end on the answer and given the answer's width.

    It is not stretched by `response`, which was measured on last years and not on unfished ones.
    """
    scale = Scale(question, found["limit"], found["target"])
    rows = [row for row in series if row.get("estimate") is not None and row["year"] <= found["last_year"]]
    ends = {
        "estimate": found["estimate"],
        "q025": found["q025"],
        "q10": found["q10"],
        "q90": found["q90"],
        "q975": found["q975"],
    }
    return [
        {"year": row["year"]} | {name: scale.value(scale.place(end) + move) for name, end in ends.items()}
        for row in rows
        for move in [scale.reading(row["estimate"]) - scale.reading(rows[-1]["estimate"])]
    ]


def _share_data(one: Evidence, other: Evidence) -> bool:
    return bool(_DATA[one] & _DATA[other])


def _current(views: Sequence[View]) -> list[View]:
    """Catch alone speaks only when nothing else does, and old data give way to much newer."""
    views = [view for view in views if view.evidence != "catch_only"] or views
    newest = max(view.finding.last_year for view in views)
    return [view for view in views if newest - view.finding.last_year <= _OUTDATED_YEARS]


def _outermost(readings: Sequence[_Reading]) -> list[_Reading]:
    """Among measured methods, one that fits all of another's data and more replaces it."""
    wholes = [_DATA[one.view.evidence] for one in readings if one.measured]
    return [
        one
        for one in readings
        if not (one.measured and any(_DATA[one.view.evidence] < whole for whole in wholes))
    ]


def _reading(view: View, model: ErrorModel) -> _Reading:
    finding = view.finding
    known = model.of(finding.indicator, view.method) if finding.model_error is None else None
    cautious = _CAUTIOUS_SD.get(finding.indicator, _CAUTIOUS_BANDS * Scale.of(finding).band)
    error = known or Error(0.0, 1.0, cautious if finding.model_error is None else finding.model_error)
    centre, sd = posterior_of(finding, view.quantity)
    variance = max((error.sd**2 + sd**2) / error.slope**2, _LEAST_VARIANCE)
    return _Reading(view, (centre - error.bias) / error.slope, variance, error.slope, known is not None)


def _combined(readings: Sequence[_Reading], correlation: float) -> tuple[Floats, float, float]:
    """Least-squares weights for correlated errors (Aitken 1935), with the mean and its variance.

    A fit that adds nothing to a better one of the same data gets no weight, and never a negative one. If the
    fits lie further apart than their errors allow, the variance grows to match (Birge 1932).
    """
    centres, sds = np.array([one.centre for one in readings]), np.sqrt([one.variance for one in readings])
    kinds = [one.view.evidence for one in readings]
    shared = np.array([[correlation * _share_data(one, other) for other in kinds] for one in kinds])
    np.fill_diagonal(shared, 1.0)
    covariance, kept = shared * np.outer(sds, sds), np.ones(len(readings), dtype=bool)
    while (own := np.linalg.solve(covariance[np.ix_(kept, kept)], np.ones(kept.sum()))).min() <= 0:
        kept[np.flatnonzero(kept)[own.argmin()]] = False
    weights = np.zeros(len(readings))
    weights[kept] = own / own.sum()
    gaps = centres - weights @ centres
    discord = float(gaps @ np.linalg.solve(covariance, gaps)) / max(len(readings) - 1, 1)
    return weights, float(weights @ centres), max(1.0, discord) / float(own.sum())
