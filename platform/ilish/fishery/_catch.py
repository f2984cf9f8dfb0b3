"""A stock's catch in every year, summed over fleets and a group's members."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ilish._contract.errors import IlishError
from ilish._contract.method import StockData
from ilish._contract.result import Check, Floats, Row
from ilish.fishery._coverage import coverage_checks, unreported_members
from ilish.fishery._estimated import Estimate, joined, why_none
from ilish.fishery._events import TRIP_KEY, Events
from ilish.fishery._logbook import logbook_sums_t, unusable_rows
from ilish.fishery._overlaps import Catches, Counted, Nesting, Source, count_once, describe
from ilish.fishery._settings import CatchSettings
from ilish.fishery._years import year_spans

_RECENT_YEARS = 3


@dataclass(frozen=True)
class AnnualCatch:
    """Consecutive years and their catches. `checks` say what was done to get them: put them in the result."""

    years: NDArray[np.int64]
    catch_t: Floats
    checks: tuple[Check, ...] = ()
    _estimate: Estimate | None = None  # the part that was not loaded

    @property
    def first_year(self) -> int:
        return int(self.years[0])

    @property
    def last_year(self) -> int:
        return int(self.years[-1])

    @property
    def recent_t(self) -> float:
        """The mean of the last three years."""
        return float(self.catch_t[-_RECENT_YEARS:].mean())

    def rows(self) -> list[Row]:
        """The catch as a result's series."""
        pairs = zip(self.years.tolist(), self.catch_t.tolist(), strict=True)
        return [{"year": year, "estimate": catch_t} for year, catch_t in pairs]


class Counting(NamedTuple):
    """The loaded catches, and those of them that are added up in each year."""

    catches: Catches
    nesting: Nesting
    counted: Counted
    blank_years: set[int]

    @property
    def totals_t(self) -> dict[int, float]:
        by_year = self.counted.sources.items()
        return {year: math.fsum(self.catches[source][year] for source in kept) for year, kept in by_year}


def counting(data: StockData, settings: CatchSettings) -> Counting:
    catches, blank_years = _loaded(data, settings)
    nesting = Nesting(data.table("groups"), catches)
    return Counting(catches, nesting, count_once(catches, nesting, settings.catch_overlap), blank_years)


def annual_catch(data: StockData, settings: CatchSettings) -> AnnualCatch:
    """Raises IlishError, with the remedy, when there is no catch, a gap or an unsettled overlap."""
    return catch_series(data, settings, carries_errors=False)


def catch_series(data: StockData, settings: CatchSettings, carries_errors: bool) -> AnnualCatch:
    """A caller that `carries_errors` of an estimate itself also gets the years whose share is assumed."""
    catches, nesting, counted, blank_years = loaded = counting(data, settings)
    totals_t = loaded.totals_t
    logged_t, part_years, checks = _from_logbook(data, settings, set(totals_t))
    whole_t, estimate, estimate_checks = joined(totals_t | logged_t, data, settings, carries_errors)
    years = _consecutive(whole_t, part_years, settings, why_none(data))
    checks += estimate_checks + _overlap_checks(counted, settings)
    checks += coverage_checks(catches, counted, nesting, totals_t)
    checks += unreported_members(data.members, catches, nesting) if catches else []
    checks += _trimmed(blank_years.difference(years), years, settings)
    return AnnualCatch(np.array(years), np.array([whole_t[year] for year in years]), tuple(checks), estimate)


def _loaded(data: StockData, settings: CatchSettings) -> tuple[Catches, set[int]]:
    """Each source's catches within the chosen years, and the years that have a blank row."""
    catches: dict[Source, dict[int, float]] = {}
    blank_years = set()
    for stock, fleet, year, catch_t in data.table("catch").select("stock", "fleet", "year", "catch_t").rows():
        if not settings.covers(year):
            continue
        if catch_t is None:
            blank_years.add(year)
            continue
        source = Source(stock, fleet or "")
        if catches.setdefault(source, {}).setdefault(year, catch_t) != catch_t:
            raise IlishError(f"{source} has two different catches for {year}. Keep one, or name the fleets.")
    return catches, blank_years


def _from_logbook(
    data: StockData, settings: CatchSettings, loaded_years: set[int]
) -> tuple[dict[int, float], set[int], list[Check]]:
    if not settings.logbook_complete:
        return {}, set(), []
    logbook, species = data.table("logbook"), (data.stock, *data.members)
    sums_t, partial = logbook_sums_t(logbook, species)
    used_t = {year: sums_t[year] for year in sums_t if settings.covers(year) and year not in loaded_years}
    partial = set(filter(settings.covers, partial - loaded_years))
    sentences, doubtful = [], bool(partial)
    if used_t:
        sentences.append(f"The catch of {year_spans(used_t)} is the sum of the logbook, declared complete.")
        if count := unusable_rows(logbook, species):
            sentences.append(f"The sums lack {count:,} rows with no date or no catch.")
        both = sorted(loaded_years.intersection(sums_t))
        if loaded_years and not both:
            sentences.append("No year has both a loaded total and a logbook sum, so check that they match.")
        elif both:
            sentences.append(f"In {year_spans(both)} the loaded totals are kept.")
        doubtful |= bool(count or loaded_years)
    if partial:
        sentences.append(f"The logbook holds only part of {year_spans(partial)}, which is not used.")
    check = Check(name="catch_logbook", verdict="warn" if doubtful else "pass", message=" ".join(sentences))
    checks = [check] if sentences else []
    if used_t and data.members and (logbook["species"] == data.stock).any():
        checks += Events(logbook, TRIP_KEY).overlap_checks(species, "trips")
    return used_t, partial, checks


def _consecutive(
    catch_t: dict[int, float], part_years: set[int], settings: CatchSettings, note: str
) -> list[int]:
    partly = f" The logbook holds only part of {year_spans(part_years)}." if part_years else ""
    if not catch_t:
        chosen = settings.first_year is not None or settings.last_year is not None
        where = " within first_year and last_year" if chosen else ""
        remedy = "" if settings.logbook_complete else ", or set logbook_complete if a logbook has every trip"
        raise IlishError(f"No annual catch is loaded{where}.{partly} Load a catch table{remedy}.{note}")
    years = list(range(min(catch_t), max(catch_t) + 1))
    if gaps := set(years).difference(catch_t):
        raise IlishError(
            f"The catch has no value for {year_spans(gaps)}.{partly} Load those years (0 if nothing was "
            f"caught), or set first_year = {max(gaps) + 1} to start after them."
        )
    if not any(catch_t.values()):
        raise IlishError(f"The catch is 0 in all of {year_spans(years)}. Load the years with a catch.")
    return years


def _overlap_checks(counted: Counted, settings: CatchSettings) -> list[Check]:
    done = {None: "counted once", "totals": "kept", "parts": "left out", "add": "added to them"}
    action = done[settings.catch_overlap]
    checks = []
    if counted.agreeing:
        message = f"Totals that equal the fleets or members beside them were {action}: "
        checks.append(
            Check(
                name="catch_totals",
                verdict="warn" if settings.catch_overlap == "add" else "pass",
                message=f"{message}{describe(counted.agreeing)}.",
            )
        )
    if counted.differing:
        message = f"Totals that differ from the fleets or members beside them were {action}: "
        checks.append(
            Check(name="catch_overlap", verdict="warn", message=f"{message}{describe(counted.differing)}.")
        )
    return checks


def _trimmed(blank_years: set[int], years: list[int], settings: CatchSettings) -> list[Check]:
    """Name the years outside the series that have blank rows or that the settings ask for."""
    asked = range(settings.first_year or years[0], (settings.last_year or years[-1]) + 1)
    if not (absent := blank_years.union(asked).difference(years)):
        return []
    message = f"There is no catch for {year_spans(absent)}, so the series is {year_spans(years)}."
    return [Check(name="catch_years", verdict="warn", message=message)]
