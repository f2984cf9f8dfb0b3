"""Draws a true life history, and the luck of recruitment."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ilish_services.simulation._life import Floats, Life
from ilish_services.simulation.hard._design import Fault

_M_RANGE = (0.08, 2.5)


@dataclass(frozen=True)
class Wander:
    """A first-order autoregression, whose values have this sd in the long run."""

    sd: float
    correlation: float

    def draw(self, years: int, rng: np.random.Generator, after: float | None = None) -> Floats:
        values, last = np.empty(years), rng.normal(0, self.sd) if after is None else after
        for year, shock in enumerate(rng.normal(0, self.sd * np.sqrt(1 - self.correlation**2), years)):
            values[year] = last = self.correlation * last + shock
        return values

    def factor(self, value: float) -> float:
        """The multiplier that a value stands for. Its mean is 1."""
        return float(np.exp(value - self.sd**2 / 2))


def draw_recruit_noise(faults: Collection[Fault], rng: np.random.Generator) -> Wander:
    if "autocorrelated" in faults:
        return Wander(rng.uniform(0.35, 0.7), rng.uniform(0.3, 0.75))
    return Wander(rng.uniform(0.2, 0.5), 0.0)


def draw_biology(faults: Collection[Fault], rng: np.random.Generator) -> Life:
    """From a sardine's life to a grouper's. Large fish grow slowly, and fish with a low M/K mature late."""
    while True:
        linf_cm = float(np.exp(rng.uniform(np.log(15), np.log(150))))
        growth_k = 0.55 * (linf_cm / 30) ** -0.65 * rng.lognormal(0, 0.5)
        m_k = rng.lognormal(np.log(1.6), 0.28)
        if _M_RANGE[0] <= m_k * growth_k <= _M_RANGE[1]:
            break
    l50_cm = linf_cm * float(np.clip(0.9 * 3 / (3 + m_k) * rng.lognormal(0, 0.1), 0.4, 0.8))
    lw_b = rng.normal(3, 0.1)
    ricker = "ricker" in faults
    return Life(
        linf_cm=linf_cm,
        linf_cv=rng.uniform(0.06, 0.13),
        growth_k=growth_k,
        m=m_k * growth_k,
        l50_cm=l50_cm,
        l95_cm=l50_cm * rng.uniform(1.08, 1.25),
        lw_a=rng.lognormal(np.log(0.011), 0.3) * l50_cm ** (3 - lw_b),
        lw_b=lw_b,
        # Above 0.99 a Ricker stock with a short life would cycle with no fishing and no noise.
        steepness=rng.uniform(0.7, 0.98) if ricker else 0.55 + 0.42 * rng.beta(2.2, 1.8),
        peak_month=int(rng.integers(12)),
        season_sharpness=rng.uniform(1.5, 6) if "seasonal" in faults else 0.0,
        m_exponent=rng.uniform(0.5, 1.0) if "m_by_length" in faults else 0.0,
        ricker=ricker,
    )
