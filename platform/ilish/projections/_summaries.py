"""Summaries of draws that every model of biomass reports."""

import numpy as np
from numpy.typing import ArrayLike

from ilish._contract.result import Floats, Quantity, Row


def series_rows(years: ArrayLike, draws: Floats) -> list[Row]:
    """A result's series, from a row for each draw and a column for each year. The estimate is the median."""
    ordered = np.sort(draws, axis=0)
    # Ranks, not interpolation, which an infinite draw would spoil.
    ranks = np.rint(np.array([0.025, 0.1, 0.5, 0.9, 0.975]) * (len(ordered) - 1)).astype(int)
    points = zip(
        np.ravel(years).tolist(), ordered.mean(axis=0).tolist(), *ordered[ranks].tolist(), strict=True
    )
    names = ("year", "mean", "q025", "q10", "median", "q90", "q975")
    found = [dict(zip(names, values, strict=True)) for values in points]
    return [{"year": int(row.pop("year")), "estimate": row["median"], **row} for row in found]


def last_of(series: list[Row]) -> Quantity:
    """A series' last year, as a quantity."""
    return Quantity(**{name: value for name, value in series[-1].items() if name != "year"})


def kobe_shares(b_bmsy: Floats, f_fmsy: Floats) -> dict[str, float]:
    """The share of the draws in each quadrant of the Kobe plot."""
    high, light = b_bmsy > 1, f_fmsy < 1
    quadrants = {
        "healthy": high & light,
        "overfishing": high & ~light,
        "recovering": ~high & light,
        "overfished": ~high & ~light,
    }
    return {name: float(inside.mean()) for name, inside in quadrants.items()}
