"""The years to model, and the spans of years that share a parameter."""

from dataclasses import dataclass

import numpy as np

from ilish import Check, Floats, IlishError
from ilish.fishery import AnnualCatch, year_spans
from ilish.fishery._pooling import CARRIED
from ilish_plugins.integrated._layout import Whole

LEAST_YEARS = 10
_MOST_YEARS_WITHOUT_CATCH = 5
_NEGLIGIBLE_SHARE = 0.01
_SHORTEST_MEMORY, _LONGEST_MEMORY, _MEMORY_M = 40, 80, 8.0  # years, years, and lifetimes of 1/M
_SINGLE_YEARS = 4


@dataclass(frozen=True)
class History:
    """`catch_t` is NaN in late years that have lengths but no catch yet."""

    years: Whole
    catch_t: Floats
    checks: tuple[Check, ...] = ()
    draws_t: Floats | None = None  # of a catch that was estimated
    has_own_trend: bool = True  # and not merely its group's

    @property
    def span(self) -> tuple[int, int]:
        return int(self.years[0]), int(self.years[-1])

    def until(self, year: int) -> "History":
        kept = self.years <= year
        draws_t = None if self.draws_t is None else self.draws_t[:, kept]
        return History(self.years[kept], self.catch_t[kept], (), draws_t, self.has_own_trend)


def history_of(catch: AnnualCatch, length_years: tuple[int, int], m: float) -> History:
    fished = np.flatnonzero(catch.catch_t)
    if fished.size < LEAST_YEARS:
        raise IlishError(
            f"There are catches for only {fished.size} years. Load at least {LEAST_YEARS}, and the whole "
            "history of the fishery if you can."
        )
    last = length_years[1]
    if last > catch.last_year + _MOST_YEARS_WITHOUT_CATCH:
        raise IlishError(
            f"The catches end in {catch.last_year} and the lengths in {last}. Load the catches up to "
            f"{last - _MOST_YEARS_WITHOUT_CATCH} at least."
        )
    memory = int(np.clip(_MEMORY_M / m, _SHORTEST_MEMORY, _LONGEST_MEMORY))
    slight = int(np.searchsorted(np.cumsum(catch.catch_t), _NEGLIGIBLE_SHARE * catch.catch_t.sum()))
    start = min(max(slight, catch.years.size - memory), int(fished[-LEAST_YEARS]))
    start = max(
        min(start, length_years[0] - catch.first_year), catch.years.size - _LONGEST_MEMORY, int(fished[0])
    )
    start = int(fished[np.searchsorted(fished, start)]) if start <= fished[-1] else int(fished[0])
    years = np.arange(catch.first_year + start, max(last, catch.last_year) + 1)
    if last < years[0]:
        raise IlishError(
            f"The lengths end in {last}, before the model starts in {years[0]}. Load later lengths."
        )
    catch_t = np.full(years.size, np.nan)
    catch_t[: catch.years.size - start] = catch.catch_t[start:]
    checks = (*catch.checks, *_notes(catch, start, last))
    if not (estimate := catch._estimate):
        return History(years, catch_t, checks)
    has_own_trend = len(set(catch.years.tolist()) - estimate.assumed_years) >= LEAST_YEARS
    draws_t = estimate.draws_t(years.tolist(), catch_t)
    return History(years, catch_t, (*checks, *_estimate_notes(has_own_trend)), draws_t, has_own_trend)


def _estimate_notes(has_own_trend: bool) -> list[Check]:
    carried = Check(
        name=CARRIED, verdict="pass", message="The fit includes the error of the estimated catch."
    )
    message = (
        f"The stock's share of its group's catch was measured in under {LEAST_YEARS} years, so B/Bmsy would "
        "repeat the group's trend, and gives no answer."
    )
    return [carried] if has_own_trend else [carried, Check(name="own_trend", verdict="warn", message=message)]


def _notes(catch: AnnualCatch, start: int, last_length_year: int) -> list[Check]:
    notes = []
    if share := catch.catch_t[:start].sum() / catch.catch_t.sum():
        message = (
            f"The model starts in {catch.years[start]}, from a steady state. The {start} years before hold "
            f"{share:.1%} of all the catch, and no longer shape the stock."
        )
        notes.append(Check(name="history", verdict="pass", message=message))
    if late := range(catch.last_year + 1, last_length_year + 1):
        message = f"There is no catch for {year_spans(late)}, so fishing then is judged by the lengths alone."
        notes.append(Check(name="catch_lags", verdict="warn", message=message))
    return notes


def spans(years: int, most: int) -> Whole:
    """Each year's span. The last few stand alone, and spans lengthen into the past to keep within `most`."""
    for growth in np.arange(0.0, 2.0, 0.01):
        sizes: list[int] = []
        while (done := sum(sizes)) < years:
            sizes.append(min(1 + int(growth * max(done - _SINGLE_YEARS + 1, 0)), years - done))
        if len(sizes) <= most:
            break
    return np.repeat(np.arange(len(sizes)), sizes[::-1])
