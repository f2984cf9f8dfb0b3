"""Writes simulated tables, always labelled as such."""

from pathlib import Path

import polars as pl


def write_table(rows: pl.DataFrame, path: Path) -> Path:
    rows.with_columns(pl.col(pl.Float64).round_sig_figs(4), simulated=True).write_csv(path)
    return path
