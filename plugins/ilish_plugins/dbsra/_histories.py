"""Each draw's history, and the search for the K that ends it at the drawn depletion."""

import numpy as np

from ilish import Floats
from ilish_plugins.dbsra._kernel import run

_PRECISION = 1e-12  # of K
_NEAR = 1e-7  # a miss in B / K from which one more Newton step is as good as exact
_MOST_ROUNDS = 200


def histories(curves: Floats, start: Floats, k_t: Floats, catch_t: Floats, lag: int) -> Floats:
    """B / K, with a row for each year up to the one after the last catch. It is 0 from a collapse on."""
    paths = np.empty((catch_t.size + 1, start.size))
    paths[0] = start
    run(paths, np.zeros((lag + 2, start.size)), curves, 1 / k_t, catch_t, 0, lag)
    return np.maximum(paths, 0.0, out=paths)


def next_year(now: Floats, parents: Floats, curves: Floats, caught: Floats) -> Floats:
    """One step of a projection. All are shares of K. A stock that is gone may return from its parents."""
    paths = np.array([parents, np.maximum(now, 1e-300), now])
    run(paths, np.zeros_like(paths), curves, caught, np.ones(2), 1, 1)
    after: Floats = np.where(paths[2] > 1e-300, paths[2], 0.0)
    return after


def solve_k_t(
    curves: Floats, start: Floats, wanted: Floats, catch_t: Floats, lag: int, k_range_t: tuple[float, float]
) -> Floats:
    """The K that leaves the share `wanted` after `catch_t`, or the bound beyond which it lies.

    Newton's method works on 1 / K, in which the miss is nearly straight. It halves its bracket instead where
    a step would leave it or is slow to shrink. A collapse counts as too small a K.
    """
    least, most = 1 / k_range_t[1], 1 / k_range_t[0]
    found, draws = np.empty(start.size), np.arange(start.size)
    trial = np.clip(_first_guess(curves, start, wanted, catch_t, lag), least, most)
    low, high = np.zeros_like(trial), np.full_like(trial, np.inf)
    last_step = step_before = high
    for _ in range(_MOST_ROUNDS):
        left, slope = _share_left(curves.take(draws, axis=1), start[draws], trial, catch_t, lag)
        miss = left - wanted[draws]
        low, high = np.where(miss > 0, trial, low), np.where(miss > 0, high, trial)
        newton = trial - miss / np.minimum(slope, -1e-300)
        is_near = (np.abs(miss) < _NEAR) & (np.abs(newton - trial) < _NEAR * trial)
        # Where the miss jumps past 0, take the side on which the stock survives.
        found[draws] = np.where(is_near, newton, low)
        is_bracketed = (low > 0) & (high < np.inf)
        is_sound = (low < newton) & (newton < high) & (np.abs(newton - trial) < 0.5 * step_before)
        halved = np.where(is_bracketed, (low + high) / 2, np.where(miss > 0, 2 * trial, trial / 2))
        following = np.clip(np.where(is_sound, np.clip(newton, trial / 4, 4 * trial), halved), least, most)
        going = np.flatnonzero(~is_near & (low < most) & (high > least) & (high - low > _PRECISION * low))
        if not going.size:
            break
        step_before, last_step = last_step[going], np.abs(following - trial)[going]
        draws, trial, low, high = draws[going], following[going], low[going], high[going]
    return np.select([found >= most, found <= least], k_range_t, 1 / np.maximum(found, least))


def _first_guess(curves: Floats, start: Floats, wanted: Floats, catch_t: Floats, lag: int) -> Floats:
    """1 / K if the catches came from the fall in biomass and from production halfway through that fall."""
    middle, busy_years = (start + wanted) / 2, catch_t.sum() ** 2 / (catch_t @ catch_t)
    surplus = curves[1] * middle * (1 - middle ** curves[0])
    guess: Floats = (start - wanted + surplus * max(0.8 * busy_years - lag, 0)) / catch_t.sum()
    return guess


def _share_left(
    curves: Floats, start: Floats, per_tonne: Floats, catch_t: Floats, lag: int
) -> tuple[Floats, Floats]:
    """B / K after the last catch, and its slope by 1 / K. Only the years that still breed are kept."""
    paths, slopes = np.empty((2, lag + 2, start.size))
    paths[0], slopes[0] = start, 0.0
    run(paths, slopes, curves, per_tonne, catch_t, 0, lag)
    return paths[catch_t.size % len(paths)], slopes[catch_t.size % len(paths)]
