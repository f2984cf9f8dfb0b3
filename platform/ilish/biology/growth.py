"""Von Bertalanffy growth: L(t) = Linf (1 - exp(-K (t - t0)))."""

import numpy as np

from ilish._result import Floats

__all__ = ["crossing_time_k"]


def crossing_time_k(linf_cm: Floats, from_cm: Floats, to_cm: Floats) -> Floats:
    """K times the years that a fish takes to grow between two lengths. Infinite if it never arrives."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(linf_cm > to_cm, np.log((linf_cm - from_cm) / (linf_cm - to_cm)), np.inf)
