"""Writes simulated tables, always labelled as such."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl


def write_table(rows: pl.DataFrame, path: Path) -> Path:
    rows.with_columns(pl.col(pl.Float64).round_sig_figs(4), simulated=True).write_csv(path)
    return path


def write_tables(tables: Mapping[str, pl.DataFrame], folder: Path) -> list[Path]:
    """A file for each table that has rows."""
    folder.mkdir(parents=True, exist_ok=True)
    return [write_table(rows, folder / f"{name}.csv") for name, rows in tables.items() if not rows.is_empty()]
