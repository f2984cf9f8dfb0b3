"""Which years are whole, and which of them other methods may take."""

from dataclasses import dataclass

import polars as pl

from ilish import Check, shortlist
from ilish.fishery import year_spans
from ilish_plugins.raising._survey import Survey

_NEGLIGIBLE = 0.02  # of a year's catch
_SOME_BORROWED = 0.2
_UNIT = ("gear", "area")


@dataclass(frozen=True)
class Years:
    partial: list[int]
    handed_on: list[int]
    checks: list[Check]


def judge(survey: Survey, cells: pl.DataFrame, annual: pl.DataFrame, most_borrowed: float) -> Years:
    """`cells` have their catch_t, and `annual` each year's catch_t and imputed_share."""
    partial, checks = _partial(survey, cells, annual)
    whole = annual.filter(~pl.col("year").is_in([*partial, *survey.overflowing]))
    # A poorly sampled year between better ones stays, with its wide error, or the series would break there.
    is_sampled = pl.col("imputed_share") <= most_borrowed
    kept = whole.filter(is_sampled.cum_max() & is_sampled.cum_max(reverse=True))
    trimmed = set(whole["year"]).difference(kept["year"])
    judged = kept if kept.height else whole if whole.height else annual
    checks.append(_borrowed_check(judged, trimmed if kept.height else set(), most_borrowed))
    return Years(partial, kept["year"].to_list(), checks)


def _partial(survey: Survey, cells: pl.DataFrame, annual: pl.DataFrame) -> tuple[list[int], list[Check]]:
    """An area and gear needs twelve rows in every year from its first to its last. A row of 0 days counts."""
    usual = cells.group_by(_UNIT).agg(usual_t=pl.col("catch_t").mean()).filter(pl.col("usual_t") > 0)
    months = survey.fleet.group_by(*_UNIT, "year").agg(months=pl.len())
    spans = months.group_by(_UNIT).agg(first=pl.col("year").min(), last=pl.col("year").max())
    units = (
        usual.join(spans, _UNIT)
        .join(annual.select("year", "catch_t"), how="cross")
        .join(months, [*_UNIT, "year"], "left")
        .with_columns(lacking=12 - pl.col("months").fill_null(0))
        .filter(pl.col("lacking") > 0)
        .with_columns(is_within=pl.col("year").is_between(pl.col("first"), pl.col("last")))
        .sort("year", *_UNIT)
    )
    lacking_t = (pl.col("lacking") * pl.col("usual_t")).sum().over("year", "is_within")
    units = units.filter(lacking_t > _NEGLIGIBLE * pl.col("catch_t"))
    gaps, absent = units.filter("is_within"), units.filter(~pl.col("is_within"))
    checks = []
    if gaps.height:
        examples = gaps.select(pl.format("{} in {} ({} of {})", *_UNIT, "lacking", "year")).to_series()
        message = (
            f"The catch of {year_spans(gaps['year'])} is partial, and no other method takes it. The fleet "
            f"table lacks months for {shortlist(examples, 3)}. Give a closed month a row with 0 fishing days."
        )
        checks.append(Check(name="partial_years", verdict="warn", message=message))
    if absent.height:
        examples = absent.select(pl.format("{} in {}", *_UNIT)).to_series().unique().sort()
        message = (
            f"In {year_spans(absent['year'])} the fleet table has no {shortlist(examples, 3)}, which other "
            "years have. That counts as no fishing. If they were only not counted, the trend is false: add "
            "their rows, or set first_year and last_year."
        )
        checks.append(Check(name="fleet_changes", verdict="warn", message=message, lowers_grade=True))
    if unsampled := {
        year for year in cells["year"].unique() if not min(survey.years) <= year <= max(survey.years)
    }:
        message = f"The fleet table has {year_spans(unsampled)} too, but no usable trip, so it is not raised."
        checks.append(Check(name="unsampled_years", verdict="warn", message=message))
    return sorted(gaps["year"].unique()), checks


def borrowed_share(years: pl.DataFrame) -> float:
    share = (pl.col("catch_t") * pl.col("imputed_share")).sum() / pl.col("catch_t").sum()
    return float(years.select(share.fill_nan(0)).item())


def _borrowed_check(years: pl.DataFrame, trimmed: set[int], most: float) -> Check:
    share = borrowed_share(years)
    message = f"{share:.0%} of the catch of {year_spans(years['year'])} is borrowed for cells with no trip."
    remedy = " Sample each area and gear every month, or join areas in the tables."
    if share > most:
        message += f" That is over max_borrowed = {most:g}.{remedy}"
        return Check(name="borrowed", verdict="fail", message=message)
    if heavy := years.filter(pl.col("imputed_share") > _SOME_BORROWED)["year"].to_list():
        message += f" It is over {_SOME_BORROWED:.0%} in {year_spans(heavy)}."
    if trimmed:
        message += f" No other method takes {year_spans(trimmed)}, of which over {most:.0%} is borrowed."
    if heavy or trimmed:
        return Check(
            name="borrowed", verdict="warn", message=message + remedy, lowers_grade=share > _SOME_BORROWED
        )
    return Check(name="borrowed", verdict="pass", message=message)
