"""A ratio of sums in each sampled cell, such as kg a day, and its sampling error.

The unit of sampling is a cell's day, since its trips share weather and fish. The variance is the one that
resampling days would give, in closed form, with each residual corrected for its day's leverage.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ilish import Floats

Places = NDArray[np.int64]

_POOL_DAYS = 2.0  # the gear's pooled variance counts in each cell as this many more days
_AMPLE_FREEDOM = 5
_SHARED_DAY = 0.25  # the correlation assumed where it cannot be seen
_MOST_CV2 = 1e3


@dataclass(frozen=True)
class Ratios:
    """Arrays by cell. An unsampled cell's value is NaN."""

    value: Floats
    variance: Floats
    freedom: Floats  # of the variance. Days with no catch tell little of it, and do not count
    pooled_cv2: Floats  # the squared CV that its gear and its days lead one to expect
    by_day: csr_array  # cells by days: each day's part of the error. Cells that share a day are correlated
    rest: Floats  # what pooling adds to the variance of those parts, or takes from it
    lone_gears: list[str]  # sampled on a single day


def ratios(
    rows: pl.DataFrame, cells: pl.DataFrame, days: pl.Series, lone_cv2: Callable[[float, float], float]
) -> Ratios:
    """`rows` have cell, gear, date, top, bottom and size, which is the trips or boats that a row stands for.

    `days` is all dates, sorted. `lone_cv2` gives the squared CV of a gear's only row, by its ratio and size.
    """
    is_lone = pl.struct("cell", "date").hash().n_unique().over("gear") == 1
    rows = rows.with_columns(unit=pl.when(is_lone).then(pl.int_range(pl.len()) + 1).otherwise(0))
    units = rows.group_by("cell", "date", "unit", maintain_order=True).agg(
        pl.col("top", "bottom", "size").sum()
    )
    cell, count = units["cell"].to_numpy().astype(np.int64), cells.height
    top, bottom, size = (units[name].to_numpy().astype(np.float64) for name in ("top", "bottom", "size"))

    def total(values: Floats) -> Floats:
        return np.bincount(cell, values, count).astype(np.float64)

    freedom = np.maximum(np.bincount(cell, minlength=count) - 1.0, 0.0)
    leverage = size / total(size)[cell]
    with np.errstate(divide="ignore", invalid="ignore"):
        value, effective = total(top) / total(bottom), 1 / total(leverage**2)
    residual = (top - value[cell] * bottom) / total(bottom)[cell] / np.sqrt(np.maximum(1 - leverage, 1e-12))
    residual[freedom[cell] == 0] = 0.0
    own = total(residual**2)

    day_cv2, pool_freedom = np.zeros(count), np.zeros(count)
    sampled = cells.filter(~np.isnan(value))
    for part in sampled.partition_by("gear"):
        at = part["cell"].to_numpy()
        day_cv2[at], pool_freedom[at] = _pooled(value[at], own[at], effective[at], freedom[at], part)
        if not pool_freedom[at[0]]:
            cv2 = lone_cv2(value[at[0]], total(size)[at[0]])
            day_cv2[at], pool_freedom[at] = cv2 / max(1 - cv2, 1 / _MOST_CV2), _AMPLE_FREEDOM
    pooled = np.nan_to_num(value**2 * day_cv2 / (effective + day_cv2))  # unbiased, as E[U²] = μ² + variance
    variance = (freedom * own + _POOL_DAYS * pooled) / (freedom + _POOL_DAYS)
    # The rows of a gear's only day have errors of their own, and not that day's.
    errors = residual * (units["unit"].to_numpy() == 0)
    # A cell's only day shows no residual, but still shares that day's luck with other gears and activity.
    is_single = (freedom[cell] == 0) & (units["unit"].to_numpy() == 0)
    errors[is_single] = np.sqrt(_SHARED_DAY * variance[cell[is_single]])
    day = days.search_sorted(units["date"]).to_numpy()
    return Ratios(
        value,
        variance,
        np.maximum(np.minimum(total(np.sign(top)), pool_freedom), 1.0),
        day_cv2 / effective,
        csr_array((errors, (cell, day)), shape=(count, len(days))),
        variance - total(errors**2),
        sorted(rows.filter(pl.col("unit") > 0)["gear"].unique()),
    )


def _pooled(
    value: Floats, own: Floats, days: Floats, freedom: Floats, cells: pl.DataFrame
) -> tuple[float, float]:
    """The squared CV of one day's value within a gear's cells, and its degrees of freedom.

    Where few cells have two days, cells of one day each are read as pairs (collapsed strata), which
    overstates it. Areas of one month differ least, once their usual levels are known and taken out.
    """
    area = cells["area"].rle_id().to_numpy()
    months = np.bincount(area)
    usual = np.where(months >= _AMPLE_FREEDOM, np.bincount(area, value) / months, value.mean())[area]
    is_fished = usual > 0
    value, own = value / np.where(is_fished, usual, 1), own / np.where(is_fished, usual, 1) ** 2
    if freedom.sum() < _AMPLE_FREEDOM:
        by_month = np.lexsort((area, cells["month"], cells["year"]))
        single = by_month[((freedom == 0) & (is_fished | ~is_fished.any()))[by_month]]
        one, other = single[:-1:2], single[1::2]
        own = np.append(own, (value[one] - value[other]) ** 2 / 4)
        value = np.append(value, (value[one] + value[other]) / 2)
        days, freedom = np.append(days, np.full(one.size, 2.0)), np.append(freedom, np.ones(one.size))
    spread, level = float(freedom @ (days * own)), float(freedom @ (value**2 - own))
    return spread / max(level, spread / _MOST_CV2, 1e-300), float(freedom.sum())
