"""The sampled trips, each as one row with its days and its catch of the stock."""

from collections.abc import Sequence

import polars as pl

from ilish import Check, IlishError, StockData, shortlist
from ilish._contract.confidential import vessel_name
from ilish.fishery import TRIP_KEY, Events, year_spans
from ilish_plugins.raising._settings import RaisingSettings

_MOST_UNKNOWN = 0.1  # of the trips that may have caught the stock
_MOST_OVERLAPS = 0.5  # of the trips that follow another by the same vessel
_FEWEST_FOLLOWING = 20


def folded(name: str) -> pl.Expr:
    """Case and outer spaces make no other area or gear."""
    return pl.col(name).str.strip_chars().str.to_lowercase()


def sampled_trips(
    data: StockData, species: Sequence[str], settings: RaisingSettings
) -> tuple[pl.DataFrame, list[Check]]:
    """Rows of trip, date, year, month, vessel, gear, area, days and kg. An unknown kg is null."""
    events = Events(data.table("logbook"), TRIP_KEY)
    per_day = {gear.strip().lower(): effort for gear, effort in settings.effort_per_day.items()}
    days = pl.col("effort") / folded("gear").replace_strict(per_day, default=1.0, return_dtype=pl.Float64)
    trips = pl.DataFrame([events.column(name) for name in (*TRIP_KEY, "gear", "area", "effort")]).select(
        "trip",
        "date",
        year=pl.col("date").dt.year(),
        month=pl.col("date").dt.month().cast(pl.Int32),
        vessel=vessel_name(pl.col("vessel")),
        gear=pl.col("gear"),
        area=pl.col("area"),
        days=days if settings.trip_days is None else pl.lit(settings.trip_days),
        kg=pl.Series(events.catch_kg(species), nan_to_null=True),
    )
    years = [year for year in trips["year"].drop_nulls().unique() if settings.covers(year)]
    return trips.filter(pl.col("year").is_in(years).fill_null(True)), events.overlap_checks(species, "trips")


def usable(trips: pl.DataFrame) -> tuple[pl.DataFrame, list[int], list[Check]]:
    """The trips that give a catch rate, and the years in which too many were not sorted by species.

    An unsorted trip caught the group, so leaving it out lowers the mean. A few do so by little.
    """
    is_unknown = pl.col("kg").is_null()
    shares = trips.group_by("year").agg(share=is_unknown.sum() / (is_unknown | (pl.col("kg") > 0)).sum())
    unsorted = sorted(shares.filter(pl.col("share").fill_nan(0) > _MOST_UNKNOWN)["year"])
    reason = (
        f"In {year_spans(unsorted)} the stock's catch is unknown for over {_MOST_UNKNOWN:.0%} of the trips "
        "that may have taken it: they logged only its group, or no weight."
    )
    if not (rest := trips.filter(~pl.col("year").is_in(unsorted))).select(pl.col("kg").gt(0).any()).item():
        if unsorted:
            raise IlishError(f"{reason} Raise the group. `apportion` then splits it among its species.")
        raise IlishError("No trip within the fleet table caught the stock. Check its name, gears and years.")
    has_days = (pl.col("days") > 0).fill_null(False)
    if (kept := rest.filter(has_days, ~is_unknown)).is_empty():
        raise IlishError("No trip has an effort above zero. Load each trip's days, or set trip_days.")
    sentences = [f"{reason} Those years are left to `apportion`."] if unsorted else []
    if count := rest.filter(~has_days).height:
        sentences.append(f"{count:,} trips have no effort above zero, and are left out. trip_days uses them.")
    if count := rest.filter(has_days, is_unknown).height:
        sentences.append(
            f"{count:,} trips with an unknown catch of the stock are left out, and are not zeros."
        )
    used = f"{kept.height:,} trips are used, with those that caught none of the stock."
    check = Check(name="trips", verdict="warn" if sentences else "pass", message=" ".join([used, *sentences]))
    return kept, unsorted, [check]


def overlap_checks(trips: pl.DataFrame) -> list[Check]:
    """Hours or traps that were read as days show as trips that began before the vessel's last one ended."""
    following = (
        trips.select("vessel", "date", "gear", "days")
        .drop_nulls()
        .sort("vessel", "date")
        .with_columns(gap=pl.col("date").diff().dt.total_days())
        .filter(pl.col("vessel") == pl.col("vessel").shift())
    )
    gears = following.group_by("gear").agg(count=pl.len(), share=(pl.col("days") > pl.col("gap") + 1).mean())
    odd = gears.filter(pl.col("count") >= _FEWEST_FOLLOWING, pl.col("share") > _MOST_OVERLAPS)["gear"]
    message = (
        f"Most trips of {shortlist(sorted(odd))} last longer than the time since the vessel last landed, so "
        "their effort seems not to be in days. Set effort_per_day or trip_days."
    )
    return [Check(name="effort_unit", verdict="warn", message=message, lowers_grade=True)] if len(odd) else []
