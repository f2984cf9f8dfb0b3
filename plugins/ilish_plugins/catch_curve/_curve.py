"""The catch curve's points, its range and its two regressions, for many growth curves at once.

Arrays have a row for each growth curve and a column for each bin. NaN marks what cannot be computed.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ilish import Floats
from ilish.biology import growth
from ilish.biology.formulas import Number
from ilish.lengths import Grid

Mask = NDArray[np.bool_]

LEAST_BINS = 3
LEAST_FISH_IN_BIN = 5
_PEAK_BELOW_LINF, _END_BELOW_LINF = 0.95, 0.9
_SLACK_CM = 1e-9


@dataclass(frozen=True)
class Points:
    """Relative age at each bin's midpoint, and ln(count / the years spent in the bin)."""

    grid: Grid
    counts: Floats
    linf_cm: Floats
    growth_k: Floats
    age: Floats
    log_rate: Floats

    @property
    def known(self) -> Mask:
        return np.isfinite(self.log_rate)


def points(grid: Grid, counts: Floats, linf_cm: Floats, growth_k: Floats) -> Points:
    linf, rate = linf_cm[:, None], growth_k[:, None]
    years = growth.crossing_time_k(linf, grid.edges_cm, grid.edges_cm + grid.bin_cm) / rate
    known = (counts > 0) & np.isfinite(years)
    age = np.where(known, growth.age_at_length(grid.midpoints_cm, linf, rate), np.nan)
    return Points(grid, counts, linf_cm, growth_k, age, np.log(np.where(known, counts / years, np.nan)))


def chosen_bins(curve: Points, range_cm: tuple[float, float] | None) -> Mask:
    """The bins within `range_cm`, or else from after the peak until fish are few or near Linf."""
    grid = curve.grid
    if range_cm:
        middles_cm = grid.midpoints_cm
        return curve.known & (range_cm[0] - _SLACK_CM <= middles_cm) & (middles_cm <= range_cm[1] + _SLACK_CM)
    reach = (grid.edges_cm + grid.bin_cm - _SLACK_CM) / curve.linf_cm[:, None]
    peak = np.where(curve.known & (reach <= _PEAK_BELOW_LINF), curve.log_rate, -np.inf).argmax(axis=1)
    past_peak = np.arange(grid.bins) > peak[:, None]
    stops = past_peak & ((curve.counts < LEAST_FISH_IN_BIN) | (reach > _END_BELOW_LINF))
    chosen: Mask = past_peak & (np.cumsum(stops, axis=1) == 0)
    return chosen


@dataclass(frozen=True)
class Line:
    """An ordinary least-squares line through each row."""

    intercept: Floats
    slope: Floats
    slope_sd: Floats
    r_squared: Floats
    bins: Floats

    def at(self, x: Floats) -> Floats:
        return self.intercept[:, None] + self.slope[:, None] * x


def regress(x: Floats, y: Floats, used: Mask) -> Line:
    bins = used.sum(axis=1).astype(np.float64)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_x, mean_y = (np.sum(values, axis=1, where=used) / bins for values in (x, y))
        dx, dy = np.where(used, x - mean_x[:, None], 0.0), np.where(used, y - mean_y[:, None], 0.0)
        spread = np.sum(dx**2, axis=1)
        slope = np.sum(dx * dy, axis=1) / spread
        unexplained = np.sum((dy - slope[:, None] * dx) ** 2, axis=1)
        slope_sd = np.sqrt(unexplained / (bins - 2) / spread)
        return Line(mean_y - slope * mean_x, slope, slope_sd, 1 - unexplained / np.sum(dy**2, axis=1), bins)


@dataclass(frozen=True)
class Selection:
    """The share retained in each bin below the range, and the ogive in age through those under 1."""

    retained: Floats
    ogive: Line
    lc_cm: Floats
    l95_cm: Floats


def selection(curve: Points, used: Mask, line: Line) -> Selection:
    below = curve.known & (np.cumsum(used, axis=1) == 0)
    with np.errstate(all="ignore"):
        retained = np.where(below, np.exp(curve.log_rate - line.at(curve.age)), np.nan)
        ogive = regress(curve.age, np.log(retained / (1 - retained)), retained < 1)
        rising = (ogive.bins >= 2) & (ogive.slope > 0) & (ogive.intercept < 0)
        ages = np.where(rising, (np.array([[0.0], [math.log(19.0)]]) - ogive.intercept) / ogive.slope, np.nan)
    lc_cm, l95_cm = growth.length_at_age_cm(ages, curve.linf_cm, curve.growth_k)
    return Selection(retained, ogive, lc_cm, l95_cm)


def split(z: Number, m: Number) -> dict[str, Number]:
    """F = Z - M, and E = F / Z."""
    return {"m": m, "f": z - m, "e": (z - m) / z}
