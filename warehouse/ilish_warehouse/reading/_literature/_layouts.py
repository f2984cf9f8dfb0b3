"""Which columns of each FishBase or SeaLifeBase table mean what. The two databases share their layouts."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

_YES = ["yes", "-1", "1", "true"]


@dataclass(frozen=True)
class Layout:
    """`marks` are the headers that tell it, and `sources` the column behind each of ours.

    `rules` replace some of those with more than a copy. `also` is what else they read.
    """

    name: str
    table: str
    marks: tuple[str, ...]
    sources: Mapping[str, str]
    rules: Mapping[str, pl.Expr] = field(default_factory=dict)
    also: tuple[str, ...] = ()


def _is(name: str, *words: str) -> pl.Expr:
    return pl.col(name).str.to_lowercase().is_in(words).fill_null(False)


def _doubtful(where: pl.Expr) -> pl.Expr:
    return pl.when(where).then(pl.lit("doubtful"))


_PLACE = {"sex": "sex", "country": "c_code", "locality": "locality"}
_SAME_TYPE = pl.col("typelm").is_null() | (pl.col("typelm") == pl.col("type"))
_OF_MALES = _is("sex", "male")

LAYOUTS = (
    Layout(
        "popgrowth",
        "studies",
        ("loo", "k"),
        {"linf_cm": "loo", "growth_k": "k", "t0": "to", "m": "m", "l50_cm": "lm", "max_age": "tmax"}
        | {"age_maturity": "tm", "length_type": "type", "source": "popgrowthref", **_PLACE},
        {
            "m": pl.when(~_is("mquality", *_YES)).then("m"),  # the column asks whether M is doubtful
            "l50_cm": pl.when(
                _SAME_TYPE & (_is("lmsex", "male") == _OF_MALES).or_(pl.col("lmsex").is_null())
            ).then("lm"),
            # A curve that was guessed from the longest fish is no measurement of growth.
            "doubt": pl.when(_is("growthenviron", "captivity"))
            .then(pl.lit("captive"))
            .otherwise(_doubtful(_is("auxim", "doubtful") | pl.col("data").str.starts_with("Lmax"))),
        },
        ("mquality", "typelm", "lmsex", "growthenviron", "auxim", "data"),
    ),
    Layout(
        "maturity",
        "studies",
        ("lm",),
        {"l50_cm": "lm", "age_maturity": "tm", "length_type": "type1", "source": "maturityrefno", **_PLACE},
        {"#low": pl.col("lengthmatmin"), "#high": pl.col("lengthmatmin2")},
        ("lengthmatmin", "lengthmatmin2"),
    ),
    Layout(
        "popll",
        "studies",
        ("length1", "length2", "b"),  # Length1 = a + b Length2
        {"to_b": "b", "to_a": "a", "length_type": "length2", "to_type": "length1"}
        | {"source": "dataref", "sex": "sex"},
    ),
    Layout(
        "poplw",
        "studies",
        ("a", "b", "type"),
        {"lw_a": "a", "lw_b": "b", "length_type": "type", "source": "poplwref", **_PLACE},
        {"doubt": _doubtful(_is("esq", *_YES) | _is("sex", "juvenile"))},
        ("esq",),
    ),
    Layout(
        "popchar",
        "studies",
        ("lmax", "tmax"),
        {
            "max_length_cm": "lmax",
            "max_age": "tmax",
            "length_type": "type",
            "source": "popcharrefno",
            **_PLACE,
        },
        {"doubt": _doubtful(_is("lmaxquality", *_YES) | _is("tmaxquality", *_YES))},
        ("lmaxquality", "tmaxquality"),
    ),
    Layout(
        "synonyms",
        "taxa",
        ("syngenus", "synspecies", "status"),
        {"listed_name": "synspecies"},
        # A misapplied or ambiguous name belongs to another species too.
        {
            "listed_name": pl.when(_is("status", "synonym", "accepted name")).then(
                pl.concat_str("syngenus", "synspecies", separator=" ")
            )
        },
        ("syngenus", "status"),
    ),
    *(
        Layout(
            "species",
            "taxa",
            ("species", mark),
            {"family_code": "famcode", "family": "family", "max_length_cm": "length"}
            | {"length_type": "ltypemaxm", "max_age": "longevitywild"},
            {
                "max_length_cm": pl.coalesce("length", "lengthfemale"),
                "length_type": pl.when(pl.col("length").is_null()).then("ltypemaxf").otherwise("ltypemaxm"),
            },
            ("lengthfemale", "ltypemaxf"),
        )
        for mark in ("ltypemaxm", "famcode")
    ),
    Layout(
        "taxa",
        "taxa",
        ("species", "genus", "family", "order"),
        {"family": "family", "order_name": "order", "class_name": "class"},
    ),
)
FAMILIES = Layout(
    "families",
    "taxa",
    ("famcode", "family", "order"),
    {"listed_name": "family", "family_code": "famcode", "order_name": "order", "class_name": "class"},
)

FISH_TYPES = {
    "tl": "total",
    "fl": "fork",
    "sl": "standard",
    "wd": "disc width",
    "ot": "other",
    "other": "other",
}
INVERTEBRATE_TYPES = {
    **{"cl": "carapace", "cw": "carapace width", "ml": "mantle", "shl": "shell"},
    **dict.fromkeys(("shh", "shw", "shd", "bl", "dl", "svl"), "other"),
}
