"""Turns a stock's rows into dated samples on one grid, and fills in the defaults. No numba is needed."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from ilish import Check, Floats, IlishError, LifeHistory, StockData, shortlist
from ilish.biology import formulas
from ilish.lengths import (
    Grid,
    by_gear,
    even_grid,
    looks_raised,
    raised_checks,
    sample_size_check,
    select,
    weight_of,
)
from ilish.lengths._domes import domed_gears
from ilish.lengths._types import in_one_type
from ilish.life_history import resolve
from ilish_plugins.elefan._restructure import Scores, restructure
from ilish_plugins.elefan._settings import ElefanSettings

PARAMETERS = ("linf", "growth_k", "t_anchor", "amplitude", "t_summer")
TIMES_OF_YEAR = ("t_anchor", "t_summer")
_LARGEST_SHARE = 0.01
_COHORT_WIDTH = 0.4  # of its length: 4 sd at a CV of 0.1


@dataclass(frozen=True)
class Inputs:
    """The samples in order of date, with the settings that the fit will use."""

    dates: list[date]
    seasons: Floats  # each date's time of year, from 0 to 1
    counts: Floats  # (samples, bins)
    measured: Floats  # the fish that each sample weighs as
    grid: Grid
    window: int
    scores: Scores
    ranges: dict[str, tuple[float, float]]  # in the order of PARAMETERS
    loaded: LifeHistory
    length_type: str | None
    domed: list[str]  # the gears that large fish may escape
    settings: ElefanSettings
    checks: list[Check]

    def free(self, name: str) -> bool:
        low, high = self.ranges[name]
        return low < high

    @property
    def searches_growth(self) -> bool:
        return self.free("linf") or self.free("growth_k")


def gather(data: StockData, settings: ElefanSettings) -> Inputs:
    """Raises IlishError, saying what to supply, when the stock cannot be fitted."""
    data, conversions = in_one_type(data)
    lengths = data.table("lengths")
    if not lengths["count"].sum():
        raise IlishError("Load monthly length samples that cover a year.")
    loaded = resolve(data).loaded()
    limit_cm = settings.linf_range_cm[1] if settings.linf_range_cm else loaded.linf_cm
    samples = select(lengths, LifeHistory(linf_cm=limit_cm), settings, pooled=False)
    rows = _by_month(samples.rows) if settings.by_month else samples.rows
    usual_cm = formulas.bin_width_cm(samples.largest_cm, float(rows["bin_cm"].to_numpy().max()))
    grid, grid_checks = even_grid(rows, least_bin_cm=usual_cm, bin_cm=settings.bin_cm)
    parts = rows.partition_by("date", maintain_order=True)
    counts = np.array([grid.counts(part) for part in parts])
    dates = [part["date"][0] for part in parts]
    if len(dates) < 2 and settings.growth_k_range[0] < settings.growth_k_range[1]:
        raise IlishError("All the fish are from one date, which shows no growth. Sample monthly for a year.")
    size_check = sample_size_check(counts)
    window = settings.moving_average or _default_window(counts, grid)
    scores = restructure(counts, window)
    if scores.asp <= 0:
        raise IlishError("No sample has a mode. Measure more fish on each date, or set by_month = true.")
    measured, raised = _measured(rows, settings)
    return Inputs(
        dates,
        np.array([time_of_year(day) for day in dates]),
        counts,
        measured,
        grid,
        window,
        scores,
        _ranges(rows, settings),
        loaded,
        next(iter(rows["length_type"].drop_nulls()), None),
        domed_gears(data, rows["gear"].unique()),
        settings,
        [*conversions, *samples.checks, size_check, *grid_checks, *_empty_samples(lengths), *raised],
    )


def time_of_year(day: date) -> float:
    """(day of the year - 1) / the days in that year."""
    return (day.timetuple().tm_yday - 1) / date(day.year, 12, 31).timetuple().tm_yday


def _by_month(rows: pl.DataFrame) -> pl.DataFrame:
    day, count = pl.col("date").cast(pl.Int32), pl.col("count")
    mean_day = ((day * count).sum() / count.sum()).over(pl.col("date").dt.truncate("1mo"))
    return rows.with_columns(date=mean_day.round().cast(pl.Int32).cast(pl.Date))


def _default_window(counts: Floats, grid: Grid) -> int:
    bins = _COHORT_WIDTH * grid.midpoints_cm[counts.sum(axis=0).argmax()] / grid.bin_cm
    return min(max(2 * math.floor(float(bins) / 2) + 1, 5), 11)


def _ranges(rows: pl.DataFrame, settings: ElefanSettings) -> dict[str, tuple[float, float]]:
    guess_cm = formulas.linf_from_largest_cm(_mean_of_largest_cm(rows))
    return {
        "linf": settings.linf_range_cm or (0.8 * guess_cm, 1.2 * guess_cm),
        "growth_k": settings.growth_k_range,
        "t_anchor": settings.t_anchor_range,
        "amplitude": settings.amplitude_range if settings.seasonal else (0.0, 0.0),
        "t_summer": settings.t_summer_range if settings.seasonal else (0.0, 0.0),
    }


def _mean_of_largest_cm(rows: pl.DataFrame) -> float:
    middles_cm = (rows["length_cm"] + rows["bin_cm"] / 2).to_numpy()
    order = np.argsort(-middles_cm, kind="stable")
    running = np.cumsum(rows["count"].to_numpy()[order])
    taken = np.diff(np.minimum(running, _LARGEST_SHARE * running[-1]), prepend=0.0)
    return float(np.average(middles_cm[order], weights=taken))


def _measured(rows: pl.DataFrame, settings: ElefanSettings) -> tuple[Floats, list[Check]]:
    """Raised counts would make the bootstrap far too sure."""
    weights = {
        gear: weight_of(float(part["count"].sum()), settings)
        for gear, part in by_gear(rows).items()
        if looks_raised(part)
    }
    weight = pl.col("gear").replace_strict(weights, default=1.0, return_dtype=pl.Float64)
    fish = rows.group_by("date", maintain_order=True).agg((pl.col("count") * weight).sum())["count"]
    return fish.to_numpy(), raised_checks([gear for gear in weights if weights[gear] < 1], settings)


def _empty_samples(lengths: pl.DataFrame) -> list[Check]:
    empty = sorted(set(lengths["date"].unique()) - set(lengths.filter(pl.col("count") > 0)["date"].unique()))
    if not empty:
        return []
    message = f"The samples of {shortlist(empty)} hold no fish and were skipped."
    return [Check(name="empty_samples", verdict="pass", message=message)]
