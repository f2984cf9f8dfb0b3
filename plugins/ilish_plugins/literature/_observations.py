"""Turns rows into what the model sees: one observation for each study, and one for a species' records."""

from collections.abc import Sequence

import polars as pl

from ilish_plugins.literature._beliefs import KINDS, TRAITS

LENGTHS = ("linf_cm", "l50_cm", "max_length_cm")
STUDIED = TRAITS[:4]
_PLAIN, _DOUBTFUL, _ROUGH_LENGTH, _ONE_SEX = KINDS
_BEYOND_MEDIAN = 3.0  # a record this many times the median record has the wrong unit


def converted(rows: pl.DataFrame, measure: str) -> pl.DataFrame:
    """The rows with lengths in `measure`, or null where there is no way to it.

    They come with `share` and `carapace_share`, of total length. `factor` is what was applied.
    """
    share = pl.when(pl.col("taken_as") == "total").then(1.0).otherwise("share")
    wanted = {"total": pl.lit(1.0), "carapace": pl.col("carapace_share")}.get(
        measure, pl.lit(None, pl.Float64)
    )
    is_same = pl.col("taken_as") == measure
    rows = rows.with_columns(factor=pl.when(is_same).then(1.0).otherwise(wanted / share))
    is_rough = pl.col("length_type").is_null() | (
        ~is_same & pl.col("is_guessed").fill_null(measure != "total")
    )
    return rows.with_columns(pl.col(*LENGTHS) * pl.col("factor"), is_rough=is_rough)


def observations(rows: pl.DataFrame, also: Sequence[str] = ()) -> pl.DataFrame:
    """The logs of `TRAITS`, with each study's `kind`. The rows of one study give their medians.

    So a paper with twenty year classes counts once, and its males and females together make both sexes.
    """
    is_male = (pl.col("sex") == "male").fill_null(False)
    # Spawning potential is that of females.
    has_other = (pl.col("l50_cm").is_not_null() & ~is_male).any().over("species")
    wild = rows.filter(pl.col("doubt").ne_missing("captive"))
    used = wild.with_columns(l50_cm=pl.when(~(is_male & has_other)).then("l50_cm"))
    used = used.filter(pl.any_horizontal(pl.col(*STUDIED).is_not_null()))
    sexes = pl.col("sex").fill_null("both").filter(pl.col("growth_k").is_not_null())
    is_one_sex = ((sexes.n_unique() == 1) & (sexes != "both").all()) | (
        is_male & pl.col("l50_cm").is_not_null()
    ).any()
    kind = (
        pl.when(pl.col("doubt").is_not_null().any())
        .then(pl.lit(_DOUBTFUL))
        .when(pl.col("is_rough").any())
        .then(pl.lit(_ROUGH_LENGTH))
        .when(is_one_sex)
        .then(pl.lit(_ONE_SEX))
        .otherwise(pl.lit(_PLAIN))
    )
    paper = pl.coalesce("source", "study").alias("paper")
    studies = used.group_by("species", "country", paper, "doubt", *also).agg(
        pl.col(*STUDIED).log().median(), kind=kind, rows=pl.col("study").sort()
    )
    found = pl.concat([studies, _records(wild)], how="diagonal")
    return found.sort("species", "country", "paper", "doubt", *also, nulls_last=True)


def _records(rows: pl.DataFrame) -> pl.DataFrame:
    """The longest and the oldest: as the database's species table has them, or else of all the studies."""

    def record(name: str) -> pl.Expr:
        value = pl.col(name)
        largest = value.filter(value <= _BEYOND_MEDIAN * value.median()).max()
        return pl.coalesce(value.filter(pl.col("study").is_null()).max(), largest).log().alias(name)

    names = TRAITS[len(STUDIED) :]
    found = rows.filter(pl.col("doubt").is_null()).group_by("species").agg(map(record, names))
    return found.filter(pl.any_horizontal(pl.col(*names).is_not_null())).with_columns(kind=pl.lit(_PLAIN))
