"""The default priors of Froese et al. (2017), which read a stock's depletion from its catches."""

import numpy as np

from ilish import Floats
from ilish_plugins._froese.settings import Range

R_BY_RESILIENCE: dict[str, Range] = {
    "high": (0.6, 1.5),
    "medium": (0.2, 0.8),
    "low": (0.05, 0.5),
    "very_low": (0.015, 0.1),
}
_LOW, _MEDIUM, _HIGH = (0.01, 0.4), (0.2, 0.6), (0.5, 0.9)
_EDGE_YEARS = 3
FEWEST_YEARS = 2 * _EDGE_YEARS + 1


def smoothed(catch_t: Floats) -> Floats:
    """The mean of each year and the two before it."""
    return np.array([catch_t[max(0, year - 2) : year + 1].mean() for year in range(catch_t.size)])


def start_range(first_year: int) -> Range:
    return _HIGH if first_year < 1960 else _MEDIUM


def middle_range(smoothed_t: Floats, start: Range) -> tuple[int, Range]:
    """The middle year, counted from 0, and its range."""
    last = smoothed_t.size - 1
    if smoothed_t.min() > 0.6 * smoothed_t.max():
        return last // 2, start
    inner_t = smoothed_t[_EDGE_YEARS:-_EDGE_YEARS]
    trough, peak = int(inner_t.argmin()) + _EDGE_YEARS, int(inner_t.argmax()) + _EDGE_YEARS
    year = max(trough, peak) - 1
    early = start[0] >= 0.5 and year < last - year
    if trough > peak:
        return year, _MEDIUM if early and smoothed_t[trough] > 0.3 * smoothed_t[peak] else _LOW
    steep = smoothed_t[peak] - smoothed_t[trough] > 0.04 * (peak - trough) * smoothed_t[peak]
    return year, _HIGH if early or steep else _MEDIUM


def end_range(catch_t: Floats, smoothed_t: Floats) -> Range:
    if smoothed_t[-1] > 0.8 * smoothed_t.max():
        return 0.4, 0.8
    share = catch_t[-1] / smoothed_t.max()
    for below, highest in ((0.05, 0.1), (0.15, 0.2), (0.35, 0.3), (0.5, 0.4)):
        if share < below:
            return 0.01, highest
    return _MEDIUM


def k_range_t(smoothed_t: Floats, r: Range, end: Range) -> Range:
    low, high = (1, 4) if sum(end) / 2 <= 0.5 else (2, 12)
    largest_t = float(smoothed_t.max())
    return low * largest_t / r[1], high * largest_t / r[0]
