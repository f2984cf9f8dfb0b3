"""Turns a stock's tables and settings into what the model fits. Nothing here needs numba."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from ilish import Check, Floats, IlishError, Row, StockData
from ilish.lengths import Grid, even_grid, sample_size_check, with_life_history
from ilish_plugins.blicc._biology import Biology, complete
from ilish_plugins.blicc._choice import choose
from ilish_plugins.blicc._gears import Gear, make_gears
from ilish_plugins.blicc._periods import split
from ilish_plugins.blicc._settings import BliccSettings

_BINS_PER_LINF = 50  # finer bins cost time as their square, and resolve nothing that a 10% CV leaves
_MOST_STATED_BINS = 120


@dataclass(frozen=True)
class Inputs:
    """The data on their grid, with every default filled in and the checks made on the way."""

    grid: Grid
    gears: list[Gear]
    biology: Biology
    settings: BliccSettings
    periods: list[tuple[int, int]]  # the first and last year of each, earliest first
    checks: list[Check] = field(default_factory=list)
    provenance: dict[str, list[Row]] = field(default_factory=dict)  # tables for the result
    growth_k: float | None = None  # no part of the fit: it gives projections their time scale

    @property
    def counts(self) -> Floats:
        """The last period's, shaped (gears, bins)."""
        return np.array([gear.counts for gear in self.gears])

    @property
    def by_period(self) -> Floats:
        """Counts shaped (periods, gears, bins)."""
        return np.stack([gear.by_period for gear in self.gears], axis=1)

    @property
    def fishing(self) -> list[Gear]:
        """The gears that have an F."""
        return [gear for gear in self.gears if gear.catch_share]

    @property
    def stands_in(self) -> bool:
        """Whether a lone survey stands for the fishery."""
        lone = len({gear.fleet for gear in self.gears}) == 1
        return lone and any(check.name == "survey_only" for check in self.checks)


def gather(data: StockData, settings: BliccSettings) -> Inputs:
    """Raises IlishError, saying what to supply, when the stock cannot be fitted."""
    choice = choose(data, settings)
    samples, known = with_life_history(choice.data, settings, guess_linf=True)
    if choice.lost_largest and known.guessed("linf_cm"):
        raise IlishError(
            "Linf would be guessed from the largest fish, which max_length_cm leaves out. Load linf_cm."
        )
    biology, provenance, biology_checks = complete(data, known, samples.largest_cm, settings)
    grid, grid_checks = _grid(samples.rows, biology.linf_cm, settings, from_zero=choice.has_least)
    periods, period_checks = split(samples, grid, settings.period_years)
    gears, gear_checks = make_gears(periods, grid, choice, settings)
    checks = [
        *choice.checks,
        *samples.checks,
        *period_checks,
        sample_size_check(np.array([gear.counts for gear in gears])),
        *biology_checks,
        *grid_checks,
        *gear_checks,
        *_range_checks(samples.rows, grid),
    ]
    is_stated = "growth_k" in known and known.origin("growth_k") in ("loaded", "borrowed")
    years, growth_k = [period.years for period in periods], known["growth_k"] if is_stated else None
    return Inputs(grid, gears, biology, settings, years, checks, provenance, growth_k)


def _grid(
    rows: pl.DataFrame, linf_cm: float, settings: BliccSettings, from_zero: bool
) -> tuple[Grid, list[Check]]:
    least_cm = linf_cm / _BINS_PER_LINF
    if stated := settings.length_range_cm:
        least_cm = (stated[1] - stated[0]) / _MOST_STATED_BINS  # a stated grid is kept unless it is huge
    grid, checks = even_grid(
        rows, least_bin_cm=least_cm, reach_cm=1.3 * linf_cm, bin_cm=settings.bin_cm, range_cm=stated
    )
    # Small fish that are left out of the samples are still killed, so the model needs their bins.
    more = max(math.floor(grid.low_cm / grid.bin_cm + 1e-6), 0) if from_zero and not stated else 0
    return replace(grid, low_cm=grid.low_cm - more * grid.bin_cm, bins=grid.bins + more), checks


def _range_checks(lengths: pl.DataFrame, grid: Grid) -> list[Check]:
    middle_cm = pl.col("length_cm") + pl.col("bin_cm") / 2
    below = lengths.filter(middle_cm < grid.low_cm)["count"].sum()
    above = lengths.filter(middle_cm > grid.low_cm + grid.bins * grid.bin_cm)["count"].sum()
    if not below and not above:
        return []
    message = (
        f"length_range_cm leaves out {below:g} smaller fish, and counts {above:g} larger fish in its "
        "last bin. Widen it unless that is meant."
    )
    return [Check(name="length_range", verdict="warn", message=message)]
