"""The priors of a production model, in natural units."""

import math
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from ilish._contract.result import Floats

Z_975 = 1.959964


@dataclass(frozen=True)
class Lognormal:
    median: float
    log_sd: float

    @classmethod
    def from_cv(cls, median: float, cv: float) -> Self:
        return cls(median, math.sqrt(math.log1p(cv**2)))

    @classmethod
    def from_range(cls, low: float, high: float, sds: float = 4.0) -> Self:
        """The range spans `sds` standard deviations on the log scale."""
        return cls(math.sqrt(low * high), math.log(high / low) / sds)

    @property
    def interval(self) -> tuple[float, float]:
        """The central 95%."""
        return self.median * math.exp(-Z_975 * self.log_sd), self.median * math.exp(Z_975 * self.log_sd)

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        return self.median * np.exp(self.log_sd * rng.standard_normal(count))


@dataclass(frozen=True)
class Noise:
    """A log sd s with 1 / s² ~ Gamma(shape, rate), softly bounded at `cap`."""

    shape: float
    rate: float
    cap: float = math.inf


@dataclass(frozen=True)
class StatusPrior:
    """Outside knowledge of the stock in one year."""

    quantity: Literal["b_k", "b_bmsy", "f_fmsy"]
    year: int
    prior: Lognormal


Catchability = Lognormal | Literal["flat", "log_flat", "absolute"]
"""A prior on q: lognormal, flat on q, flat on ln q, or q = 1 for an index in tonnes."""
