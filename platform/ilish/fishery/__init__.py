"""A stock's annual catch, trips, hauls and abundance indices, put together once for every method."""

from ilish.fishery._catch import AnnualCatch, annual_catch
from ilish.fishery._events import TRIP_KEY, Events, species_of
from ilish.fishery._indices import index_rows, indices
from ilish.fishery._settings import CATCH_TABLES, CatchSettings, YearSettings
from ilish.fishery._years import figure, year_spans

__all__ = [
    "CATCH_TABLES",
    "TRIP_KEY",
    "AnnualCatch",
    "CatchSettings",
    "Events",
    "YearSettings",
    "annual_catch",
    "figure",
    "index_rows",
    "indices",
    "species_of",
    "year_spans",
]
