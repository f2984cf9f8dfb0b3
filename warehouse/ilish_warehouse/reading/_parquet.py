"""Reads a Parquet file into a sheet."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from ilish import IlishError
from ilish_warehouse.reading import _limits
from ilish_warehouse.reading._numbers import spelt
from ilish_warehouse.reading._sheet import Sheet

_BATCH_CELLS = 2_000_000


def read_parquet(path: Path) -> Sheet:
    """The column names are row 1, as they would be in a spreadsheet."""
    try:
        scan = pl.scan_parquet(path, glob=False)
        names = [name for name in scan.collect_schema() if not name.startswith("__index_level_")]
        rows = scan.select(pl.len()).collect().item()
    except pl.exceptions.PolarsError as error:
        raise _unreadable(error) from None
    _limits.refuse_over(len(names), _limits.COLUMNS, "columns")
    _limits.refuse_over(rows, _limits.ROWS, "rows")
    step = _BATCH_CELLS // max(len(names), 1)

    def parts() -> Iterator[pl.DataFrame]:
        header = pl.DataFrame([names], dict.fromkeys(names, pl.String), orient="row")
        for start in range(0, max(rows, 1), step):
            try:
                part = scan.slice(start, step).collect()
                text = pl.DataFrame([spelt(part[name]) for name in names])
            except pl.exceptions.PolarsError as error:
                raise _unreadable(error) from None
            yield text if start else pl.concat([header, text])

    return Sheet.of(None, parts)


def _unreadable(error: Exception) -> IlishError:
    return IlishError(
        f"It cannot be read as a flat Parquet table ({str(error).splitlines()[0]}). Write it again."
    )
