"""The lengths expected in the catch, and the penalised multinomial deviance with its gradient."""

import math

import numpy as np
from numba import types

from ilish import Floats
from ilish.compiled import inline, kernel
from ilish_plugins.lbspr._population import (
    FITTED_GROUPS,
    LINF,
    LOG_F_M,
    LOG_SL50,
    M_K,
    RULES,
    VECTOR,
    Rules,
    crossing_times_k,
    kept,
    midpoint_cm,
    set_alive,
)

_FLOOR = 1e-6  # added to each share, so that a fish which the model cannot produce has a finite cost
_LEAST_Z_K = 1e-9
_BETA_A, _BETA_B = 5.0, 0.01
_LOG_BETA = math.lgamma(_BETA_A) + math.lgamma(_BETA_B) - math.lgamma(_BETA_A + _BETA_B)


@inline
def _mortality(rules: Rules, life: Floats, theta: Floats, bins: int) -> Floats:
    """A row of Z/K by bin, and three of its derivatives by theta."""
    found = np.empty((4, bins))
    f_k = life[M_K] * math.exp(theta[LOG_F_M])
    for index in range(bins):
        length_cm = midpoint_cm(rules, index) - rules.r_binning * rules.bin_cm / 2
        share, by_sl50, by_width = kept(theta, life[LINF], length_cm)
        fishing = f_k * share
        found[0, index] = life[M_K] + fishing
        if rules.r_binning and index == 0:  # the R tool has no natural mortality in the first bin
            found[0, 0] = max(fishing, _LEAST_Z_K)
            fishing = fishing if fishing > _LEAST_Z_K else 0.0
        found[1, index], found[2, index], found[3, index] = fishing * by_sl50, fishing * by_width, fishing
    return found


@inline
def _survivors(z_k: Floats, crossing_k: Floats) -> Floats:
    """A row of the survivors of all groups at each edge, and three of its derivatives by theta."""
    bins, groups = crossing_k.shape
    alive, found = np.empty((bins + 1, groups)), np.zeros((4, bins + 1))
    set_alive(alive, z_k[0], crossing_k)
    slopes = np.zeros((3, groups))  # of ln alive
    for index in range(bins + 1):
        for group in range(groups):
            found[0, index] += alive[index, group]
        for part in range(3):
            total = 0.0
            for group in range(groups):
                if index:
                    slopes[part, group] -= z_k[1 + part, index - 1] * crossing_k[index - 1, group]
                total += alive[index, group] * slopes[part, group]
            found[1 + part, index] = total
    return found


@inline
def _catch(rules: Rules, life: Floats, theta: Floats, crossing_k: Floats, bins: int) -> Floats:
    """A row of the relative catch in each bin, and three of its derivatives by theta."""
    z_k = _mortality(rules, life, theta, len(crossing_k))
    survivors, found = _survivors(z_k, crossing_k), np.zeros((4, bins))
    for index in range(len(crossing_k)):
        share, by_sl50, by_width = kept(theta, life[LINF], midpoint_cm(rules, index))
        numbers = (survivors[0, index] - survivors[0, index + 1]) / z_k[0, index]
        found[0, index] = share * numbers
        for row in range(1, 4):
            by_deaths = survivors[row, index] - survivors[row, index + 1]
            found[row, index] = share * (by_deaths - numbers * z_k[row, index]) / z_k[0, index]
        found[1, index] += found[0, index] * by_sl50
        found[2, index] += found[0, index] * by_width
    return found


@inline
def _penalty(log_u: float) -> tuple[float, float]:
    """The factor that keeps SL50 / Linf = u from 1, and its derivative by ln u."""
    u = math.exp(log_u)
    if u >= 1.0:
        return 1.0 + u, u
    density = math.exp((_BETA_A - 1.0) * log_u + (_BETA_B - 1.0) * math.log1p(-u) - _LOG_BETA)
    return 1.0 + density, density * (_BETA_A - 1.0 - (_BETA_B - 1.0) * u / (1.0 - u))


@inline
def objective(
    rules: Rules, life: Floats, crossing_k: Floats, counts: Floats, theta: Floats, gradient: Floats
) -> float:
    """Half the deviance, times the penalty. It fills in `gradient`."""
    catch = _catch(rules, life, theta, crossing_k, len(counts))
    fish, total = counts.sum(), catch[0].sum()
    misfit = by_total = 0.0
    gradient[:] = 0.0
    for index in range(len(counts)):
        if counts[index] > 0.0:
            share = catch[0, index] / total
            misfit -= counts[index] * math.log((share + _FLOOR) / (counts[index] / fish + _FLOOR))
            by_catch = -counts[index] / (share + _FLOOR) / total
            by_total -= by_catch * share
            for part in range(3):
                gradient[part] += by_catch * catch[1 + part, index]
    factor, by_log_u = _penalty(theta[LOG_SL50])
    for part in range(3):
        gradient[part] = factor * (gradient[part] + by_total * catch[1 + part].sum())
    gradient[LOG_SL50] += misfit * by_log_u
    return misfit * factor


@kernel(VECTOR(RULES, VECTOR, VECTOR, types.int64))
def catch_shares(rules: Rules, life: Floats, theta: Floats, bins: int) -> Floats:
    """The share of the catch expected in each bin."""
    catch = _catch(rules, life, theta, crossing_times_k(rules, life[LINF], bins, FITTED_GROUPS), bins)[0]
    shares: Floats = catch / catch.sum()
    return shares
