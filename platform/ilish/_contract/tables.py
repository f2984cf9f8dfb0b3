"""The tables that users load and methods read: their columns, limits and keys."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import polars as pl

Kind = Literal["text", "number", "year", "date", "flag"]

_DTYPES: Mapping[Kind, type[pl.DataType]] = {
    "text": pl.String,
    "number": pl.Float64,
    "year": pl.Int32,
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


def _optional(name: str, kind: Kind = "text") -> Column:
    return Column(name, kind, "optional")


def _parameter(name: str) -> Column:
    return Column(name, "number", "optional", "positive")


_STOCK = Column("stock", "text")
_YEAR = Column("year", "year")
_LENGTH_TYPES = ("total", "fork", "standard", "carapace")
_LENGTH_TYPE = Column("length_type", "text", "optional", choices=_LENGTH_TYPES)
_CAUGHT = (Column("species", "text", "header"), Column("catch_kg", "number", "header", "not_negative"))

_TABLES = (
    Table(
        "catch",
        (_STOCK, _YEAR, Column("catch_t", "number", "header", "not_negative"), _optional("fleet")),
        key=("stock", "year", "fleet"),
        leading=3,
    ),
    Table(
        "index",
        (
            _STOCK,
            Column("index", "text"),
            _YEAR,
            Column("value", "number", "header", "not_negative"),
            Column("cv", "number", "optional", "not_negative"),
        ),
        key=("stock", "index", "year"),
        leading=5,
    ),
    Table(
        "lengths",
        (
            _STOCK,
            Column("date", "date"),
            Column("gear", "text"),
            Column("length_cm", "number", sign="not_negative"),
            Column("bin_cm", "number", sign="positive"),
            Column("count", "number", sign="not_negative"),
            _LENGTH_TYPE,
            Column("unit", "text", "optional", choices=("cm",)),
            _optional("raised", "flag"),
            _optional("sample"),
        ),
        key=("stock", "date", "gear", "sample", "length_cm"),
        leading=6,
        repeats=True,
    ),
    Table(
        "length_weight",
        (
            _STOCK,
            Column("length_cm", "number", sign="positive"),
            Column("weight_g", "number", sign="positive"),
            _LENGTH_TYPE,
            _optional("date", "date"),
        ),
        key=(),
        leading=3,
        repeats=True,
    ),
    Table(
        "logbook",
        (
            Column("trip", "text"),
            Column("date", "date", "header"),
            Column("vessel", "text", "header"),
            Column("gear", "text", "header"),
            Column("area", "text", "header"),
            Column("effort", "number", "header", "not_negative"),
            *_CAUGHT,
        ),
        # Offices number their trips from 1, so the number alone does not identify a trip.
        key=("trip", "date", "vessel", "species"),
        leading=8,
        repeats=True,
        covariates=True,
    ),
    Table(
        "hauls",
        (
            Column("survey", "text"),
            Column("haul", "text"),
            Column("date", "date"),
            Column("stratum", "text"),
            Column("swept_km2", "number", "header", "not_negative"),
            *_CAUGHT,
        ),
        key=("survey", "haul", "date", "species"),
        leading=7,
        repeats=True,
    ),
    Table(
        "strata",
        (Column("survey", "text"), Column("stratum", "text"), Column("area_km2", "number", sign="positive")),
        key=("survey", "stratum"),
        leading=3,
    ),
    Table(
        "life_history",
        (
            _STOCK,
            *map(_parameter, ("linf_cm", "growth_k")),
            _optional("t0", "number"),
            *map(_parameter, ("m", "m_k", "l50_cm", "l95_cm", "lw_a", "lw_b", "max_age")),
            Column("age_maturity", "number", "optional", "not_negative"),
            Column("resilience", "text", "optional", choices=("High", "Medium", "Low", "Very low")),
            _optional("source"),
            _LENGTH_TYPE,
            *map(_parameter, ("linf_cm_cv", "growth_k_cv", "m_cv", "m_k_cv", "l50_cm_cv")),
        ),
        key=("stock",),
        leading=14,
        parameters=True,
    ),
    Table(
        "length_relations",  # to = a + b * from, in cm
        (
            _STOCK,
            Column("from_type", "text", choices=_LENGTH_TYPES),
            Column("to_type", "text", choices=_LENGTH_TYPES),
            Column("a", "number"),
            Column("b", "number", sign="positive"),
        ),
        key=("stock", "from_type", "to_type"),
        leading=5,
    ),
    Table(
        "priors",  # ranges of r and of B/k, as a CMSY ID file gives them
        (
            _STOCK,
            *(
                _parameter(f"{name}_{end}")
                for name in ("r", "start", "mid", "end")
                for end in ("low", "high")
            ),
            *(_optional(f"{name}_year", "year") for name in ("mid", "first", "last", "q_first", "q_last")),
            Column("index_type", "text", "optional", choices=("relative", "absolute")),
        ),
        key=("stock",),
        leading=15,
        parameters=True,
    ),
    Table(
        "species",
        (_STOCK, *map(_optional, ("code", "english_name", "family", "local_name", "synonyms"))),
        key=("stock",),
        leading=5,
        parameters=True,
    ),
    Table("groups", (_STOCK, Column("member", "text")), key=("stock", "member"), leading=2),
    Table(
        "gears",
        (
            Column("gear", "text"),
            _optional("survey", "flag"),
            _optional("aliases"),
            Column("shape", "text", "optional", choices=("flat", "domed")),
        ),
        key=("gear",),
        leading=2,
    ),
)

# Every row can carry the label, so that it survives an export and a load elsewhere.
TABLES: Mapping[str, Table] = {
    table.name: replace(table, columns=(*table.columns, _optional("simulated", "flag"))) for table in _TABLES
}
