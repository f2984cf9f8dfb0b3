"""Lays the samples' bins on one even grid."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish._contract.errors import IlishError, shortlist
from ilish._contract.result import Check, Floats

_SLACK = 1e-3  # of a bin, for edges that were rounded when written


@dataclass(frozen=True)
class Grid:
    """Even bins, of which the last is open-ended."""

    low_cm: float
    bin_cm: float
    bins: int

    @property
    def edges_cm(self) -> Floats:
        """The lower edges."""
        return self.low_cm + self.bin_cm * np.arange(self.bins, dtype=np.float64)

    @property
    def midpoints_cm(self) -> Floats:
        return self.edges_cm + self.bin_cm / 2

    def counts(self, rows: pl.DataFrame) -> Floats:
        """Sum rows of the `lengths` table into the grid. Fish below it are left out."""
        steps = (rows["length_cm"].to_numpy() - self.low_cm) / self.bin_cm
        index = np.floor(steps + _SLACK).astype(np.int64)
        inside = index >= 0
        summed = np.bincount(
            np.minimum(index[inside], self.bins - 1), rows["count"].to_numpy()[inside], self.bins
        )
        return summed.astype(np.float64)


def even_grid(
    rows: pl.DataFrame,
    *,
    least_bin_cm: float = 0.0,
    reach_cm: float = 0.0,
    bin_cm: float | None = None,
    range_cm: tuple[float, float] | None = None,
    most_bins: int = 400,
) -> tuple[Grid, list[Check]]:
    """The finest grid that the rows' bins nest in, and a note if bins were merged. No count is split.

    It runs from an empty bin below the smallest fish to past both `reach_cm` and an empty bin above the
    largest. `bin_cm` and `range_cm` are a user's settings `bin_cm` and `length_range_cm`, and overrule that.
    """
    edges_cm, widths_cm = rows["length_cm"].to_numpy(), rows["bin_cm"].to_numpy()
    widest = float(widths_cm.max())
    origins = [range_cm[0]] if range_cm else [0.0, *np.unique(edges_cm[widths_cm == widest])[:12]]
    widths = [bin_cm] if bin_cm else _multiples(widest, least_bin_cm)
    choices = ((width, origin) for width in widths for origin in origins)
    chosen = next((pair for pair in choices if _nests(edges_cm, widths_cm, *pair)), None)
    if chosen is None:
        raise IlishError(_misaligned(edges_cm, widths_cm, bin_cm, range_cm))
    width, origin = chosen
    if range_cm:
        grid = Grid(range_cm[0], width, math.ceil((range_cm[1] - range_cm[0]) / width - _SLACK))
    else:
        grid = _around(edges_cm, width, origin, reach_cm)
    if grid.low_cm + width / 2 <= 0:
        raise IlishError(f"Merged bins of {width:g} cm would start below zero. Set bin_cm = {widest:g}.")
    if grid.bins > most_bins:
        raise IlishError(
            f"Bins of {width:g} cm make {grid.bins} bins, and {most_bins} is the most. Raise bin_cm."
        )
    if width <= widths_cm.min() * (1 + _SLACK):
        return grid, []
    message = f"Bins of {_listed(widths_cm)} cm were merged into bins of {width:g} cm."
    return grid, [Check(name="bins", verdict="pass", message=message)]


def _around(edges_cm: Floats, width_cm: float, origin_cm: float, reach_cm: float) -> Grid:
    first = origin_cm + width_cm * math.floor((edges_cm.min() - origin_cm) / width_cm + _SLACK)
    low = first - width_cm if first - width_cm > -_SLACK * width_cm else first
    past_largest = math.floor((edges_cm.max() - low) / width_cm + _SLACK) + 2
    return Grid(float(low), width_cm, max(past_largest, math.floor((reach_cm - low) / width_cm + _SLACK) + 1))


def _multiples(widest_cm: float, least_cm: float) -> list[float]:
    """Whole multiples of the widest bin, from the first that is coarse enough."""
    first = max(1, math.ceil(least_cm / widest_cm - _SLACK))
    return [widest_cm * factor for factor in range(first, first + 5)]


def _nests(edges_cm: Floats, widths_cm: Floats, width_cm: float, origin_cm: float) -> bool:
    """Whether whole bins of the data fill each bin of the grid, so that no count has to be split."""
    steps = np.concatenate([width_cm / widths_cm, (edges_cm - origin_cm) / widths_cm])
    return bool(np.all(np.abs(steps - np.round(steps)) < 10 * _SLACK) and width_cm > 0.5 * widths_cm.max())


def _misaligned(
    edges_cm: Floats, widths_cm: Floats, bin_cm: float | None, range_cm: tuple[float, float] | None
) -> str:
    remedy = "Check that length_cm is each bin's lower edge, and load the samples in bins that nest."
    if range_cm:
        remedy = (
            "Start length_range_cm on one of those edges, and make bin_cm a whole multiple of the widths."
        )
    elif bin_cm:
        remedy = "Make bin_cm a whole multiple of the widths."
    return (
        f"The bins do not fit one grid: they are {_listed(widths_cm)} cm wide and start at "
        f"{_listed(edges_cm)} cm. {remedy}"
    )


def _listed(values: Floats) -> str:
    return shortlist(f"{value:g}" for value in np.unique(values))
