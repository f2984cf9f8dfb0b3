"""Lays the samples' bins on one even grid."""

import math
from dataclasses import dataclass

import numpy as np

from ilish import Check, Floats, IlishError, shortlist
from ilish_plugins.blicc._settings import BliccSettings

_BINS_PER_LINF = 50  # finer bins cost time as their square, and resolve nothing that a 10% CV leaves
_MOST_STATED_BINS = 120
_MOST_BINS = 400
_SLACK = 1e-3  # of a bin, for edges that were rounded when written


@dataclass(frozen=True)
class Grid:
    """Even bins, of which the last is open-ended."""

    low_cm: float
    bin_cm: float
    bins: int

    @property
    def edges_cm(self) -> Floats:
        return self.low_cm + self.bin_cm * np.arange(self.bins, dtype=np.float64)

    @property
    def midpoints_cm(self) -> Floats:
        return self.edges_cm + self.bin_cm / 2

    def counts(self, edges_cm: Floats, counts: Floats) -> Floats:
        """Sum counts into the grid. Fish below it are left out."""
        index = np.floor((edges_cm - self.low_cm) / self.bin_cm + _SLACK).astype(np.int64)
        inside = index >= 0
        summed = np.bincount(np.minimum(index[inside], self.bins - 1), counts[inside], self.bins)
        return summed.astype(np.float64)


def make_grid(
    edges_cm: Floats, widths_cm: Floats, linf_cm: float, settings: BliccSettings
) -> tuple[Grid, list[Check]]:
    """The grid for bins with these lower edges and widths, and a note if bins were merged."""
    widest = float(widths_cm.max())
    stated = settings.length_range_cm
    origins = [stated[0]] if stated else [0.0, *np.unique(edges_cm[widths_cm == widest])[:12]]
    choices = ((width, origin) for width in _widths(widest, linf_cm, settings) for origin in origins)
    chosen = next((pair for pair in choices if _nests(edges_cm, widths_cm, *pair)), None)
    if chosen is None:
        raise IlishError(_misaligned(edges_cm, widths_cm, settings))
    width, origin = chosen
    if stated:
        low, bins = stated[0], math.ceil((stated[1] - stated[0]) / width - _SLACK)
    else:
        first = origin + width * math.floor((edges_cm.min() - origin) / width + _SLACK)
        low = first - width if first - width > -_SLACK * width else first
        if low + width / 2 <= 0:
            raise IlishError(f"Merged bins of {width:g} cm would start below zero. Set bin_cm = {widest:g}.")
        past_largest = math.floor((edges_cm.max() - low) / width + _SLACK) + 2
        bins = max(past_largest, math.floor((1.3 * linf_cm - low) / width + _SLACK) + 1)
    if bins > _MOST_BINS:
        raise IlishError(
            f"Bins of {width:g} cm make {bins} bins, and {_MOST_BINS} is the most. Raise bin_cm."
        )
    notes = []
    if width > widths_cm.min() * (1 + _SLACK):
        message = f"Bins of {_listed(widths_cm)} cm were merged into bins of {width:g} cm."
        notes.append(Check(name="bins", verdict="pass", message=message))
    return Grid(float(low), width, bins), notes


def _widths(widest_cm: float, linf_cm: float, settings: BliccSettings) -> list[float]:
    """Whole multiples of the widest bin, from the first that is coarse enough."""
    if settings.bin_cm:
        return [settings.bin_cm]
    least_cm = linf_cm / _BINS_PER_LINF
    if stated := settings.length_range_cm:
        least_cm = (stated[1] - stated[0]) / _MOST_STATED_BINS  # a stated grid is kept unless it is huge
    first = max(1, math.ceil(least_cm / widest_cm - _SLACK))
    return [widest_cm * factor for factor in range(first, first + 5)]


def _nests(edges_cm: Floats, widths_cm: Floats, width_cm: float, origin_cm: float) -> bool:
    """Whether whole bins of the data fill each bin of the grid, so that no count has to be split."""
    steps = np.concatenate([width_cm / widths_cm, (edges_cm - origin_cm) / widths_cm])
    return bool(np.all(np.abs(steps - np.round(steps)) < 10 * _SLACK) and width_cm > 0.5 * widths_cm.max())


def _misaligned(edges_cm: Floats, widths_cm: Floats, settings: BliccSettings) -> str:
    remedy = "Check that length_cm is each bin's lower edge, and load the samples in bins that nest."
    if settings.length_range_cm or settings.bin_cm:
        remedy = (
            "Start length_range_cm on one of those edges, and make bin_cm a whole multiple of the widths."
        )
    return (
        f"The bins do not fit one grid: they are {_listed(widths_cm)} cm wide and start at "
        f"{_listed(edges_cm)} cm. {remedy}"
    )


def _listed(values: Floats) -> str:
    return shortlist(f"{value:g}" for value in np.unique(values))
