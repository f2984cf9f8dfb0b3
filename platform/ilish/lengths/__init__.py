"""What every length method does to a stock's samples before it fits them. Only numpy and polars are used."""

from ilish.lengths._counts import AMPLE_FISH, looks_raised, raised_checks, sample_size_check, weight_of
from ilish.lengths._doubts import (
    MISPLACED_FAIL,
    MISPLACED_WARN,
    MOST_DRAWS,
    SOME_DRAWS,
    collapse_checks,
    gear_position_check,
    misplaced_fish,
    short_life_checks,
    size_range_check,
)
from ilish.lengths._gears import (
    by_gear,
    fishery_rows,
    pooling_checks,
    survey_checks,
    survey_flags,
)
from ilish.lengths._grid import Grid, even_grid
from ilish.lengths._life import with_life_history, withheld_checks
from ilish.lengths._selection import Samples, select, span_checks
from ilish.lengths._settings import CountSettings, LengthSettings
from ilish.lengths._shapes import likely_domed

__all__ = [
    "AMPLE_FISH",
    "MISPLACED_FAIL",
    "MISPLACED_WARN",
    "MOST_DRAWS",
    "SOME_DRAWS",
    "CountSettings",
    "Grid",
    "LengthSettings",
    "Samples",
    "by_gear",
    "collapse_checks",
    "even_grid",
    "fishery_rows",
    "gear_position_check",
    "likely_domed",
    "looks_raised",
    "misplaced_fish",
    "pooling_checks",
    "raised_checks",
    "sample_size_check",
    "select",
    "short_life_checks",
    "size_range_check",
    "span_checks",
    "survey_checks",
    "survey_flags",
    "weight_of",
    "with_life_history",
    "withheld_checks",
]
