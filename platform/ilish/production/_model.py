"""A state-space production model, described in full and apart from how it is fitted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ilish._contract.result import Floats
from ilish.biology.production import bmsy_k, f_msy, pella_tomlinson, weakened_schaefer, weakening
from ilish.production._priors import Catchability, Lognormal, Noise, StatusPrior


@dataclass(frozen=True)
class Index:
    """Positive values in rising years. `log_sd` is the part of each one's error that is known."""

    name: str
    years: NDArray[np.int64]
    values: Floats
    log_sd: Floats

    def until(self, year: int) -> Self:
        kept = self.years <= year
        return replace(self, years=self.years[kept], values=self.values[kept], log_sd=self.log_sd[kept])


@dataclass(frozen=True)
class Curve:
    """Pella and Tomlinson's curve of shape `m`, or Schaefer's that `weakens` in a depleted stock."""

    m: float
    weakens: bool = False

    @property
    def bmsy_k(self) -> float:
        return bmsy_k(self.m)

    def surplus(self, b_k: Floats, r: Floats | float) -> Floats:
        return weakened_schaefer(b_k, r) if self.weakens else pella_tomlinson(b_k, r, self.m)

    def harvest_limit(self, b_k: Floats, r: Floats) -> Floats:
        """Fmsy at this biomass, as a share of it."""
        return f_msy(r, self.m) * (weakening(b_k) if self.weakens else 1.0)

    def predicted(self, b_k: Floats, r: Floats, removal_k: Floats, floor: float) -> Floats:
        """The median of next year's B/k."""
        return np.maximum(b_k + self.surplus(b_k, r) - removal_k, floor)


@dataclass(frozen=True)
class Bounds:
    """Soft bounds on B/k. Each takes a multiple of d² from the log density, at a log distance d beyond it.

    The multiple is `stiffness` for `low` and `high`, 50 for `ranges` and 500 for `most_harvest`.
    """

    floor: float  # of the predicted median, and not soft
    low: float
    high: float
    stiffness: float
    first_year_free: bool = False
    ranges: Mapping[int, tuple[float, float]] = field(default_factory=dict)  # by year
    most_harvest: float = math.inf  # the catch over the biomass


@dataclass(frozen=True)
class StateSpace:
    """Biomass follows the curve with lognormal process error, and indices observe it (Meyer and Millar 1999).

    `psi` is the median of the first year's B/k. A number for `sigma` fixes the process error, and no `tau`
    leaves the indices with their known error alone.
    """

    years: NDArray[np.int64]
    removal_t: Floats
    indices: tuple[Index, ...]
    curve: Curve
    bounds: Bounds
    r: Lognormal
    k: Lognormal
    psi: Lognormal
    q: Catchability
    sigma: Noise | float
    tau: Noise | None
    catch_log_sd: float = 0.0
    status_priors: tuple[StatusPrior, ...] = ()

    @property
    def last_index_year(self) -> int:
        return max(int(index.years[-1]) for index in self.indices)

    def columns(self, years: NDArray[np.int64]) -> NDArray[np.int64]:
        return years - int(self.years[0])

    def with_indices_until(self, year: int) -> Self:
        """Every catch and prior stays. An index with no value left goes."""
        shortened = (index.until(year) for index in self.indices)
        return replace(self, indices=tuple(index for index in shortened if index.years.size))
