"""A population's rates at age, averaged over the lengths that fish of each age have."""

import math
from collections.abc import Mapping

import numpy as np

from ilish._contract.result import Floats
from ilish.biology.formulas import ogive, weight_g
from ilish.biology.growth import length_at_age_cm
from ilish.operating._fishery import Gearing
from ilish.operating._population import USUAL_GROWTH_K, Population, normal_scores

_GROWTH_SCORES, _WITHIN_STEP = 7, np.array([0.25, 0.75])
_SMALLEST_OF_L50 = 0.3  # M stops rising below this length
_LEAST_SELECTED = 1e-6
_SORTING_SPREAD = 1.1  # the length at which 95% are kept, over the size limit


class Schedules:
    """Arrays at length are shaped (draws, ages, lengths), and those at age (draws, ages)."""

    def __init__(self, population: Population) -> None:
        self.population = population
        own = {name: values[:, None, None] for name, values in population.stock.items()}
        growth_k = own.get("growth_k", np.full((1, 1, 1), USUAL_GROWTH_K))
        m = own["m_k"] * growth_k
        self.usual_m, usual_k = float(np.median(m)), float(np.median(growth_k))
        self.steps = min(12, math.ceil(max(self.usual_m / 0.2, usual_k / 0.13)))
        ages = min(128, 8 * math.ceil(self.steps * min(4.5 / self.usual_m, 3.0 / usual_k) / 8))
        scores = normal_scores(_GROWTH_SCORES)
        age_years = (np.arange(ages)[:, None] + np.repeat(_WITHIN_STEP, len(scores))) / self.steps
        spread = np.maximum(1 + own["growth_cv"] * np.tile(scores / scores.std(), len(_WITHIN_STEP)), 0.05)
        self.length_cm = length_at_age_cm(age_years, own["linf_cm"] * spread, growth_k)
        self.weight = weight_g(self.length_cm / own["linf_cm"], 1.0, own["lw_b"])
        smallness = np.maximum(self.length_cm / own["l50_cm"], _SMALLEST_OF_L50)
        self.m: Floats = np.mean(m * smallness ** -own["m_slope"], axis=-1)
        self.spawning: Floats = np.mean(
            self.weight * ogive(self.length_cm, own["l50_cm"], own["l95_cm"]), axis=-1
        )
        self._f = population.by_gear["f_k"] * growth_k[:, 0]
        self._by_mesh: dict[tuple[int, float], Floats] = {}

    def gear_f(self, gear: int, mesh: float) -> Floats:
        """At length. A mesh moves the curve's centre and widths alike."""
        if (gear, mesh) not in self._by_mesh:
            own = {name: values[:, gear, None, None] for name, values in self.population.by_gear.items()}
            past_cm = self.length_cm / mesh - own["centre_cm"]
            normal = np.exp(-own["rate"] * np.minimum(past_cm, 0) ** 2)
            rise = np.where(own["normal"], normal, 0.5 + 0.5 * np.tanh(own["rate"] * past_cm / 2))
            fall = 1 - own["dome"] * (1 - np.exp(-own["right_rate"] * np.maximum(past_cm, 0) ** 2))
            self._by_mesh[gear, mesh] = self._f[:, gear, None, None] * (rise * fall + _LEAST_SELECTED)
        return self._by_mesh[gear, mesh]

    def fishing(self, gearing: Gearing) -> tuple[Floats, Floats]:
        """The rates at length at which fish are killed, and landed."""
        met = np.zeros_like(self.length_cm)
        for gear, name in enumerate(self.population.gears):
            met += _multiple(gearing.effort, name) * self.gear_f(gear, _multiple(gearing.mesh, name))
        if (limit_cm := gearing.minimum_size_cm) is None:
            return met, met
        kept = ogive(self.length_cm, limit_cm, _SORTING_SPREAD * limit_cm)
        return met * (kept + gearing.discard_mortality * (1 - kept)), met * kept


def _multiple(multiples: Mapping[str | None, float], gear: str | None) -> float:
    return multiples.get(gear, multiples.get(None, 1.0))
