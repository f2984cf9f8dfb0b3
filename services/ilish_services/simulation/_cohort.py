"""One recruit's life, month by month, and the steady state that follows from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ilish_services.simulation._life import Floats, Life

MONTH = 1 / 12
_LINF_SCORES = np.linspace(-3, 3, 19)
LINF_STEP_SD = float(_LINF_SCORES[1] - _LINF_SCORES[0])
_LIFETIMES = 8  # ages run to 8/M, which 0.03% of unfished recruits reach
_MOST_F_M = 30


def length_at_age_cm(linf_cm: Floats, growth_k: float, age: Floats) -> Floats:
    return -linf_cm * np.expm1(-growth_k * age)


def mean_alive(z: Floats) -> Floats:
    """The mean, over a month, of the share left of those that began it. `z` is per year."""
    return -np.expm1(-z * MONTH) / (z * MONTH)


@dataclass(frozen=True)
class Cohort:
    """Mid-month values shaped (months of age, growth types). A fish keeps its type's Linf for life."""

    life: Life
    type_linf_cm: Floats
    type_shares: Floats
    length_cm: Floats
    weight_t: Floats
    spawning_t: Floats

    @classmethod
    def of(cls, life: Life) -> Self:
        type_linf_cm = life.linf_cm * (1 + life.linf_cv * _LINF_SCORES)
        density = np.exp(-(_LINF_SCORES**2) / 2)
        ages = np.arange(MONTH / 2, _LIFETIMES / life.m, MONTH)
        length_cm = length_at_age_cm(type_linf_cm, life.growth_k, ages[:, None])
        weight_t = life.lw_a * length_cm**life.lw_b / 1e6
        mature = 1 / (1 + 19 ** ((life.l50_cm - length_cm) / (life.l95_cm - life.l50_cm)))
        return cls(life, type_linf_cm, density / density.sum(), length_cm, weight_t, weight_t * mature)

    @cached_property
    def m(self) -> Floats:
        return self.life.m_at(self.length_cm)

    @cached_property
    def by_length(self) -> NDArray[np.intp]:
        """The flat indices of the cells, from the shortest fish to the longest."""
        return np.argsort(self.length_cm, axis=None, kind="stable")

    @cached_property
    def unfished_spawning_t(self) -> float:
        return float(np.vdot(self.fish_years(0.0), self.spawning_t))

    def survivors(self, z: Floats) -> Floats:
        """The share of recruits that begin each month of age."""
        return self.type_shares * np.exp(-(np.cumsum(z, axis=0) - z) * MONTH)

    def fish_years(self, f: Floats | float) -> Floats:
        """The years that one recruit can expect to live at each age and type."""
        z = self.m + f
        return self.survivors(z) * mean_alive(z) * MONTH


class Steady(NamedTuple):
    """`recruits` is a share of the unfished number, and tonnes are for each unfished recruit a year."""

    spr: float
    recruits: float
    catch_t: float
    biomass_t: float

    @property
    def depletion(self) -> float:
        """Spawning biomass as a share of the unfished."""
        return self.recruits * self.spr


class Equilibrium:
    """Steady states under multiples of one pattern of F. Biomass is weighted by that pattern."""

    def __init__(self, cohort: Cohort, pattern: Floats) -> None:
        self._cohort = cohort
        self._pattern = pattern

    def at(self, f: float) -> Steady:
        cohort = self._cohort
        fish_years = cohort.fish_years(f * self._pattern)
        spr = float(np.vdot(fish_years, cohort.spawning_t)) / cohort.unfished_spawning_t
        recruits = cohort.life.steady_recruits(spr)
        biomass_t = recruits * float(np.vdot(fish_years, self._pattern * cohort.weight_t))
        return Steady(spr, recruits, f * biomass_t, biomass_t)

    def f_at_spr(self, spr: float) -> float:
        low, high = 0.0, _MOST_F_M * self._cohort.life.m
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (middle, high) if self.at(middle).spr > spr else (low, middle)
        return high

    def f_msy(self) -> float:
        """Narrows a grid around its best point: a search by slope stalls where the stock has collapsed."""
        low, high = self._cohort.life.m / 20, _MOST_F_M * self._cohort.life.m
        for _ in range(5):
            grid = np.geomspace(low, high, 9)
            best = int(np.argmax([self.at(f).catch_t for f in grid]))
            low, high = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
        return float(grid[best])
