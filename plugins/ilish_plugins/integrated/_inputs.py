"""Gathers a stock's catch, lengths, indices and life history, without fitting."""

from dataclasses import dataclass, replace

import polars as pl

from ilish import Check, StockData
from ilish.fishery import AnnualCatch, year_spans
from ilish.fishery._catch import catch_series
from ilish.lengths import short_life_checks, size_range_check, with_life_history
from ilish.life_history import Resolved
from ilish_plugins.integrated._bins import Bins, bins_for
from ilish_plugins.integrated._gears import Gear, gears_of
from ilish_plugins.integrated._history import History, history_of
from ilish_plugins.integrated._indices import LEAST_VALUES, Index, indices_of
from ilish_plugins.integrated._settings import IntegratedSettings

_STALE_YEARS = 5


@dataclass(frozen=True)
class Inputs:
    settings: IntegratedSettings
    life: Resolved
    history: History
    bins: Bins
    gears: list[Gear]
    indices: list[Index]
    checks: list[Check]

    @property
    def fishing(self) -> list[Gear]:
        return [gear for gear in self.gears if gear.shares is not None]

    def until(self, year: int) -> "Inputs":
        """The data as they stood at the end of that year. A gear may be left with no sample."""
        history = self.history.until(year)
        gears = [
            replace(
                gear,
                counts={when: own for when, own in gear.counts.items() if when <= year},
                shares=None if gear.shares is None else gear.shares[: history.years.size],
            )
            for gear in self.gears
        ]
        indices = [cut for index in self.indices if (cut := index.until(year)).years.size >= LEAST_VALUES]
        return replace(self, history=history, gears=gears, indices=indices)


def gather(data: StockData, settings: IntegratedSettings) -> Inputs:
    """Raises IlishError, with the remedy, if the stock cannot be fitted."""
    catch = catch_series(data, settings, carries_errors=True)
    lengths = data.table("lengths")
    if settings.last_year is not None:
        lengths = lengths.filter(pl.col("date").dt.year() <= settings.last_year)
    samples, known = with_life_history(replace(data, tables={**data.tables, "lengths": lengths}), settings)
    life = known.require("linf_cm", "growth_k", "m", "l50_cm", "l95_cm", "lw_b")
    history = history_of(catch, samples.years, life["m"])
    data = _with_estimated_fleets(data, catch)
    rows = samples.rows.filter(pl.col("date").dt.year() >= history.span[0])
    bins = bins_for(rows, life["linf_cm"])
    gears, gear_checks = gears_of(data, rows, history, bins, life["lw_b"], settings)
    indices, index_checks = indices_of(data, history, gears, settings.indices)
    checks = [
        size_range_check(samples.largest_cm, life["l50_cm"], life["linf_cm"]),
        *short_life_checks(data.life_history),
        *_year_checks(samples.years, history),
        *history.checks,
        *samples.checks,
        *bins.checks,
        *gear_checks,
        *index_checks,
        *life.checks(),
    ]
    return Inputs(settings, life, history, bins, gears, indices, checks)


def _with_estimated_fleets(data: StockData, catch: AnnualCatch) -> StockData:
    """An estimate is by gear, and so tells each gear's share as a loaded fleet would."""
    if not (estimate := catch._estimate):
        return data
    loaded = data.table("catch")
    rows = [{**row, "stock": data.stock, "fleet": row["gear"]} for row in estimate.rows]
    if any(row.get("with_loaded") for row in estimate.rows):
        loaded = loaded.filter(~pl.col("year").is_in(list(estimate.catch_t)))
    return replace(
        data, tables={**data.tables, "catch": pl.concat([loaded, pl.DataFrame(rows, loaded.schema)])}
    )


def _year_checks(length_years: tuple[int, int], history: History) -> list[Check]:
    (first, last), checks = history.span, []
    if length_years[0] < first:
        early = year_spans(range(length_years[0], first))
        message = f"Lengths from {early} are left out, since the model starts in {first}."
        checks.append(Check(name="early_lengths", verdict="pass", message=message))
    if last - length_years[1] > _STALE_YEARS:
        message = f"The status is for {last}, but the last lengths are of {length_years[1]}. Measure again."
        checks.append(Check(name="old_lengths", verdict="warn", message=message))
    return checks
