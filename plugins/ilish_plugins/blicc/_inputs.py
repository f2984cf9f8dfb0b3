"""Turns a stock's tables and settings into what the model fits. Nothing here needs numba."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from ilish import Check, Floats, Row, StockData
from ilish.lengths import Grid, even_grid, sample_size_check, with_life_history
from ilish_plugins.blicc._biology import Biology, complete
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

    @property
    def counts(self) -> Floats:
        """The last period's, shaped (gears, bins)."""
        return np.array([gear.counts for gear in self.gears])

    @property
    def by_period(self) -> Floats:
        """Counts shaped (periods, gears, bins)."""
        return np.stack([gear.by_period for gear in self.gears], axis=1)

    @property
    def fishing(self) -> list[str]:
        """The names of the gears that have an F."""
        return [gear.name for gear in self.gears if gear.catch_share]


def gather(data: StockData, settings: BliccSettings) -> Inputs:
    """Raises IlishError, saying what to supply, when the stock cannot be fitted."""
    samples, known = with_life_history(data, settings, guess_linf=True)
    biology, provenance, biology_checks = complete(data, known, samples.largest_cm, settings)
    grid, grid_checks = _grid(samples.rows, biology.linf_cm, settings)
    periods, period_checks = split(samples, grid, settings.period_years)
    gears, gear_checks = make_gears([period.rows for period in periods], grid, data, settings)
    checks = [
        *samples.checks,
        *period_checks,
        sample_size_check(np.array([gear.counts for gear in gears])),
        *biology_checks,
        *grid_checks,
        *gear_checks,
        *_range_checks(samples.rows, grid),
    ]
    return Inputs(grid, gears, biology, settings, [period.years for period in periods], checks, provenance)


def _grid(rows: pl.DataFrame, linf_cm: float, settings: BliccSettings) -> tuple[Grid, list[Check]]:
    least_cm = linf_cm / _BINS_PER_LINF
    if stated := settings.length_range_cm:
        least_cm = (stated[1] - stated[0]) / _MOST_STATED_BINS  # a stated grid is kept unless it is huge
    return even_grid(
        rows, least_bin_cm=least_cm, reach_cm=1.3 * linf_cm, bin_cm=settings.bin_cm, range_cm=stated
    )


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
