"""The least Linf that a stock's samples allow. Fishing removes large fish and never adds any."""

import numpy as np
import polars as pl

from ilish import Row, StockData

_TABLE = "least_linf"
_LONGEST_SHARE = 0.01  # of the fish: they are passed over, since some are entry errors
_BEYOND_LINF = 1.1  # single fish grow to about a tenth more or less than Linf


def least_linf_cm(data: StockData, length_type: str | None) -> float | None:
    """From the samples, or else as an upstream result found it in them."""
    rows = data.table("lengths").filter(pl.col("count") > 0)
    if length_type:
        rows = rows.filter(pl.col("length_type").fill_null(length_type) == length_type)
    if rows.is_empty():
        offered = (
            row for _, result in sorted(data.upstream.items()) for row in result.tables.get(_TABLE, [])
        )
        return next((row["least_cm"] for row in offered if row["length_type"] == length_type), None)
    edges_cm, counts = rows.select("length_cm", "count").sort("length_cm", "count").to_numpy().T
    return (
        float(np.quantile(edges_cm, 1 - _LONGEST_SHARE, weights=counts, method="inverted_cdf")) / _BEYOND_LINF
    )


def offer_floor(least_cm: float | None, length_type: str | None) -> dict[str, list[Row]]:
    """The table that lets a method which reads no lengths borrow the same growth as the one before it."""
    return {_TABLE: [{"least_cm": least_cm, "length_type": length_type}]} if least_cm else {}
