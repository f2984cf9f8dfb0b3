"""The result: the catch by year, gear and month, and what other methods take from it."""

import numpy as np
import polars as pl

from ilish import Check, IlishError, Quantity, Result, Row, StockData
from ilish._contract.confidential import ForPublication
from ilish.fishery import year_spans
from ilish_plugins.raising._charts import catch_chart, length_chart, stacked_chart
from ilish_plugins.raising._checks import loaded_checks, loaded_totals_t, sampling_checks
from ilish_plugins.raising._lengths import Lengths, raise_lengths
from ilish_plugins.raising._secrecy import NONE, OTHER_GEARS, Secrets, secrets
from ilish_plugins.raising._settings import RaisingSettings
from ilish_plugins.raising._survey import Survey
from ilish_plugins.raising._totals import Raised, raise_cells
from ilish_plugins.raising._years import borrowed_share, judge

_STATISTICS = ("q025", "q10", "q90", "q975")


def assess(survey: Survey, data: StockData, settings: RaisingSettings, seed: int) -> Result:
    raised = raise_cells(survey, settings)
    hidden = secrets(survey.trips, raised.cells) if isinstance(data.tables, ForPublication) else NONE
    if not (shown := sorted(set(survey.years).difference(hidden.years))):
        raise IlishError("Every year's catch would rest on fewer than three vessels, which is confidential.")
    totals = raised.by(shown)
    annual = totals.rows
    years = judge(survey, raised.cells, annual, settings.max_borrowed)
    is_partial, is_handed_on = (annual["year"].is_in(some) for some in (years.partial, years.handed_on))
    annual = annual.with_columns(partial=is_partial)
    series = annual.select(
        "year", *_STATISTICS, "cv", "imputed_share", "partial", estimate="catch_t"
    ).to_dicts()
    gears = _by_gear(survey, raised, shown, hidden)
    last = annual.filter(is_handed_on).to_dicts()[-1] if years.handed_on else annual.to_dicts()[-1]
    when = f"{'part of ' * last['partial']}{last['year']}"
    loaded_t = loaded_totals_t(data)
    result = Result(
        quantities={
            "catch": Quantity(estimate=last["catch_t"], **{name: last[name] for name in _STATISTICS}),
            "catch_cv": Quantity(estimate=last["cv"]),
            "borrowed_share": Quantity(estimate=borrowed_share(annual)),
        },
        labels={
            "catch": f"Raised catch in {when} (t)",
            "catch_cv": f"CV of the catch in {when}",
            "borrowed_share": "Share of all years' catch that is borrowed",
        },
        headline=["catch", "catch_cv"],
        checks=[
            *survey.checks,
            *years.checks,
            *sampling_checks(survey, raised, annual),
            *loaded_checks(loaded_t, annual.filter(~is_partial)),
            *_secrecy_checks(hidden, gears),
        ],
        series={"catch": series},
        tables={
            "catch_by_gear": gears.select(
                "year", "gear", "catch_t", "q10", "q90", "imputed_share"
            ).to_dicts(),
            "catches": gears.filter(pl.col("year").is_in(years.handed_on))
            .select("year", "gear", "catch_t", "cv", "imputed_share")
            .to_dicts(),
            "monthly_catches": _by_month(raised, sorted(set(years.handed_on).difference(hidden.monthly))),
        },
        charts=[
            catch_chart(series, loaded_t),
            stacked_chart(gears.rename({"gear": "part"}), "Catch by gear", "Unsampled cells are included."),
            stacked_chart(_by_origin(annual), "Sampled and borrowed", "A borrowed cell had no sampled trip."),
        ],
        draws={"catch": totals.draws_t(is_handed_on, np.random.default_rng(seed))} if years.handed_on else {},
    )
    cells = raised.cells.filter(pl.col("year").is_in(shown))
    lengths = raise_lengths(data, survey, cells) if settings.raise_lengths else []
    if not isinstance(lengths, Lengths):
        return result.extended(checks=lengths)
    shares = _gear_shares(lengths, survey, hidden)
    return result.extended(
        tables={"gear_shares": shares, "raised_lengths": lengths.composition},
        charts=[length_chart(lengths.composition)],
        checks=lengths.checks,
    )


def _public_name(names: dict[str, str], hidden: Secrets) -> pl.Expr:
    is_hidden = pl.format("{} {}", "year", "gear").is_in([f"{year} {gear}" for year, gear in hidden.gears])
    return (
        pl.when(is_hidden)
        .then(pl.lit(OTHER_GEARS))
        .otherwise(pl.col("gear").replace_strict(names))
        .alias("gear")
    )


def _by_gear(survey: Survey, raised: Raised, years: list[int], hidden: Secrets) -> pl.DataFrame:
    """Without the gears that never took the stock, but with a row for every year."""
    rows = raised.by(years, _public_name(survey.names, hidden)).rows
    took = pl.col("catch_t").sum().over("gear") > 0
    return rows.filter(took | ~took.any().over("year"))


def _by_month(raised: Raised, years: list[int]) -> list[Row]:
    """A closed month has a catch of 0."""
    if not years:
        return []
    found = {
        row[:2]: row[2:] for row in raised.by(years, "month").rows["year", "month", "catch_t", "cv"].rows()
    }
    return [
        dict(
            zip(
                ("year", "month", "catch_t", "cv"),
                (year, month, *found.get((year, month), (0.0, None))),
                strict=True,
            )
        )
        for year in years
        for month in range(1, 13)
    ]


def _by_origin(annual: pl.DataFrame) -> pl.DataFrame:
    borrowed_t = pl.col("catch_t") * pl.col("imputed_share")
    parts = annual.select("year", Sampled=pl.col("catch_t") - borrowed_t, Borrowed=borrowed_t)
    return parts.unpivot(index="year", variable_name="part", value_name="catch_t")


def _gear_shares(lengths: Lengths, survey: Survey, hidden: Secrets) -> list[Row]:
    rows = lengths.numbers.filter(~pl.col("year").is_in(survey.overflowing))
    rows = rows.group_by("year", _public_name(survey.names | lengths.names, hidden)).agg(pl.col("fish").sum())
    rows = rows.sort("year", "gear").with_columns(share=pl.col("fish") / pl.col("fish").sum().over("year"))
    return rows.select("year", "gear", "share", *["fish"] * lengths.is_counted).to_dicts()


def _secrecy_checks(hidden: Secrets, gears: pl.DataFrame) -> list[Check]:
    joined = gears.filter(gear=OTHER_GEARS)["year"].to_list()
    done = {
        "the catch of {} is withheld": hidden.years,
        f"some gears of {{}} are joined as {OTHER_GEARS}": joined,
        "the months of {} are withheld": hidden.monthly,
    }
    if not (parts := [text.format(year_spans(years)) for text, years in done.items() if years]):
        return []
    message = f"No figure may rest on fewer than three vessels, so {', and '.join(parts)}."
    return [Check(name="few_vessels", verdict="warn" if hidden.years else "pass", message=message)]
