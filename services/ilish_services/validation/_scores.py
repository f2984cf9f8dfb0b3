"""Sets one status beside the truth, and counts many."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, Self

from ilish import Assessment, Grade, Status, StockStatus
from ilish._judging.roles import deciding
from ilish_services.simulation._truth import Truth
from ilish_services.validation._calls import BANDS, _band


@dataclass(frozen=True)
class Mark:
    """One status against the truth."""

    grade: Grade | None
    bands_too_high: int
    error: float | None  # estimate / truth - 1
    in_80: bool | None  # None without such an interval
    in_95: bool | None
    depleted: bool
    called_healthy: bool


def final_mark(found: StockStatus, truth: Truth) -> Mark | None:
    """The status against the more cautious true band of the questions answered.

    The error and intervals are those of the answer that gave it. None without a status, or if the simulator
    does not know that answer's indicator. A stock is depleted when any indicator is below its limit.
    """
    if not found.answers or (question := deciding(found.answers)) not in truth.values:
        return None
    true_band = min(
        BANDS.index(_band(truth.values[name], one["limit"], one["target"]))
        for name, one in found.answers.items()
        if name in truth.values
    )
    figures = found.answers[question]
    return _mark(found.status, found.grade, figures, truth.values[question], true_band, truth.depleted)


def own_mark(item: Assessment, grade: Grade | None, truth: Truth) -> Mark | None:
    """A method's own posterior against the truth of its first indicator."""
    finding = item.finding
    if not (finding and item.result) or (true := truth.values.get(finding.indicator)) is None:
        return None
    true_band = BANDS.index(_band(true, finding.limit, finding.target))
    figures = item.result.to_json()["quantities"][finding.indicator]
    return _mark(item.status, grade, figures, true, true_band, true_band == 0)


def _mark(
    status: Status,
    grade: Grade | None,
    figures: Mapping[str, Any],
    true: float,
    true_band: int,
    depleted: bool,
) -> Mark:
    def holds(low: str, high: str) -> bool | None:
        ends = figures.get(low), figures.get(high)
        return None if None in ends else bool(figures[low] <= true <= figures[high])

    return Mark(
        grade,
        BANDS.index(status) - true_band,
        None if figures["estimate"] is None else figures["estimate"] / true - 1,
        holds("q10", "q90"),
        holds("q025", "q975"),
        depleted,
        status == "healthy",
    )


@dataclass(frozen=True)
class Score:
    """Counts among the statuses that could be scored. `bias` is the median of estimate / truth - 1."""

    scored: int
    right: int
    too_hopeful: int
    too_gloomy: int
    bias: float | None
    in_80: int
    with_80: int
    in_95: int
    with_95: int
    below_limit: int
    called_healthy: int  # of those truly below the limit

    @classmethod
    def of(cls, marks: Sequence[Mark]) -> Self:
        errors = [one.error for one in marks if one.error is not None]
        return cls(
            scored=len(marks),
            right=sum(one.bands_too_high == 0 for one in marks),
            too_hopeful=sum(one.bands_too_high > 0 for one in marks),
            too_gloomy=sum(one.bands_too_high < 0 for one in marks),
            bias=median(errors) if errors else None,
            in_80=sum(bool(one.in_80) for one in marks),
            with_80=sum(one.in_80 is not None for one in marks),
            in_95=sum(bool(one.in_95) for one in marks),
            with_95=sum(one.in_95 is not None for one in marks),
            below_limit=sum(one.depleted for one in marks),
            called_healthy=sum(one.depleted and one.called_healthy for one in marks),
        )
