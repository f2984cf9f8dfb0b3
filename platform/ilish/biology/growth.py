"""Von Bertalanffy growth: L(t) = Linf (1 - exp(-K (t - t0)))."""

import numpy as np
from numpy.typing import ArrayLike

from ilish._contract.result import Floats

__all__ = ["age_at_length", "crossing_time_k", "length_at_age_cm", "seasonal_age"]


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


def seasonal_age(time: Floats, birth: float, amplitude: float, t_summer: float) -> Floats:
    """The age that gives the same length without seasons: t - b + S(t) - S(b). Times are in years.

    S(t) = C sin(2 pi (t - ts)) / (2 pi), so growth is fastest at `t_summer`.
    """
    swing = np.sin(2 * np.pi * (time - t_summer)) - np.sin(2 * np.pi * (birth - t_summer))
    return np.asarray(time - birth + amplitude * swing / (2 * np.pi), dtype=np.float64)
