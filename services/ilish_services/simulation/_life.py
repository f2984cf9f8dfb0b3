"""Draws a life history from a size and a life style. None is an estimate for the real species."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ilish_services.simulation._species import Species

Floats = NDArray[np.float64]


class _Style(NamedTuple):
    growth_k_at_30_cm: float
    m_k: float
    l50_linf: float
    lw_a: float
    steepness: float


_STYLES = {
    "forage": _Style(0.85, 1.8, 0.60, 0.008, 0.80),
    "pelagic": _Style(1.00, 1.5, 0.57, 0.011, 0.80),
    "demersal": _Style(0.65, 1.7, 0.56, 0.013, 0.80),
    "reef": _Style(0.40, 1.3, 0.55, 0.016, 0.80),
    "ribbon": _Style(0.95, 1.6, 0.55, 0.0008, 0.80),
    "eel": _Style(0.45, 1.5, 0.55, 0.0016, 0.75),
    "shark": _Style(0.45, 1.4, 0.62, 0.004, 0.60),
    "shrimp": _Style(1.05, 1.6, 0.60, 0.008, 0.80),
}


@dataclass(frozen=True)
class Life:
    """Rates are per year. A fish of L cm weighs lw_a L^lw_b grams, and has no length at age 0.

    `m` is that of an adult of average length. Steepness is recruitment at a fifth of unfished spawners.
    """

    linf_cm: float
    linf_cv: float
    growth_k: float
    m: float
    l50_cm: float
    l95_cm: float
    lw_a: float
    lw_b: float
    steepness: float
    peak_month: int  # of recruitment; January is 0
    season_sharpness: float = 1.5  # about 60% of recruits arrive in the best three months; 0 is no season
    m_exponent: float = 0.0  # M falls with length to this power
    ricker: bool = False  # else Beverton-Holt

    def m_at(self, length_cm: Floats) -> Floats:
        """Lorenzen's power law. Fry die as fast as fish of a tenth of Linf, which keeps M finite."""
        m_k = self.m / self.growth_k
        adult_cm = (self.linf_cm + m_k * self.l50_cm) / (1 + m_k)  # Beverton and Holt's mean above L50
        relative: Floats = np.maximum(length_cm, self.linf_cm / 10) / adult_cm
        return self.m * relative**-self.m_exponent

    def recruits(self, depletion: float) -> float:
        """Both recruits and spawners are shares of their unfished values."""
        h = self.steepness
        if self.ricker:
            return float(depletion * (5 * h) ** (1.25 * (1 - depletion)))
        return 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)

    def steady_recruits(self, spr: float) -> float:
        """The R that solves R = recruits(R * spr), or 0 if the stock cannot replace itself."""
        h = self.steepness
        if self.ricker:
            return max(0.0, float(1 + np.log(spr) / (1.25 * np.log(5 * h))) / spr)
        return max(0.0, (4 * h * spr - (1 - h)) / ((5 * h - 1) * spr))

    @property
    def season(self) -> Floats:
        """The share of a year's recruits that arrives in each calendar month."""
        weights = np.exp(self.season_sharpness * np.cos(2 * np.pi * (np.arange(12) - self.peak_month) / 12))
        return np.asarray(weights / weights.sum())

    @property
    def max_age(self) -> float:
        """The age that 1% of unfished recruits reach."""
        return float(np.log(100) / self.m)

    @property
    def age_maturity(self) -> float:
        return float(-np.log1p(-self.l50_cm / self.linf_cm) / self.growth_k)


def draw_life(species: Species, rng: np.random.Generator) -> Life:
    style = _STYLES[species.life_style]
    linf_cm = species.size_cm * rng.lognormal(0, 0.03)
    growth_k = style.growth_k_at_30_cm * (linf_cm / 30) ** -0.5 * rng.lognormal(0, 0.12)
    l50_cm = style.l50_linf * linf_cm * rng.lognormal(0, 0.05)
    lw_b = rng.normal(3, 0.07)
    return Life(
        linf_cm=linf_cm,
        linf_cv=rng.uniform(0.08, 0.12),
        growth_k=growth_k,
        m=style.m_k * growth_k * rng.lognormal(0, 0.1),
        l50_cm=l50_cm,
        l95_cm=l50_cm * rng.uniform(1.1, 1.2),
        lw_a=style.lw_a
        * l50_cm ** (3 - lw_b),  # the style sets the weight at maturity, whatever the exponent
        lw_b=lw_b,
        steepness=style.steepness,
        peak_month=int(rng.integers(12)),
    )
