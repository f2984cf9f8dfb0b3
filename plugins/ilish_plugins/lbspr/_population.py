"""Numbers at length in growth-type groups, and the SPR that follows (Hordyk et al. 2016).

A life is a row of Linf, M/K, L50 and L95. A theta is a row of ln(SL50 / Linf), ln((SL95 - SL50) / Linf)
and ln F/M. Mortality is in units of K.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import types

from ilish import Floats
from ilish.biology.selectivity import LOGISTIC, selectivity
from ilish.compiled import inline, kernel, vector_exp

LINF, M_K, L50, L95 = range(4)
LOG_SL50, LOG_WIDTH, LOG_F_M = range(3)
FITTED_GROUPS = 13

_LN19 = math.log(19.0)
_NEVER_K = 1e30  # stands for the infinite time to reach a length beyond a group's asymptote


class Rules(NamedTuple):
    """What stays fixed over draws. `r_binning` is 1 for the R tool's rule and 0 for midpoints."""

    low_cm: float
    bin_cm: float
    growth_cv: float
    fecundity_exponent: float
    r_binning: float


VECTOR, MATRIX = types.float64[::1], types.float64[:, ::1]
RULES = types.NamedUniTuple(types.float64, len(Rules._fields), Rules)  # type: ignore[no-untyped-call]


@inline
def midpoint_cm(rules: Rules, index: int) -> float:
    return rules.low_cm + (index + 0.5) * rules.bin_cm


@inline
def _score(group: int, groups: int) -> float:
    """Groups are evenly spaced from two standard deviations below the mean Linf to two above."""
    return -2.0 + 4.0 * group / (groups - 1)


@inline
def crossing_times_k(rules: Rules, linf_cm: float, bins: int, groups: int) -> Floats:
    """K times the years that each group spends in each bin, up to the last that any group enters."""
    longest_cm = linf_cm * (1.0 + 2.0 * rules.growth_cv)
    times_k = np.full((min(bins, int((longest_cm - rules.low_cm) / rules.bin_cm) + 1), groups), _NEVER_K)
    for group in range(groups):
        room_cm = linf_cm * (1.0 + rules.growth_cv * _score(group, groups)) - rules.low_cm
        for index in range(len(times_k)):
            if room_cm > (index + 1) * rules.bin_cm:
                times_k[index, group] = math.log1p(rules.bin_cm / (room_cm - (index + 1) * rules.bin_cm))
    return times_k


@inline
def set_alive(alive: Floats, z_k: Floats, crossing_k: Floats) -> None:
    """Fill in the survivors at each edge by group, for recruits in proportion to the normal density."""
    bins, groups = crossing_k.shape
    for group in range(groups):
        alive[0, group] = math.exp(-0.5 * _score(group, groups) ** 2)
    for index in range(bins):
        for group in range(groups):
            alive[index + 1, group] = vector_exp(-z_k[index] * crossing_k[index, group])
    for index in range(bins):
        for group in range(groups):
            surviving = alive[index + 1, group] * alive[index, group]
            alive[index + 1, group] = surviving if surviving > 1e-100 else 0.0  # subnormals are slow


@inline
def kept(theta: Floats, linf_cm: float, length_cm: float) -> tuple[float, float, float]:
    """Logistic selectivity, and the derivatives of its log by the first two elements of theta."""
    sl50_cm, width_cm = linf_cm * math.exp(theta[LOG_SL50]), linf_cm * math.exp(theta[LOG_WIDTH])
    share, by_centre, by_rate, _ = selectivity(LOGISTIC, length_cm, sl50_cm, _LN19 / width_cm, 0.0)
    return share, by_centre, -by_rate


@inline
def _eggs(rules: Rules, life: Floats, z_k: Floats, crossing_k: Floats) -> float:
    """Egg output per recruit. Every group matures at the same share of its own asymptote."""
    bins, groups = crossing_k.shape
    alive = np.empty((bins + 1, groups))
    set_alive(alive, z_k, crossing_k)
    total, rate = 0.0, _LN19 / (life[L95] - life[L50])
    for index in range(bins):
        length_cm, spawners = midpoint_cm(rules, index), 0.0
        for group in range(groups):
            relative_cm = length_cm / (1.0 + rules.growth_cv * _score(group, groups))
            mature = selectivity(LOGISTIC, relative_cm, life[L50], rate, 0.0)[0]
            spawners += mature * (alive[index, group] - alive[index + 1, group]) / z_k[index]
        total += spawners * length_cm**rules.fecundity_exponent
    return total


@kernel(VECTOR(RULES, MATRIX, MATRIX))
def spr(rules: Rules, lives: Floats, thetas: Floats) -> Floats:
    """SPR for each row of `lives` and `thetas`."""
    found = np.empty(len(lives))
    for row in range(len(lives)):
        life, theta = lives[row], thetas[row]
        groups = max(
            FITTED_GROUPS, math.ceil((4.0 * rules.growth_cv * life[LINF] + 1.0) / rules.bin_cm - 1e-9)
        )
        crossing_k = crossing_times_k(rules, life[LINF], 2**31, groups)
        z_k = np.full(len(crossing_k), life[M_K])
        unfished = _eggs(rules, life, z_k, crossing_k)
        for index in range(len(z_k)):
            length_cm = midpoint_cm(rules, index) - rules.r_binning * rules.bin_cm
            z_k[index] *= 1.0 + math.exp(theta[LOG_F_M]) * kept(theta, life[LINF], length_cm)[0]
        found[row] = _eggs(rules, life, z_k, crossing_k) / unfished
    return found
