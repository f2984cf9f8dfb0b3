"""Sets the trips and the counts of activity in the fleet's cells. A cell is an area, gear and month."""

from dataclasses import dataclass

import polars as pl

from ilish import Check, IlishError, StockData, shortlist, suggest
from ilish._contract.views import LOGGED_GEARS
from ilish.fishery import species_of, year_spans
from ilish_plugins.raising._settings import RaisingSettings
from ilish_plugins.raising._trips import folded, overlap_checks, sampled_trips, usable

CELL = ("gear", "area", "year", "month")
_MOST_OUTSIDE = 0.25  # of a year's sampled weight


@dataclass(frozen=True)
class Survey:
    """Areas and gears are in lower case throughout, and `names` gives each gear as the fleet table spells it.

    `fleet` has every cell's `boat_days`, and `cells` numbers those that have any. Rows of `trips` and
    `activity` have their `cell`.
    """

    fleet: pl.DataFrame
    cells: pl.DataFrame
    trips: pl.DataFrame
    activity: pl.DataFrame
    species: tuple[str, ...]
    names: dict[str, str]
    idle_gears: set[str]  # they were sampled, and never took the stock
    years: list[int]  # those to report
    overflowing: list[int]  # years in which much of the sampled catch lies outside the fleet table
    checks: list[Check]


def gather(data: StockData, settings: RaisingSettings) -> Survey:
    """Raises IlishError, saying what to load or correct."""
    _require(data, settings)
    species = species_of(data, "logbook", settings.species)
    fleet, names = _fleet(data.table("fleet"), settings)
    sampled, checks = sampled_trips(data, species, settings)
    is_open = pl.col("boat_days") > 0
    cells = fleet.filter(is_open | ~is_open.any().over("year")).with_row_index("cell")  # a closed year is 0
    placed = _placed(sampled, cells, settings)
    if (inside := placed.filter(pl.col("cell").is_not_null())).is_empty():
        raise IlishError(
            "No trip lies in an area, gear and month for which the fleet table has boats and fishing days. "
            + _why_outside(placed, fleet)
        )
    trips, unsorted, trip_checks = usable(inside)
    overflowing, outside_checks = _outside(placed, fleet)
    first, last = trips["year"].sort()[[0, -1]]
    years = sorted(set(fleet["year"].unique()).intersection(range(first, last + 1)).difference(unsorted))
    logged = data.table(LOGGED_GEARS).select(folded("gear"))["gear"]
    return Survey(
        fleet,
        cells,
        trips,
        _activity(data.table("activity"), cells, settings),
        species,
        names,
        set(logged).difference(placed["gear"].unique()),
        years,
        overflowing,
        [*trip_checks, *checks, *outside_checks, *overlap_checks(trips)],
    )


def _require(data: StockData, settings: RaisingSettings) -> None:
    if data.table("fleet").is_empty():
        raise IlishError(
            "No fleet table is loaded. To raise sampled trips, load the boats and fishing days of each area, "
            "gear and month."
        )
    if data.table("activity").is_empty() and settings.activity is None:
        raise IlishError(
            "No activity table is loaded. Load the boats seen and the boats out on sampled days, or set "
            "activity = 1 if fishing_days are the days that a boat really fishes."
        )


def _fleet(rows: pl.DataFrame, settings: RaisingSettings) -> tuple[pl.DataFrame, dict[str, str]]:
    names = dict(rows.select(folded("gear"), name="gear").unique().sort("name", descending=True).rows())
    for gear in (*(settings.gears or ()), *settings.effort_per_day):
        if gear.strip().lower() not in names:
            raise IlishError(f"The fleet table has no gear '{gear}'. {suggest(gear, names.values())}")
    years = [year for year in rows["year"].unique() if settings.covers(year)]
    rows = _of_chosen_gears(rows.filter(pl.col("year").is_in(years)), settings)
    if rows.select(pl.struct(*CELL, "site").is_duplicated().any()).item():
        raise IlishError(
            "The fleet table has a month twice, under names that differ only in case. Undo one of the loads."
        )
    boat_days = (pl.col("boats") * pl.col("fishing_days")).sum()
    return rows.group_by(CELL).agg(boat_days=boat_days).sort(CELL), names


def _of_chosen_gears(rows: pl.DataFrame, settings: RaisingSettings) -> pl.DataFrame:
    rows = rows.with_columns(folded("gear"), folded("area"))
    chosen = [gear.strip().lower() for gear in settings.gears or ()]
    return rows.filter(pl.col("gear").is_in(chosen).fill_null(True)) if chosen else rows


def _placed(rows: pl.DataFrame, cells: pl.DataFrame, settings: RaisingSettings) -> pl.DataFrame:
    """With each row's `cell`, or null. A blank gear or area is the fleet's, if that has only one."""
    rows, cells = _of_chosen_gears(rows, settings), cells.filter(pl.col("boat_days") > 0)
    if cells["gear"].n_unique() == 1 and not settings.gears:
        rows = rows.with_columns(pl.col("gear").fill_null(cells["gear"][0]))
    lone = dict(cells.select("gear", "area").unique().filter(pl.col("gear").is_unique()).rows())
    area = pl.col("gear").replace_strict(lone, default=None, return_dtype=pl.String)
    return rows.with_columns(pl.col("area").fill_null(area)).join(
        cells.select("cell", *CELL), CELL, "left", maintain_order="left"
    )


def _activity(rows: pl.DataFrame, cells: pl.DataFrame, settings: RaisingSettings) -> pl.DataFrame:
    dated = rows.with_columns(year=pl.col("date").dt.year(), month=pl.col("date").dt.month().cast(pl.Int32))
    placed = _placed(dated, cells, settings).filter(pl.col("cell").is_not_null(), pl.col("boats_seen") > 0)
    if placed.is_empty() and settings.activity is None:
        raise IlishError(
            "No row of the activity table counts boats in an area, gear and month of the fleet table. "
            "Name them alike in both, or set activity."
        )
    return placed


def _outside(placed: pl.DataFrame, fleet: pl.DataFrame) -> tuple[list[int], list[Check]]:
    """Trips in years that the fleet table has, but in cells that it lacks or calls closed."""
    is_outside = pl.col("cell").is_null()
    if (outside := placed.filter(is_outside)).is_empty():
        return [], []
    shares = placed.group_by("year").agg(share=pl.col("kg").filter(is_outside).sum() / pl.col("kg").sum())
    is_counted = pl.col("year").is_in(fleet["year"].unique().implode())
    years = sorted(shares.filter(is_counted, pl.col("share").fill_nan(0) > _MOST_OUTSIDE)["year"])
    message = f"{outside.height:,} trips are not raised. {_why_outside(outside, fleet)}"
    if years:
        message += (
            f" They hold over {_MOST_OUTSIDE:.0%} of the sampled catch of {year_spans(years)}, so no other "
            "method takes those years. Complete the fleet table, or set gears to raise a part of the fishery."
        )
    return years, [Check(name="outside_fleet", verdict="warn", message=message)]


def _why_outside(trips: pl.DataFrame, fleet: pl.DataFrame) -> str:
    """Each trip under the first reason that fits it."""
    sentences, known = [], trips.drop_nulls(CELL)
    if blank := trips.height - known.height:
        sentences.append(f"{blank:,} have no date, gear or area.")
    for key, pattern in (
        (["year"], "{}"),
        (["gear"], "the gear {}"),
        (["gear", "area"], "{} in {}"),
        (list(CELL), "{} in {} for {}-{:02d}"),
    ):
        if absent := known.join(fleet, key, "anti").select(key).unique().sort(key).rows():
            what = (pattern.format(*row) for row in absent)
            listed = year_spans(row[0] for row in absent) if key == ["year"] else shortlist(what, 4)
            sentences.append(f"The fleet table lacks {listed}.")
        known = known.join(fleet, key, "semi")
    if known.height:
        sentences.append(f"{known.height:,} lie in months for which it gives no boats or no fishing days.")
    return " ".join(sentences)
