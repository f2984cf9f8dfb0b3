"""Other ways to read a table, which a method may name among its `tables`."""

from collections.abc import Mapping

import polars as pl

TRIPS = "trips"  # the logbook, of those gears alone that ever took the stock or a group that holds it
BY_MONTH = "catch_by_month"  # the catches that were loaded by month
LOGGED_GEARS = "logged_gears"  # a column `gear`: one that `trips` lacks took none, if it is here

VIEWS: Mapping[str, str] = {
    TRIPS: "logbook",
    BY_MONTH: "catch",
    LOGGED_GEARS: "logbook",
}  # the table behind each
MONTHLY = pl.Schema(
    {"stock": pl.String, "year": pl.Int32, "month": pl.Int32, "catch_t": pl.Float64, "fleet": pl.String}
)


def held_as(name: str) -> str:
    """The name under which a fit holds the rows. Trips are a logbook, so its guards apply to them."""
    return VIEWS[name] if name == TRIPS else name
