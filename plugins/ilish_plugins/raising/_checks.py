"""Doubts about a raised catch."""

import polars as pl

from ilish import Check, IlishError, StockData, shortlist
from ilish.fishery import CatchSettings, figure, year_spans
from ilish.fishery._catch import counting
from ilish_plugins.raising._survey import Survey
from ilish_plugins.raising._totals import Raised

_LARGE_RATIO = 1.25
_SOME_BORROWED = 0.2
_HIGH_CV = 0.5


def sampling_checks(survey: Survey, raised: Raised, annual: pl.DataFrame) -> list[Check]:
    cells = raised.cells.filter(pl.col("year").is_in(annual["year"].implode()))

    def warning(name: str, is_due: object, message: str) -> list[Check]:
        return [Check(name=name, verdict="warn", message=message)] if is_due else []

    def named(gears: set[str]) -> str:
        return shortlist(sorted(survey.names[gear] for gear in gears))

    fishing = set(cells.filter(pl.col("catch_t") > 0)["gear"].unique())
    unsampled = fishing.difference(survey.trips["gear"].unique())
    lone = fishing.intersection([*raised.rate.ratios.lone_gears, *raised.activity.ratios.lone_gears])
    share = cells.select(pl.col("catch_t").filter("lacks_activity").sum() / pl.col("catch_t").sum()).item()
    vague = annual.filter(pl.col("cv").fill_null(1.0) > _HIGH_CV)["year"].to_list()
    return [
        *_excess_checks(survey, cells),
        *warning(
            "unsampled_gears",
            unsampled,
            f"No trip of {named(unsampled)} can be used, so its catch rate is a guess from other gears. "
            "Sample it, or leave it out with the setting gears.",
        ),
        *warning(
            "borrowed_activity",
            share > _SOME_BORROWED,
            f"{share:.0%} of the catch lies in cells with no count of activity, which is borrowed.",
        ),
        *warning(
            "one_day",
            lone,
            f"The trips or the activity of {named(lone)} are of a single day, so the intervals lack the "
            "difference between days and are too narrow.",
        ),
        *warning(
            "precision",
            vague,
            f"In {year_spans(vague)} the CV is over {_HIGH_CV:g}, or no sampled trip caught the stock. "
            "More days help more than more trips a day.",
        ),
    ]


def _excess_checks(survey: Survey, cells: pl.DataFrame) -> list[Check]:
    """A sample cannot hold more days than the fleet had."""
    key = ["year", "gear"]
    sampled = survey.trips.group_by(key).agg(pl.col("days").sum())
    over = sampled.join(cells.group_by(key).agg(pl.col("boat_days").sum()), key).filter(
        pl.col("days") > _LARGE_RATIO * pl.col("boat_days")
    )
    gears = shortlist(sorted({survey.names[gear] for gear in over["gear"]}))
    message = (
        f"In {year_spans(over['year'])} the sampled trips of {gears} have more days than all its boats could "
        "fish. Correct the fleet table. If the effort is not in days, set effort_per_day or trip_days."
    )
    return [Check(name="effort_exceeds_fleet", verdict="fail", message=message)] if over.height else []


def loaded_totals_t(data: StockData) -> dict[int, float]:
    """Empty if they overlap in a way that the methods which take them refuse."""
    try:
        return counting(data, CatchSettings()).totals_t
    except IlishError:
        return {}


def loaded_checks(loaded_t: dict[int, float], whole: pl.DataFrame) -> list[Check]:
    pairs = {year: (own, loaded_t[year]) for year, own in whole["year", "catch_t"].rows() if year in loaded_t}
    if not pairs:
        return []
    far = {year: pair for year, pair in pairs.items() if max(pair) > _LARGE_RATIO * min(pair)}
    message = f"The catch that is loaded for {year_spans(pairs)} comes before this estimate."
    if not far:
        return [Check(name="loaded_totals", verdict="pass", message=f"{message} The two are within 25%.")]
    examples = (
        f"{figure(own)} t against {figure(given)} t loaded in {year}" for year, (own, given) in far.items()
    )
    message += (
        f" They differ by over 25% in {year_spans(far)}: {shortlist(examples, 3)}. Check that both cover the "
        "same fleets and calendar years, and that effort is in days."
    )
    return [Check(name="loaded_totals", verdict="warn", message=message)]
