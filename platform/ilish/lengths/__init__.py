"""What every length method does to a stock's samples before it fits them. Only numpy and polars are used."""

from ilish.lengths._counts import AMPLE_FISH, looks_raised, raised_checks, sample_size_check, weight_of
from ilish.lengths._gears import by_gear, fishery_rows, likely_domed, survey_checks, survey_flags
from ilish.lengths._grid import Grid, even_grid
from ilish.lengths._selection import Samples, select
from ilish.lengths._settings import CountSettings, LengthSettings

__all__ = [
    "AMPLE_FISH",
    "CountSettings",
    "Grid",
    "LengthSettings",
    "Samples",
    "by_gear",
    "even_grid",
    "fishery_rows",
    "likely_domed",
    "looks_raised",
    "raised_checks",
    "sample_size_check",
    "select",
    "survey_checks",
    "survey_flags",
    "weight_of",
]
