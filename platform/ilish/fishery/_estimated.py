"""Catches that another method estimated, and how they join those that were loaded."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NotRequired, TypedDict, cast

import numpy as np

from ilish._contract.errors import IlishError
from ilish._contract.method import StockData
from ilish._contract.result import Check, Floats
from ilish.fishery._settings import CATCH_MAKERS, CatchSettings
from ilish.fishery._years import year_spans

ESTIMATED = "catch_estimated"  # the check by which a result shows that it rests on an estimate
_MOST_ASSUMED = 1 / 3  # of the years
_MOST_IMPUTED = 0.5  # of the tonnes
_MOST_STEP = 1.25  # between an estimate and the loaded totals that it would extend


class CatchRow(TypedDict):
    """A row of a result's table `catches`. Its draws `catch` are by year, for all gears together."""

    year: int
    gear: str
    catch_t: float
    cv: float | None
    imputed_share: float
    assumed: NotRequired[bool]  # the share was carried from other years
    with_loaded: NotRequired[bool]  # the stock's loaded catch is part of it


@dataclass(frozen=True)
class Estimate:
    method: str
    rows: list[CatchRow]
    errors_t: Mapping[int, Floats]  # by year: each draw less the estimate

    @cached_property
    def catch_t(self) -> dict[int, float]:
        years = sorted({row["year"] for row in self.rows})
        return {year: math.fsum(row["catch_t"] for row in self.rows if row["year"] == year) for year in years}

    @property
    def assumed_years(self) -> set[int]:
        return {row["year"] for row in self.rows if row.get("assumed")}

    def within(self, years: Collection[int]) -> "Estimate | None":
        rows = [row for row in self.rows if row["year"] in years]
        return Estimate(self.method, rows, self.errors_t) if rows else None

    def draws_t(self, years: Collection[int], catch_t: Floats) -> Floats:
        """Draws of a whole series. The years that were not estimated are the same in each."""
        own, none = self.catch_t, np.zeros_like(next(iter(self.errors_t.values())))
        errors_t = np.column_stack([self.errors_t[year] if year in own else none for year in years])
        return np.maximum(catch_t + errors_t, 0.0)


def estimate_of(data: StockData) -> Estimate | None:
    """A share of a group's catch comes before a raised sample, as it adds up to the group's totals."""
    for method in reversed(CATCH_MAKERS):
        if (result := data.upstream.get(method)) and (rows := result.tables.get("catches")):
            catch_t = Estimate(method, cast(list[CatchRow], rows), {}).catch_t
            errors_t = result.draws["catch"] - np.array(list(catch_t.values()))
            return Estimate(method, cast(list[CatchRow], rows), dict(zip(catch_t, errors_t.T, strict=True)))
    return None


def joined(
    loaded_t: Mapping[int, float], data: StockData, settings: CatchSettings, carries_errors: bool
) -> tuple[dict[int, float], Estimate | None, list[Check]]:
    """The catch by year, and the part of the estimate that is in it. Loaded totals win."""
    whole = None if settings.estimated_catch == "never" else estimate_of(data)
    if whole is None or not (found := whole.within(list(filter(settings.covers, whole.catch_t)))):
        return dict(loaded_t), None, []
    own_t, holds_loaded = found.catch_t, any(row.get("with_loaded") for row in found.rows)
    if settings.estimated_catch == "add" and loaded_t and not holds_loaded:
        if not (used := found.within(loaded_t)):
            raise IlishError(f'No year has both a loaded catch and one from {found.method} to "add" to it.')
        catch_t = {year: loaded_t[year] + tonnes for year, tonnes in used.catch_t.items()}
        return catch_t, used, [_check(used, catch_t), *_concerns(data, used)]
    imputed = {row["year"] for row in found.rows if holds_loaded and row["imputed_share"] > 0}
    years = (own_t.keys() - loaded_t.keys()) | imputed
    if loaded_t and not holds_loaded and years and (step := _step(loaded_t, found)):
        return dict(loaded_t), None, [step]
    trusts = carries_errors or settings.assumed_shares
    if loaded_t:
        years = _touching(years if trusts else years - found.assumed_years.difference(loaded_t), loaded_t)
    if not (used := found.within(years)):
        return dict(loaded_t), None, []
    catch_t = {**loaded_t, **used.catch_t}
    if not trusts and len(used.assumed_years) > _MOST_ASSUMED * len(catch_t):
        raise IlishError(
            f"The catch of {year_spans(used.assumed_years)} is a share of its group's that was only "
            "assumed, so its trend is the group's. Load sorted trips of more years, or set first_year."
        )
    return catch_t, used, [_check(used, catch_t), *_concerns(data, used)]


def why_none(data: StockData) -> str:
    """A sentence on an estimate that was kept back, to follow one on the missing catch."""
    kept_back = (
        f" That of {name} is not used: {data.withheld[name]}"
        for name in CATCH_MAKERS
        if name in data.withheld
    )
    return next(kept_back, "")


def _step(loaded_t: Mapping[int, float], found: Estimate) -> Check | None:
    """Two series that disagree would join in a step, which a model would read as a change in fishing."""
    own_t = found.catch_t
    if not (both := [year for year in own_t if year in loaded_t]):
        return None
    ratio = math.fsum(own_t[year] for year in both) / max(math.fsum(loaded_t[year] for year in both), 1e-9)
    if 1 / _MOST_STEP <= ratio <= _MOST_STEP:
        return None
    message = (
        f"In {year_spans(both)} {found.method} gives {ratio:.2g} times the loaded catch, so its other years "
        'are not used. If the loaded catch is of other fleets, set estimated_catch = "add".'
    )
    return Check(name="catch_not_extended", verdict="warn", message=message)


def _touching(years: set[int], loaded: Collection[int]) -> set[int]:
    """Those that extend the loaded years, or lie among them. Others would leave a gap."""
    first, last = min(loaded), max(loaded)
    while first - 1 in years:
        first -= 1
    while last + 1 in years:
        last += 1
    return {year for year in years if first <= year <= last}


def _concerns(data: StockData, used: Estimate) -> list[Check]:
    """What lowers the grade of the estimate lowers that of every fit that rests on it."""
    return [
        check.model_copy(update={"name": f"{used.method}_{check.name}"})
        for check in data.upstream[used.method].checks
        if check.lowers_grade
    ]


def _check(used: Estimate, catch_t: Mapping[int, float]) -> Check:
    imputed_t = math.fsum(row["catch_t"] * row["imputed_share"] for row in used.rows)
    imputed = imputed_t / (math.fsum(catch_t.values()) or 1.0)
    message = (
        f"The catch of {year_spans(used.catch_t)} was estimated by {used.method}, and {imputed:.0%} of the "
        "whole series is imputed."
    )
    if assumed := used.assumed_years:
        message += f" In {year_spans(assumed)} its share of the group's catch is carried from other years."
    is_doubtful = imputed > _MOST_IMPUTED or len(assumed) > _MOST_ASSUMED * len(catch_t)
    return Check(
        name=ESTIMATED, verdict="warn" if is_doubtful else "pass", message=message, lowers_grade=is_doubtful
    )
