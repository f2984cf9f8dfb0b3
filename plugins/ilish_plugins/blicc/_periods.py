"""Splits the samples into periods, each of which gets its own F."""

import polars as pl

from ilish import Check, shortlist
from ilish.lengths import AMPLE_FISH, Grid, Samples, span_checks


def split(samples: Samples, grid: Grid, period_years: int | None) -> tuple[list[Samples], list[Check]]:
    """Periods counted back from the latest sample, earliest first. A thin one takes in the one before it."""
    if period_years is None:
        return [samples], span_checks(samples)
    steps_back = (samples.years[1] - samples.rows["date"].dt.year()) // period_years
    parts: list[pl.DataFrame] = []
    for step in sorted(steps_back.unique()):
        rows = samples.rows.filter(steps_back == step)
        if parts and grid.counts(parts[0]).sum() < AMPLE_FISH:
            parts[0] = pl.concat([rows, parts[0]])
        else:
            parts.insert(0, rows)
    if len(parts) > 1 and grid.counts(parts[0]).sum() < AMPLE_FISH:
        parts[:2] = [pl.concat(parts[:2])]
    periods = [Samples(rows, []) for rows in parts]
    message = f"F is fitted for {shortlist((label(period.years) for period in periods), most=10)}."
    if len(periods) < steps_back.n_unique():
        message += f" A period with under {AMPLE_FISH} fish was joined to its neighbour."
    return periods, [Check(name="periods", verdict="pass", message=message), *span_checks(periods[-1])]


def label(years: tuple[int, int]) -> str:
    return "-".join(map(str, sorted(set(years))))
