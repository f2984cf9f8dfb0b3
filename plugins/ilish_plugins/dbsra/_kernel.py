"""The delay-difference model of Dick and MacCall (2011), and the search for K.

Draws run side by side in the innermost loops, which therefore vectorise. A `curves` matrix has a column for
each draw, and rows for n - 1, the rate n Umsy / (n - 1), the join point j and j^(n - 1).
"""

import math

import numpy as np
from numba import types
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_root

from ilish import Floats
from ilish.compiled import inline, kernel, vector_exp

_VECTOR, _MATRIX = types.float64[::1], types.float64[:, ::1]
_BLOCK = 128  # draws whose histories stay in the processor's cache
_PRECISION = 1e-12  # in ln K, or in B / K

_LN2 = math.log(2.0)
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_ATANH_SERIES = tuple(2.0 / power for power in range(17, 0, -2))


@inline
def _vector_log(x: float) -> float:
    """ln x for x > 0, without the library call that stops a loop from vectorising. ln 0 is about -709."""
    bits = np.float64(x).view(np.int64)
    biased = np.int64(np.uint64(bits - _ROOT_HALF_BITS + (1023 << 52)) >> np.uint64(52))
    near_one = np.int64(bits - ((biased - 1023) << 52)).view(np.float64)
    ratio, series = (near_one - 1.0) / (near_one + 1.0), 0.0
    for coefficient in _ATANH_SERIES:
        series = series * (ratio * ratio) + coefficient
    return float((biased - 1023) * _LN2 + ratio * series)


@inline
def _production(b_k: float, power: float, rate: float, join: float, at_join: float) -> float:
    """As a share of K. Below the join point, production per unit of biomass follows its tangent there."""
    crowding = vector_exp(power * _vector_log(b_k))
    tangent = at_join * (1.0 + power * (b_k / join - 1.0))
    surplus = rate * b_k * (1.0 - (tangent if b_k < join else crowding))
    return surplus if surplus > 0.0 else 0.0


@inline
def _step(now: Floats, parents: Floats, curves: Floats, caught: Floats, breeds: bool, after: Floats) -> None:
    """x' = max(0, x + P(x of the parents' year) - C / K). Nothing `breeds` in the first lag."""
    power, rate, join, at_join = curves[0], curves[1], curves[2], curves[3]
    for draw in range(now.size):
        surplus = _production(parents[draw], power[draw], rate[draw], join[draw], at_join[draw])
        left = now[draw] + (surplus if breeds else 0.0) - caught[draw]
        after[draw] = left if left > 0.0 else 0.0


@inline
def _run(paths: Floats, curves: Floats, k_t: Floats, catch_t: Floats, lag: int) -> None:
    """Fill in `paths`, a row for each year, from its first row."""
    per_tonne, caught = 1.0 / k_t, np.empty(k_t.size)
    for year in range(catch_t.size):
        for draw in range(k_t.size):
            caught[draw] = catch_t[year] * per_tonne[draw]
        _step(paths[year], paths[max(year - lag, 0)], curves, caught, year >= lag, paths[year + 1])


@kernel(_MATRIX(_MATRIX, _VECTOR, _VECTOR, _VECTOR, types.int64))
def histories(curves: Floats, start: Floats, k_t: Floats, catch_t: Floats, lag: int) -> Floats:
    """B / K, with a row for each year up to the one after the last catch."""
    paths = np.empty((catch_t.size + 1, start.size))
    for draw in range(start.size):
        paths[0, draw] = start[draw]
    _run(paths, curves, k_t, catch_t, lag)
    return paths


@kernel(_VECTOR(_VECTOR, _VECTOR, _MATRIX, _VECTOR))
def next_year(now: Floats, parents: Floats, curves: Floats, caught: Floats) -> Floats:
    """One step of a projection. All are shares of K."""
    after = np.empty(now.size)
    _step(now, parents, curves, caught, True, after)
    return after


@kernel(_VECTOR(_MATRIX, _VECTOR, _VECTOR, _VECTOR, types.int64))
def _share_left(curves: Floats, start: Floats, k_t: Floats, catch_t: Floats, lag: int) -> Floats:
    """B / K after the last catch, or 0 if the stock collapsed on the way."""
    left = np.empty(start.size)
    for first in range(0, start.size, _BLOCK):
        last = first + _BLOCK
        paths = histories(curves[:, first:last].copy(), start[first:last], k_t[first:last], catch_t, lag)
        own = paths[catch_t.size]
        for year in range(1, catch_t.size):
            for draw in range(own.size):
                own[draw] = own[draw] if paths[year, draw] > 0.0 else 0.0
        for draw in range(own.size):
            left[first + draw] = own[draw]
    return left


def solve_k_t(
    curves: Floats, start: Floats, wanted: Floats, catch_t: Floats, lag: int, k_range_t: tuple[float, float]
) -> Floats:
    """The K that leaves the share `wanted` after `catch_t`, or the bound beyond which it lies.

    A bracketing search (Chandrupatla 1997) counts a collapse as too small a K, where a minimiser would find
    the miss flat.
    """

    def miss(log_k: Floats, draws: NDArray[np.int64]) -> Floats:
        left = _share_left(curves.take(draws, axis=1), start[draws], np.exp(log_k), catch_t, lag)
        return left - wanted[draws]

    tolerances = {"xatol": _PRECISION, "xrtol": 0.0, "fatol": _PRECISION}
    found = find_root(miss, np.log(k_range_t), args=(np.arange(start.size),), tolerances=tolerances)
    # Where the miss jumps past 0, take the side on which the stock survives.
    log_k = np.where(found.f_x >= -_PRECISION, found.x, found.bracket[1])
    beyond = [found.f_bracket[0] > _PRECISION, found.f_bracket[1] < -_PRECISION]
    return np.select(beyond, k_range_t, np.exp(log_k))
