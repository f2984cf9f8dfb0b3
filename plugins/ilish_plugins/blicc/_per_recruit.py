"""SPR, yield and expected lengths for each draw, at today's fishing or at another."""

import math

import numpy as np
from numba import types

from ilish import Floats
from ilish.biology.selectivity import LOGISTIC, selectivity
from ilish.compiled import inline, kernel
from ilish.inference import CUBE, INTEGER_MATRIX, MATRIX, VECTOR, Integers
from ilish_plugins.blicc import _layout as at
from ilish_plugins.blicc._population import set_gears, set_numbers, set_recruits, sizes


@inline
def _set_maturity(theta: Floats, reals: Floats, integers: Integers) -> None:
    """The ogive of this draw's L50, where that is not fixed."""
    if integers[at.SIZES, at.L50_INDEX] < 0:
        return
    l50_cm = math.exp(theta[integers[at.SIZES, at.L50_INDEX]])
    rate = math.log(19.0) / (l50_cm * (reals[at.CONSTANTS, at.L95_OVER_L50] - 1.0))
    for index in range(sizes(integers)[0]):
        mature = selectivity(LOGISTIC, reals[at.MIDPOINT_CM, index], l50_cm, rate, 0.0)[0]
        reals[at.MATURE_WEIGHT_G, index] = mature * reals[at.WEIGHT_G, index]


@inline
def set_draw(theta: Floats, reals: Floats, integers: Integers) -> None:
    """Prepare for one draw, with its unfished numbers."""
    _set_maturity(theta, reals, integers)
    set_recruits(theta, reals, integers)
    set_gears(theta, reals, integers, 1.0)
    set_numbers(theta, reals, integers, 0.0)
    for index in range(sizes(integers)[0]):
        reals[at.UNFISHED, index] = reals[at.NUMBERS, index]


@inline
def _weighted(reals: Floats, integers: Integers, numbers: int, weights: int) -> float:
    total = 0.0
    for index in range(sizes(integers)[0]):
        total += reals[numbers, index] * reals[weights, index]
    return total


@inline
def spr_at(theta: Floats, reals: Floats, integers: Integers, effort: float) -> float:
    """Spawning biomass per recruit over its unfished value, after `set_draw`. It leaves the numbers set."""
    set_numbers(theta, reals, integers, effort)
    fished = _weighted(reals, integers, at.NUMBERS, at.MATURE_WEIGHT_G)
    return fished / _weighted(reals, integers, at.UNFISHED, at.MATURE_WEIGHT_G)


@inline
def gear_yield_g(reals: Floats, integers: Integers, gear: int, numbers: int) -> float:
    """F times the selected biomass among the numbers in row `numbers`."""
    total = 0.0
    for index in range(sizes(integers)[0]):
        total += (
            reals[at.gear_row(gear, at.SELECTED), index] * reals[numbers, index] * reals[at.WEIGHT_G, index]
        )
    return float(reals[at.F_K, gear] * total)


@inline
def yield_g(reals: Floats, integers: Integers, numbers: int) -> float:
    """Yield per recruit of all gears."""
    total = 0.0
    for gear in range(sizes(integers)[2]):
        total += gear_yield_g(reals, integers, gear, numbers)
    return total


@kernel(MATRIX(MATRIX, MATRIX, INTEGER_MATRIX))
def indicators(thetas: Floats, reals: Floats, integers: Integers) -> Floats:
    """Rows of SPR, yield per recruit and exploitable B/B0, with a column for each draw."""
    found = np.empty((3, len(thetas)))
    for draw in range(len(thetas)):
        set_draw(thetas[draw], reals, integers)
        found[0, draw] = spr_at(thetas[draw], reals, integers, 1.0)
        found[1, draw] = yield_g(reals, integers, at.NUMBERS)
        found[2, draw] = found[1, draw] / yield_g(reals, integers, at.UNFISHED)
    return found


@kernel(MATRIX(MATRIX, MATRIX, INTEGER_MATRIX))
def per_recruit_g(thetas: Floats, reals: Floats, integers: Integers) -> Floats:
    """Rows of spawning biomass, yield and biomass. Skipping the unfished stock halves the time."""
    found = np.empty((3, len(thetas)))
    for draw in range(len(thetas)):
        _set_maturity(thetas[draw], reals, integers)
        set_recruits(thetas[draw], reals, integers)
        set_gears(thetas[draw], reals, integers, 1.0)
        set_numbers(thetas[draw], reals, integers, 1.0)
        found[0, draw] = _weighted(reals, integers, at.NUMBERS, at.MATURE_WEIGHT_G)
        found[1, draw] = yield_g(reals, integers, at.NUMBERS)
        found[2, draw] = _weighted(reals, integers, at.NUMBERS, at.WEIGHT_G)
    return found


@kernel(CUBE(MATRIX, MATRIX, INTEGER_MATRIX))
def closures(thetas: Floats, reals: Floats, integers: Integers) -> Floats:
    """Shaped (draws, case, 1 + gears): SPR and each gear's yield, today and with each gear closed."""
    gears = sizes(integers)[2]
    found = np.empty((len(thetas), 1 + gears, 1 + gears))
    for draw in range(len(thetas)):
        set_draw(thetas[draw], reals, integers)
        for case in range(1 + gears):
            set_gears(thetas[draw], reals, integers, 1.0)
            if case > 0:
                reals[at.F_K, case - 1] = 0.0
            found[draw, case, 0] = spr_at(thetas[draw], reals, integers, 1.0)
            for gear in range(gears):
                found[draw, case, 1 + gear] = gear_yield_g(reals, integers, gear, at.NUMBERS)
    return found


@kernel(CUBE(MATRIX, MATRIX, INTEGER_MATRIX, types.float64))
def at_length(thetas: Floats, reals: Floats, integers: Integers, effort: float) -> Floats:
    """Shaped (draws, 1 + gears, bins): the numbers at this effort, and then each gear's selectivity."""
    bins, _, gears = sizes(integers)
    found = np.empty((len(thetas), 1 + gears, bins))
    for draw in range(len(thetas)):
        set_recruits(thetas[draw], reals, integers)
        set_gears(thetas[draw], reals, integers, 1.0)
        set_numbers(thetas[draw], reals, integers, effort)
        for index in range(bins):
            found[draw, 0, index] = reals[at.NUMBERS, index]
            for gear in range(gears):
                found[draw, 1 + gear, index] = reals[at.gear_row(gear, at.SELECTED), index]
    return found


@kernel(CUBE(VECTOR, MATRIX, INTEGER_MATRIX, VECTOR, VECTOR))
def surfaces(
    theta: Floats, reals: Floats, integers: Integers, size_scales: Floats, efforts: Floats
) -> Floats:
    """Shaped (2, size scales, efforts): SPR, and yield per recruit."""
    found = np.empty((2, len(size_scales), len(efforts)))
    set_draw(theta, reals, integers)
    for row in range(len(size_scales)):
        set_gears(theta, reals, integers, size_scales[row])
        for column in range(len(efforts)):
            found[0, row, column] = spr_at(theta, reals, integers, efforts[column])
            found[1, row, column] = efforts[column] * yield_g(reals, integers, at.NUMBERS)
    return found
