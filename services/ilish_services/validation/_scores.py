"""Sets one status beside the truth, and counts many."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Self

from ilish import Grade, Status, StockStatus
from ilish_services.simulation._truth import Truth

_BANDS: tuple[Status, ...] = ("below_limit", "below_target", "healthy")


@dataclass(frozen=True)
class Mark:
    """One status against the truth of the indicator that gave it."""

    grade: Grade | None
    bands_too_high: int
    error: float | None  # estimate / truth - 1
    in_80: bool | None  # None without such an interval
    in_95: bool | None
    depleted: bool
    called_healthy: bool


def mark(found: StockStatus, truth: Truth, any_limit: bool) -> Mark | None:
    """None without a status, or if the simulator does not know the indicator.

    With `any_limit` a stock is depleted when any indicator is below its limit, whichever gave the status.
    """
    finding = found.finding
    if finding is None or (true := truth.values.get(finding["indicator"])) is None:
        return None
    true_band = (true >= finding["limit"]) + (true >= finding["target"])
    quantity = found.quantities[finding["indicator"]]

    def holds(low: str, high: str) -> bool | None:
        ends = quantity.get(low), quantity.get(high)
        return None if None in ends else bool(ends[0] <= true <= ends[1])

    return Mark(
        found.grade,
        _BANDS.index(found.status) - true_band,
        None if quantity["estimate"] is None else quantity["estimate"] / true - 1,
        holds("q10", "q90"),
        holds("q025", "q975"),
        truth.depleted if any_limit else true_band == 0,
        found.status == "healthy",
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
