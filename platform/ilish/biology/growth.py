"""Von Bertalanffy growth: L(t) = Linf (1 - exp(-K (t - t0)))."""

import numpy as np
from numpy.typing import ArrayLike

from ilish._result import Floats

__all__ = ["age_at_length", "crossing_time_k", "length_at_age_cm"]


def crossing_time_k(linf_cm: Floats, from_cm: Floats, to_cm: Floats) -> Floats:
    """K times the years that a fish takes to grow between two lengths. Infinite if it never arrives."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(linf_cm > to_cm, np.log((linf_cm - from_cm) / (linf_cm - to_cm)), np.inf)


def length_at_age_cm(age: ArrayLike, linf_cm: ArrayLike, growth_k: ArrayLike) -> Floats:
    """The length at an age counted from t0."""
    return np.asarray(np.multiply(linf_cm, -np.expm1(-np.multiply(growth_k, age))), dtype=np.float64)


def age_at_length(length_cm: ArrayLike, linf_cm: ArrayLike, growth_k: ArrayLike) -> Floats:
    """Years from t0 to a length: -ln(1 - L / Linf) / K. Infinite from Linf on."""
    length, linf = np.asarray(length_cm, dtype=np.float64), np.asarray(linf_cm, dtype=np.float64)
    return np.asarray(np.divide(crossing_time_k(linf, np.zeros(()), length), growth_k), dtype=np.float64)
