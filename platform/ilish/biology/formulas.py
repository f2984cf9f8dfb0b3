"""Relations between life-history parameters, and curves over length."""

import math

import numpy as np

from ilish._result import Floats

__all__ = [
    "l50_from_linf_cm",
    "l95_from_l50_cm",
    "linf_from_largest_cm",
    "m_k_from_maturity",
    "ogive",
    "weight_g",
]


def weight_g(length_cm: Floats, lw_a: float, lw_b: float) -> Floats:
    """W = a L^b."""
    return lw_a * length_cm**lw_b


def ogive(length_cm: Floats, l50_cm: float, l95_cm: float) -> Floats:
    """The logistic curve through 50% at `l50_cm` and 95% at `l95_cm`."""
    logit = math.log(19.0) * (length_cm - l50_cm) / (l95_cm - l50_cm)
    return np.exp(-np.logaddexp(0.0, -logit))


def l50_from_linf_cm(linf_cm: float) -> float:
    """Maturity at 66% of Linf, the default of fishblicc (Medley 2025)."""
    return 0.66 * linf_cm


def l95_from_l50_cm(l50_cm: float, linf_cm: float) -> float:
    """95% maturity a twentieth of the way from L50 to Linf, the default of fishblicc (Medley 2025)."""
    return l50_cm + 0.05 * (linf_cm - l50_cm)


def m_k_from_maturity(linf_cm: float, l50_cm: float, lw_b: float) -> float:
    """M/K = b (Linf - L50) / L50: a cohort's biomass peaks as it matures (after Prince et al. 2015)."""
    return lw_b * (linf_cm - l50_cm) / l50_cm


def linf_from_largest_cm(largest_cm: float) -> float:
    """The rule of thumb that the largest fish has reached 95% of Linf."""
    return largest_cm / 0.95
