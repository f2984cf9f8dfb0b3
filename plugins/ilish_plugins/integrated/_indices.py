"""The indices to fit, and the biomass that each follows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ilish import Check, Floats, IlishError, StockData, shortlist
from ilish.fishery import AnnualCatch, indices
from ilish.fishery._names import words_of
from ilish.production import usable_indices
from ilish_plugins.integrated._gears import Gear
from ilish_plugins.integrated._history import History
from ilish_plugins.integrated._layout import Whole

LEAST_VALUES = 3
_MOST = 8
_UNSTATED_CV = 0.2
_HALF_LIFE_YEARS = 20  # of a value's worth, when indices are chosen


@dataclass(frozen=True)
class Index:
    """`gear` is a place among the gears, or None for the biomass that the whole fishery meets."""

    name: str
    years: Whole
    values: Floats
    cv: Floats
    gear: int | None

    def until(self, year: int) -> "Index":
        kept = self.years <= year
        return replace(self, years=self.years[kept], values=self.values[kept], cv=self.cv[kept])


def indices_of(
    data: StockData, history: History, gears: Sequence[Gear], names: Sequence[str] | None
) -> tuple[list[Index], list[Check]]:
    if names == [] or (names is None and indices(data).is_empty()):
        return [], []
    try:
        usable, checks = usable_indices(data, AnnualCatch(history.years, history.catch_t), names)
    except IlishError as error:
        if names:
            raise
        return [], [Check(name="index_data", verdict="warn", message=f"No index is used. {error}")]
    found = [
        Index(
            one.name,
            one.years,
            one.values,
            np.nan_to_num(one.log_sd, nan=_UNSTATED_CV),
            _gear(one.name, gears),
        )
        for one in usable
    ]
    found.sort(key=lambda one: -np.sum(0.5 ** ((history.years[-1] - one.years) / _HALF_LIFE_YEARS)))
    kept = [one for one in found if one.years.size >= LEAST_VALUES][: None if names else _MOST]
    if unused := sorted({one.name for one in found} - {one.name for one in kept}):
        message = (
            f"These indices are left out, as shorter than {LEAST_VALUES} years or beyond the {_MOST} with "
            f"most recent values: {shortlist(unused, 20)}."
        )
        checks.append(Check(name="indices_left_out", verdict="pass", message=message))
    return kept, checks


def _gear(name: str, gears: Sequence[Gear]) -> int | None:
    """The gear whose name is the longest within the index's."""
    named = [
        (len(member), place)
        for place, gear in enumerate(gears)
        for member in gear.members
        if words_of(member) in words_of(name)
    ]
    return max(named)[1] if named else None
