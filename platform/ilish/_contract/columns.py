"""What a table is: its columns, their limits, and its key."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import polars as pl

Kind = Literal["text", "number", "year", "month", "date", "flag"]

_DTYPES: Mapping[Kind, type[pl.DataType]] = {
    "text": pl.String,
    "number": pl.Float64,
    "year": pl.Int32,
    "month": pl.Int32,
    "date": pl.Date,
    "flag": pl.Boolean,
}


@dataclass(frozen=True)
class Column:
    """One column. `need` says whether a file must have it, and whether every row must fill it."""

    name: str
    kind: Kind
    need: Literal["value", "header", "optional"] = "value"
    sign: Literal["any", "not_negative", "positive"] = "any"
    choices: tuple[str, ...] = ()
    _meaning: str = ""  # for the template, where the name has no meaning that all tables share

    @property
    def dtype(self) -> type[pl.DataType]:
        return _DTYPES[self.kind]


@dataclass(frozen=True)
class Table:
    """One table. A later row with the same `key` corrects an earlier one; without a key none does."""

    name: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    leading: int  # an export always has this many columns, and the others when they hold anything
    repeats: bool = False  # rows of one file may share a key, and then add up
    covariates: bool = False  # further columns are data that methods may use
    parameters: bool = False  # a row describes a stock, and a file may give only some columns
    _about: str = ""  # for the template and the manual

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def per_stock(self) -> bool:
        """Whether a method gets its stock's rows alone. Every trip and haul comes too: zeros count."""
        return "stock" in self.names

    @property
    def stock_column(self) -> str | None:
        return next((name for name in ("stock", "species") if name in self.names), None)

    def empty(self) -> pl.DataFrame:
        return pl.DataFrame(schema={column.name: column.dtype for column in self.columns})
