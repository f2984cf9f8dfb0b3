"""Lays the samples' bins on one even grid."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ilish._contract.errors import IlishError, shortlist
from ilish._contract.result import Check, Floats

_SLACK = 1e-3  # of a bin, for edges that were rounded when written
FEW_FISH = 0.05  # of a stock's fish. So few cannot decide its grid or its type of length
_COARSER = 2.5  # a grid that holds every bin is preferred until it is this many times wider


@dataclass(frozen=True)
class Grid:
    """Even bins, of which the last is open-ended. `_top_cm` is where the data's regular bins end."""

    low_cm: float
    bin_cm: float
    bins: int
    _top_cm: float = field(default=math.inf, compare=False)

    @property
    def edges_cm(self) -> Floats:
        """The lower edges."""
        return self.low_cm + self.bin_cm * np.arange(self.bins, dtype=np.float64)

    @property
    def midpoints_cm(self) -> Floats:
        return self.edges_cm + self.bin_cm / 2

    def counts(self, rows: pl.DataFrame) -> Floats:
        """Sum rows of the `lengths` table into the grid. Fish below it are left out.

        A bin that straddles the grid's is shared by its overlap with each, though not beyond `_top_cm`.
        """
        edges_cm, fish = rows["length_cm"].to_numpy(), rows["count"].to_numpy()
        ends_cm = np.minimum(
            edges_cm + rows["bin_cm"].to_numpy(), np.maximum(self._top_cm, edges_cm + self.bin_cm)
        )
        starts, ends = (edges_cm - self.low_cm) / self.bin_cm, (ends_cm - self.low_cm) / self.bin_cm
        index = np.floor(starts + _SLACK).astype(np.int64)
        straddles = ends > index + 1 + 20 * _SLACK
        inside = (index >= 0) & ~straddles
        summed = np.bincount(np.minimum(index[inside], self.bins - 1), fish[inside], self.bins).astype(
            np.float64
        )
        if straddles.any():
            limits = np.append(np.arange(self.bins), np.inf)
            below = np.clip((limits - starts[straddles, None]) / (ends - starts)[straddles, None], 0, 1)
            summed += fish[straddles] @ np.diff(below, axis=1)
        return summed


def even_grid(
    rows: pl.DataFrame,
    *,
    least_bin_cm: float = 0.0,
    reach_cm: float = 0.0,
    bin_cm: float | None = None,
    range_cm: tuple[float, float] | None = None,
    most_bins: int = 400,
) -> tuple[Grid, list[Check]]:
    """The finest grid that the rows' bins nest in, and a note if bins were merged.

    No count is split, except those of a few fish whose bins would leave no grid, or only a far coarser one.

    It runs from an empty bin below the smallest fish to past both `reach_cm` and an empty bin above the
    largest. `bin_cm` and `range_cm` are a user's settings `bin_cm` and `length_range_cm`, and overrule that.
    """
    edges_cm, widths_cm = rows["length_cm"].to_numpy(), rows["bin_cm"].to_numpy()
    chosen = _choose(rows, least_bin_cm, bin_cm, range_cm)
    if chosen is None:
        raise IlishError(_misaligned(edges_cm, widths_cm, bin_cm, range_cm))
    width, origin, odd = chosen
    top_cm, widths_cm = float((edges_cm + widths_cm)[~odd].max()), widths_cm[~odd]
    widest = float(widths_cm.max())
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
    checks = []
    if width > widths_cm.min() * (1 + _SLACK):
        message = f"Bins of {_listed(widths_cm)} cm were merged into bins of {width:g} cm."
        checks.append(Check(name="bins", verdict="pass", message=message))
    if odd.any():
        checks.append(Check(name="odd_bins", verdict="warn", message=_shared(rows, odd, width)))
    return replace(grid, _top_cm=top_cm), checks


def describe_bins(rows: pl.DataFrame) -> str | None:
    """What methods will make of one stock's bins, if they do not all nest."""
    chosen = _choose(rows, 0.0, None, None)
    if chosen is None:
        return _misaligned(rows["length_cm"].to_numpy(), rows["bin_cm"].to_numpy(), None, None)
    return _shared(rows, chosen[2], chosen[0]) if chosen[2].any() else None


def _choose(
    rows: pl.DataFrame, least_cm: float, bin_cm: float | None, range_cm: tuple[float, float] | None
) -> tuple[float, float, NDArray[np.bool_]] | None:
    """The grid's width and origin, and which rows do not nest in it."""
    edges_cm, widths_cm = rows["length_cm"].to_numpy(), rows["bin_cm"].to_numpy()

    def finest(edges_cm: Floats, widths_cm: Floats) -> tuple[float, float] | None:
        widest = float(widths_cm.max())
        origins = [range_cm[0]] if range_cm else [0.0, *np.unique(edges_cm[widths_cm == widest])[:12]]
        widths = [bin_cm] if bin_cm else _multiples(widest, least_cm)
        choices = ((width, origin) for width in widths for origin in origins)
        return next((pair for pair in choices if _nest(edges_cm, widths_cm, *pair).all()), None)

    exact, usual = finest(edges_cm, widths_cm), _usual(edges_cm, widths_cm, rows["count"].to_numpy())
    finer = None if usual.all() else finest(edges_cm[usual], widths_cm[usual])
    chosen = finer if finer and (exact is None or exact[0] > _COARSER * finer[0]) else exact
    return chosen and (*chosen, ~_nest(edges_cm, widths_cm, *chosen))


def _usual(edges_cm: Floats, widths_cm: Floats, fish: Floats) -> NDArray[np.bool_]:
    """The rows in the commonest kinds of bin, which leave out only a few fish."""
    offsets = np.round(edges_cm / widths_cm * 100) % 100
    _, kinds = np.unique(np.round(widths_cm, 6) + 1j * offsets, return_inverse=True)
    totals = np.bincount(kinds, fish)
    rarest = np.argsort(totals, kind="stable")[:-1]
    return ~np.isin(kinds, rarest[np.cumsum(totals[rarest]) <= FEW_FISH * totals.sum()])


def _shared(rows: pl.DataFrame, odd: NDArray[np.bool_], width_cm: float) -> str:
    own = rows.filter(odd)
    bins = (
        f"{low:g}-{low + width:g}" for low, width in sorted(set(own.select("length_cm", "bin_cm").rows()))
    )
    return (
        f"{own['count'].sum():,.4g} of {rows['count'].sum():,.0f} fish are in bins off the grid of "
        f"{width_cm:g} cm: "
        f"{shortlist(bins)} cm. They are shared among the bins that they overlap."
    )


def _around(edges_cm: Floats, width_cm: float, origin_cm: float, reach_cm: float) -> Grid:
    first = origin_cm + width_cm * math.floor((edges_cm.min() - origin_cm) / width_cm + _SLACK)
    low = first - width_cm if first - width_cm > -_SLACK * width_cm else first
    past_largest = math.floor((edges_cm.max() - low) / width_cm + _SLACK) + 2
    return Grid(float(low), width_cm, max(past_largest, math.floor((reach_cm - low) / width_cm + _SLACK) + 1))


def _multiples(widest_cm: float, least_cm: float) -> list[float]:
    """Whole multiples of the widest bin, from the first that is coarse enough."""
    first = max(1, math.ceil(least_cm / widest_cm - _SLACK))
    return [widest_cm * factor for factor in range(first, first + 5)]


def _nest(edges_cm: Floats, widths_cm: Floats, width_cm: float, origin_cm: float) -> NDArray[np.bool_]:
    """Whether whole bins like each of these fill a bin of the grid, so that no count has to be split."""
    steps = np.array([width_cm / widths_cm, (edges_cm - origin_cm) / widths_cm])
    nests: NDArray[np.bool_] = np.all(np.abs(steps - np.round(steps)) < 10 * _SLACK, axis=0)
    return nests & (width_cm > 0.5 * widths_cm)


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
