"""Surplus production in a year, as a share of the unfished biomass k, and its reference points.

The curves take numbers or arrays and call nothing of ours, so a kernel can use `inline(pella_tomlinson)`.
"""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ilish._contract.result import Floats

__all__ = [
    "FOX",
    "SCHAEFER",
    "WEAK_BELOW",
    "bmsy_k",
    "f_msy",
    "pella_tomlinson",
    "shape_for",
    "weakened_schaefer",
    "weakening",
]

Real = TypeVar("Real", float, Floats)

SCHAEFER = 2.0
FOX = 1.001  # the Fox curve is the limit as m goes to 1
WEAK_BELOW = 0.25  # the B/k under which recruitment is taken to suffer (Froese et al. 2017)


def pella_tomlinson(b_k: Real, r: Any, m: Any) -> Real:
    """g(P) = r / (m - 1) P (1 - P^(m - 1)) for P = B/k (Winker et al. 2018).

    Its slope by ln P is m g - r P.
    """
    surplus: Real = r / (m - 1.0) * b_k * (1.0 - b_k ** (m - 1.0))
    return surplus


def weakened_schaefer(b_k: Real, r: Any) -> Real:
    """g(P) = r P (1 - P) min(1, 4 P) (Froese et al. 2017)."""
    surplus: Real = r * b_k * (1.0 - b_k) * np.minimum(1.0, b_k / WEAK_BELOW)
    return surplus


def weakening(b_k: ArrayLike) -> Floats:
    """min(1, 4 P): the share of its production, and so of its Fmsy, that a depleted stock keeps."""
    return np.minimum(1.0, np.asarray(b_k, dtype=np.float64) / WEAK_BELOW)


def bmsy_k(m: Real) -> Real:
    """Bmsy / k = m^(-1 / (m - 1))."""
    share: Real = m ** (-1.0 / (m - 1.0))
    return share


def f_msy(r: Real, m: Any) -> Real:
    """The share of the biomass that is caught in a year at MSY: r / m. MSY is this times Bmsy."""
    harvest: Real = r / m
    return harvest


def shape_for(peak_b_k: ArrayLike) -> Floats:
    """The m whose Bmsy / k is `peak_b_k`, by bisection on ln m. It is under 1 for a peak under 1/e."""
    wanted = -np.log(np.asarray(peak_b_k, dtype=np.float64))
    log_m, step = np.full(wanted.shape, 1 / 3), 16.0  # a third keeps every trial off ln m = 0
    for _ in range(50):
        log_m = log_m + np.where(log_m / np.expm1(log_m) > wanted, step, -step)
        step /= 2
    return np.where(np.abs(log_m) < 1e-6, 1.0 + 1e-6, np.exp(log_m))
