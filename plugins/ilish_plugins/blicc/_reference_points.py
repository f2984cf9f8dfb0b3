"""The effort, and the size at capture, that reach a given SPR or the highest yield."""

import math

import numpy as np
from numba import types

from ilish import Floats
from ilish.compiled import inline, kernel
from ilish.inference import INTEGER_MATRIX, MATRIX, VECTOR, Integers
from ilish_plugins.blicc import _layout as at
from ilish_plugins.blicc._per_recruit import set_draw, spr_at, yield_g
from ilish_plugins.blicc._population import set_gears, sizes

HIGHEST_F_M = 50.0  # a dome's tails reach any SPR at some absurd F, so the search has to stop
_SIZE_STEPS = 10
_GOLDEN = (3.0 - math.sqrt(5.0)) / 2.0


@inline
def _miss(theta: Floats, reals: Floats, integers: Integers, by_size: bool, x: float, spr: float) -> float:
    """ln(SPR / `spr`) when x multiplies the size at capture, or else the effort."""
    if by_size:
        set_gears(theta, reals, integers, x)
    return math.log(spr_at(theta, reals, integers, 1.0 if by_size else x) / spr)


@inline
def _root(
    theta: Floats,
    reals: Floats,
    integers: Integers,
    by_size: bool,
    spr: float,
    a: float,
    at_a: float,
    b: float,
    at_b: float,
) -> float:
    """False position inside a bracket, with Anderson and Bjorck's rescaling of the end that sticks."""
    for _ in range(60):
        x = (a * at_b - b * at_a) / (at_b - at_a)
        at_x = _miss(theta, reals, integers, by_size, x, spr)
        if abs(at_x) < 1e-5:
            break
        if at_x * at_b < 0.0:
            a, at_a = b, at_b
        else:
            at_a *= 1.0 - at_x / at_b if abs(at_x) < abs(at_b) else 0.5
        b, at_b = x, at_x
    return x


@kernel(MATRIX(MATRIX, MATRIX, INTEGER_MATRIX, VECTOR))
def efforts_for(thetas: Floats, reals: Floats, integers: Integers, sprs: Floats) -> Floats:
    """Shaped (sprs, draws): the multiple of today's effort that gives each SPR, or infinity if none does."""
    found = np.empty((len(sprs), len(thetas)))
    for draw in range(len(thetas)):
        theta = thetas[draw]
        set_draw(theta, reals, integers)
        f_k = 0.0
        for gear in range(sizes(integers)[2]):
            f_k += reals[at.F_K, gear]
        f_equals_m = math.exp(theta[at.LOG_M_K]) / f_k
        log_spr = _miss(theta, reals, integers, False, f_equals_m, 1.0)
        for level in range(len(sprs)):
            spr = sprs[level]
            low, at_low, high, at_high = 0.0, -math.log(spr), f_equals_m, log_spr - math.log(spr)
            while at_high > 0.0 and high < HIGHEST_F_M * f_equals_m:
                low, at_low, high = high, at_high, min(3.0 * high, HIGHEST_F_M * f_equals_m)
                at_high = _miss(theta, reals, integers, False, high, spr)
            found[level, draw] = math.inf
            if at_high <= 0.0:
                found[level, draw] = _root(theta, reals, integers, False, spr, low, at_low, high, at_high)
    return found


@inline
def _best_yield(
    theta: Floats, reals: Floats, integers: Integers, low: float, best: float, high: float, most_g: float
) -> tuple[float, float]:
    """Golden-section search around the best point of the coarse scan."""
    for _ in range(9):
        x = best + _GOLDEN * (high - best if high - best > best - low else low - best)
        _miss(theta, reals, integers, True, x, 1.0)
        found_g = yield_g(reals, integers, at.NUMBERS)
        if found_g > most_g:
            low, high = (best, high) if x > best else (low, best)
            best, most_g = x, found_g
        else:
            low, high = (low, x) if x > best else (x, high)
    return best, most_g


@kernel(MATRIX(MATRIX, MATRIX, INTEGER_MATRIX, types.float64))
def sizes_for(thetas: Floats, reals: Floats, integers: Integers, spr: float) -> Floats:
    """Rows of three, at today's F: the size scale that reaches `spr`, that of the best yield, and that yield.

    The first is the scale from which all larger ones keep `spr`: -inf if any does, and inf if none does.
    """
    found = np.empty((3, len(thetas)))
    for draw in range(len(thetas)):
        theta = thetas[draw]
        set_draw(theta, reals, integers)
        smallest_cm = math.inf
        for gear in range(sizes(integers)[2]):
            if integers[at.F_INDEX, gear] >= 0:
                smallest_cm = min(smallest_cm, math.exp(theta[integers[at.CURVE_INDEX, gear]]))
        # Scan down from where even the finest gear is centred on Linf.
        step = theta[at.LINF] / smallest_cm / _SIZE_STEPS
        reaching, at_above, best, most_g = -math.inf, 0.0, step, -1.0
        for point in range(_SIZE_STEPS, 0, -1):
            x = point * step
            at_x = _miss(theta, reals, integers, True, x, spr)
            found_g = yield_g(reals, integers, at.NUMBERS)
            if found_g > most_g:
                best, most_g = x, found_g
            if at_x < 0.0 and reaching == -math.inf:
                reaching = math.inf
                if point < _SIZE_STEPS:
                    reaching = _root(theta, reals, integers, True, spr, x, at_x, x + step, at_above)
            at_above = at_x
        found[0, draw] = reaching
        found[1, draw], found[2, draw] = _best_yield(
            theta, reals, integers, best - step, best, best + step, most_g
        )
    return found
