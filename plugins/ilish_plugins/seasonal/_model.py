"""The seasonal production model, described in full and apart from how it is fitted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ilish import Floats
from ilish.production import Lognormal

MONTHS = 12
WHOLE_YEAR = 0  # in place of a month
_RECENT_YEARS = 3

TAU = Lognormal(0.1, 1.0)  # an index value's error, beside its cv
CATCH_NOISE = Lognormal(0.15, 0.7)  # of a step's catch about the usual pattern
WALK = Lognormal(0.2, 0.5)  # of the change in ln F from year to year
PATTERN_SD = 0.25  # of a season's share of the effort about its share of the catch, on the log scale
WAVE_SD = 0.5  # of each coefficient of a seasonal pattern, on the log scale


@dataclass(frozen=True)
class Series:
    """An index's positive values in order of time. `log_sd` is the known part of each one's error."""

    name: str
    years: NDArray[np.int64]
    months: NDArray[np.int64]
    values: Floats
    log_sd: Floats

    @property
    def by_month(self) -> bool:
        return bool(self.months[0] != WHOLE_YEAR)

    @property
    def shows_seasons(self) -> bool:
        return len(set(self.months.tolist())) > 1

    @property
    def times(self) -> Floats:
        """The middle of each value's month or year."""
        return np.add(self.years, (self.months - 0.5) / MONTHS if self.by_month else 0.5, dtype=np.float64)


@dataclass(frozen=True)
class Catches:
    """Step by step from the start of a year. They may stop within one."""

    catch_t: Floats
    usual_t: Floats  # what the seasons' usual pattern gives at the year's level, but for closures
    level_t: Floats  # by year: its catch, had it been whole and open as usual
    is_split: NDArray[np.bool_]  # its steps' catches were reported, and not only their sum
    log_sd: Floats  # of its true catch

    @property
    def shared_log_sd(self) -> Floats:
        """The error that a split year's steps share. A year that is fitted as one sum has it in that."""
        return self.log_sd * self.is_split


@dataclass(frozen=True)
class Model:
    """With `scale_is_msy` the prior `scale` is on r k / 4, and otherwise on k."""

    first_year: int
    seasons: int
    catches: Catches
    indices: tuple[Series, ...]
    r: Lognormal
    scale: Lognormal
    scale_is_msy: bool
    psi: Lognormal
    sigma: Lognormal
    seasonal_growth: bool = False
    seasonal_catchability: bool = True

    @property
    def steps(self) -> int:
        return len(self.catches.catch_t)

    @property
    def whole_steps(self) -> int:
        """Those of the years that are over."""
        return self.steps // self.seasons * self.seasons

    @cached_property
    def year_of_step(self) -> NDArray[np.int64]:
        """Counted from 0."""
        return np.arange(self.steps) // self.seasons

    @property
    def years(self) -> NDArray[np.int64]:
        return self.first_year + np.arange(self.year_of_step[-1] + 1)

    @property
    def times(self) -> Floats:
        """Of the states: the start of each step, and the end of the last."""
        return self.first_year + np.arange(self.steps + 1) / self.seasons

    @property
    def growth_waves(self) -> Floats:
        """The cosine and the sine of the year at the middle of each season, in two rows."""
        return _waves((np.arange(self.seasons) + 0.5) / self.seasons, 1).T

    @property
    def log_shares(self) -> Floats:
        """Each step's usual share of its year's effort. That of a closed step is all but 0."""
        level_t = self.catches.level_t[self.year_of_step]
        return np.log(np.maximum(self.catches.usual_t / np.where(level_t > 0, level_t, 1.0), 1e-30))

    def recent(self, by_step: Floats) -> Floats:
        """Sums by season over the latest whole years that had any fishing."""
        fished = np.unique(self.year_of_step[np.flatnonzero(self.catches.catch_t[: self.whole_steps])])
        steps = fished[-_RECENT_YEARS:, None] * self.seasons + np.arange(self.seasons)
        sums: Floats = by_step[steps].sum(axis=0)
        return sums

    def links(self, index: Series) -> Floats:
        """The weight of each state (column) in each value (row). ln B is straight between states."""
        steps_away: Floats = np.abs(index.times[:, None] - self.times).round(9) * self.seasons
        if index.by_month:
            return np.maximum(1 - steps_away, 0).round(6)
        return np.clip(self.seasons / 2 + 0.5 - steps_away, 0, 1).round(6) / self.seasons

    def terms(self, index: Series) -> Floats:
        """The weight in each value of the index's level, and then of the waves of its catchability."""
        months = len(set(index.months.tolist())) if self.seasonal_catchability else 1
        harmonics = 0 if months == 1 else 1 if months < 5 else 2
        return np.column_stack([np.ones(len(index.values)), _waves(index.times, harmonics)])


def _waves(times: Floats, harmonics: int) -> Floats:
    angles = 2 * np.pi * np.outer(times % 1, np.arange(1, harmonics + 1))
    return np.hstack([np.cos(angles), np.sin(angles)])
