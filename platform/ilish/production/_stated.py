"""A prior as a user states it, and the default on the first year's biomass."""

import math
from typing import Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from ilish._contract.settings import Settings
from ilish.fishery import AnnualCatch
from ilish.production._priors import Lognormal

DEVELOPED = 0.5  # the first over the largest catches, from which a fishery counts as fully developed
_YEARS = 3  # over which the first and the largest catches are averaged
_NEW_PSI, _DEVELOPED_PSI = 0.9, 0.35
_NEW_PSI_LOG_SD, _DEVELOPED_PSI_LOG_SD = 0.25, 0.5


class Prior(Settings):
    """A lognormal prior in natural units: `median` and `cv`, or `low` and `high`."""

    median: PositiveFloat | None = Field(default=None, description="the median, given with cv")
    cv: PositiveFloat | None = Field(default=None, description="the coefficient of variation")
    low: PositiveFloat | None = Field(
        default=None, description="two log sds below the median, given with high"
    )
    high: PositiveFloat | None = Field(default=None, description="two log sds above the median")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if set(self.model_dump(exclude_none=True)) not in ({"median", "cv"}, {"low", "high"}):
            raise ValueError("Give median and cv, or low and high, in the same form wherever it is set")
        if self.low and self.high and self.low >= self.high:
            raise ValueError("low must be below high")
        return self

    @property
    def lognormal(self) -> Lognormal:
        if self.median and self.cv:
            return Lognormal.from_cv(self.median, self.cv)
        assert self.low is not None
        assert self.high is not None
        return Lognormal.from_range(self.low, self.high)

    def times(self, factor: float) -> "Prior":
        """The same spread about another median."""
        given = self.model_dump(exclude_none=True)
        return Prior(**{name: value * (1.0 if name == "cv" else factor) for name, value in given.items()})


def prior_about(median: float, log_sd: float) -> Prior:
    return Prior(median=median, cv=math.sqrt(math.expm1(log_sd**2)))


def first_over_largest(catch: AnnualCatch) -> float:
    sums_t = np.convolve(catch.catch_t, np.ones(_YEARS), "valid")
    return float(sums_t[0] / sums_t.max())


def starting_state(catch: AnnualCatch) -> Prior:
    """Large first catches mean that fishing began earlier, and so a lower and less certain start."""
    median, spread = (
        float(np.interp(first_over_largest(catch), [0, DEVELOPED], ends))
        for ends in ([_NEW_PSI, _DEVELOPED_PSI], [_NEW_PSI_LOG_SD, _DEVELOPED_PSI_LOG_SD])
    )
    return prior_about(median, spread)
