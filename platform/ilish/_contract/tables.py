"""The tables that users load and methods read: their columns, limits and keys."""

from collections.abc import Mapping
from dataclasses import replace

from ilish._contract import literature
from ilish._contract.columns import Column, Kind, Table

__all__ = ["TABLES", "Column", "Kind", "Table"]


def _optional(name: str, kind: Kind = "text") -> Column:
    return Column(name, kind, "optional")


def _parameter(name: str) -> Column:
    return Column(name, "number", "optional", "positive")


def _amount(name: str, meaning: str) -> Column:
    return Column(name, "number", sign="not_negative", _meaning=meaning)


_AREA = Column("area", "text", _meaning="as the logbook names it")
_SITE = Column("site", "text", "optional", _meaning="the landing site. An area's sites add up")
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
            Column("month", "month", "optional", _meaning="1 to 12. Blank for the whole year's value"),
        ),
        key=("stock", "index", "year", "month"),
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
    Table(
        "fleet",
        (
            _AREA,
            Column("gear", "text"),
            Column("year", "year", _meaning="the calendar year"),
            Column("month", "month", _meaning="1 to 12, or its name"),
            _amount("boats", "all that could have fished with this gear, whether or not they did"),
            _amount("fishing_days", "days of the month on which fishing was possible. 0 in a closed month"),
            _SITE,
        ),
        key=("area", "gear", "year", "month", "site"),
        leading=6,
    ),
    Table(
        "activity",
        (
            _AREA,
            Column("gear", "text"),
            Column("date", "date"),
            _amount("boats_seen", "boats checked on a fishing day. In interviews, the days asked about"),
            _amount("boats_out", "those of them that were fishing. In interviews, the days fished"),
            _SITE,
        ),
        key=("area", "gear", "date", "site"),
        leading=5,
        repeats=True,
    ),
    *literature.TABLES,
)

# Every row can carry the label, so that it survives an export and a load elsewhere.
TABLES: Mapping[str, Table] = {
    table.name: replace(table, columns=(*table.columns, _optional("simulated", "flag"))) for table in _TABLES
}
