"""Turns a stock's tables and settings into length frequencies to fit. Nothing here needs numba."""

import math
from dataclasses import dataclass

import polars as pl

from ilish import Check, Floats, IlishError, StockData, shortlist
from ilish.lengths import (
    AMPLE_FISH,
    Grid,
    Samples,
    by_gear,
    even_grid,
    fishery_rows,
    looks_raised,
    pooling_checks,
    raised_checks,
    sample_size_check,
    short_life_checks,
    size_range_check,
    span_checks,
    survey_flags,
    weight_of,
    with_life_history,
)
from ilish.lengths._domes import domed_gears
from ilish.life_history import Resolved, resolve
from ilish_plugins.lbspr._dome import dome_check
from ilish_plugins.lbspr._settings import LbsprSettings

LIFE = ("linf_cm", "m_k", "l50_cm", "l95_cm")

_BINS_PER_LINF = 100
_MOST_BINS = 2000
_COARSE_BIN, _VERY_COARSE_BIN = 0.05, 0.1  # of Linf
_USUAL_M_K = (0.3, 4.0)


@dataclass(frozen=True)
class Inputs:
    """Counts on one grid from zero, for each calendar year and for the months that give the status."""

    grid: Grid
    by_year: dict[int, Floats]
    recent: Floats
    recent_years: tuple[int, int]
    life: Resolved
    settings: LbsprSettings
    checks: list[Check]

    def longest_cm(self, linf_cm: float) -> float:
        """The asymptote of the largest growth group."""
        return linf_cm * (1 + 2 * self.settings.growth_cv)


def gather(data: StockData, settings: LbsprSettings) -> Inputs:
    """Raises IlishError, saying what to supply, when the stock cannot be fitted."""
    samples, known = with_life_history(data, settings)
    if "linf_cm" in known and known.origin("linf_cm") == "borrowed":
        known = resolve(data, length_type=known.length_type, holds_linf=True)
    life = known.require(*LIFE)
    rows, survey_checks = fishery_rows(samples.rows, survey_flags(data))
    grid, grid_checks = _grid(rows, life["linf_cm"], settings)
    raised = [name for name, own in by_gear(rows).items() if looks_raised(own)]

    def counts(part: pl.DataFrame) -> Floats:
        summed = grid.counts(part)
        return summed * weight_of(summed.sum(), settings) if part["gear"].is_in(raised).any() else summed

    recent, recent_check = _recent(rows, settings.status_months)
    by_year, year_checks = _fittable(
        {year: counts(part) for year, part in Samples(rows, []).by_year().items()}
    )
    domed = domed_gears(data, set(rows["gear"]).difference(settings.flat_topped_gears))
    checks = [
        recent_check,
        sample_size_check(counts(recent.rows)),
        size_range_check(recent.largest_cm, life["l50_cm"], life["linf_cm"]),
        dome_check(recent.rows, samples.rows, domed),
        *samples.checks,
        *span_checks(recent),
        *year_checks,
        *survey_checks,
        *pooling_checks(recent.rows),
        *raised_checks(raised, settings),
        *grid_checks,
        *_life_checks(data, life),
    ]
    return Inputs(grid, by_year, counts(recent.rows), recent.years, life, settings, checks)


def _grid(rows: pl.DataFrame, linf_cm: float, settings: LbsprSettings) -> tuple[Grid, list[Check]]:
    """It starts in the bin nearest zero. The R tool's bias depends on the width, so its rule merges none."""
    grid, checks = even_grid(
        rows,
        least_bin_cm=linf_cm / _BINS_PER_LINF if settings.bin_rule == "midpoint" else 0.0,
        reach_cm=linf_cm * (1 + 2 * settings.growth_cv),
        bin_cm=settings.bin_cm,
        most_bins=_MOST_BINS,
    )
    below = max(math.floor(grid.low_cm / grid.bin_cm + 1e-3), 0)
    if (width := grid.bin_cm / linf_cm) > _COARSE_BIN * 1.001:
        message = (
            f"Bins of {grid.bin_cm:g} cm are {width:.1%} of Linf, which blurs the selectivity. "
            f"Measure in bins of {_COARSE_BIN * linf_cm:.2g} cm or less."
        )
        lowers = width > _VERY_COARSE_BIN
        checks.append(Check(name="coarse_bins", verdict="warn", message=message, lowers_grade=lowers))
    return Grid(grid.low_cm - below * grid.bin_cm, grid.bin_cm, grid.bins + below), checks


def _recent(rows: pl.DataFrame, months: int) -> tuple[Samples, Check]:
    """The latest months, and further spans of as many until there are enough fish.

    The latest calendar year would not do: each January the status would rest on one month's fish.
    """
    month = (rows["date"].dt.year() * 12 + rows["date"].dt.month()).to_numpy()
    spans_back = (month.max() - month) // months
    for reach in sorted(set(spans_back.tolist())):
        recent = rows.filter(spans_back <= reach)
        if recent["count"].to_numpy().sum() >= AMPLE_FISH:
            break
    message = f"The status rests on the samples from {recent['date'][0]} to {recent['date'][-1]}."
    if reach:
        message += f" The last {months} months alone hold under {AMPLE_FISH} fish."
    return Samples(recent, []), Check(name="status_period", verdict="pass", message=message)


def _fittable(by_year: dict[int, Floats]) -> tuple[dict[int, Floats], list[Check]]:
    thin = []
    for year, counts in by_year.items():
        try:
            sample_size_check(counts)
        except IlishError:
            thin.append(year)
    message = f"There are too few fish, or too few sizes, for a fit to {shortlist(map(str, thin))} alone."
    checks = [Check(name="thin_years", verdict="pass", message=message)] if thin else []
    return {year: counts for year, counts in by_year.items() if year not in thin}, checks


def _life_checks(data: StockData, life: Resolved) -> list[Check]:
    checks = [*life.checks(), *short_life_checks(data.life_history)]
    low, high = _USUAL_M_K
    if not low <= life["m_k"] <= high:
        message = f"M/K = {life['m_k']:.3g} is outside the usual {low:g} to {high:g}. Check M and K."
        checks.append(Check(name="unusual_m_k", verdict="warn", message=message, lowers_grade=True))
    return checks
