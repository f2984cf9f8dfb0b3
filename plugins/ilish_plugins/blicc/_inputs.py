"""Turns a stock's tables and settings into what the model fits. Nothing here needs numba."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import Check, Floats, StockData
from ilish_plugins.blicc._biology import Biology, complete
from ilish_plugins.blicc._gears import Gear, make_gears
from ilish_plugins.blicc._grid import Grid, make_grid
from ilish_plugins.blicc._screening import sample_size_check, screen
from ilish_plugins.blicc._settings import BliccSettings


@dataclass(frozen=True)
class Inputs:
    """The data on their grid, with every default filled in and the checks made on the way."""

    grid: Grid
    gears: list[Gear]
    biology: Biology
    settings: BliccSettings
    years: tuple[int, int]
    checks: list[Check]

    @property
    def counts(self) -> Floats:
        """Shaped (gears, bins)."""
        return np.array([gear.counts for gear in self.gears])


def gather(data: StockData, settings: BliccSettings) -> Inputs:
    """Raises IlishError, saying what to supply, when the stock cannot be fitted."""
    lengths, checks = screen(data.table("lengths"), data.life_history)
    edges_cm, widths_cm = lengths["length_cm"].to_numpy(), lengths["bin_cm"].to_numpy()
    biology, biology_checks = complete(data.life_history, float(np.max(edges_cm + widths_cm / 2)), settings)
    grid, grid_checks = make_grid(edges_cm, widths_cm, biology.linf_cm, settings)
    survey_flags = dict(data.table("gears").select("gear", "survey").rows())
    gears, gear_checks = make_gears(lengths, grid, survey_flags, settings)
    size_check = sample_size_check(np.array([gear.counts for gear in gears]))
    checks += [size_check, *biology_checks, *grid_checks, *gear_checks, *_range_checks(lengths, grid)]
    years = lengths["date"].dt.year().to_numpy()
    return Inputs(grid, gears, biology, settings, (int(years.min()), int(years.max())), checks)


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
