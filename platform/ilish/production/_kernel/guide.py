"""What this year's and later observations say about each state, in a linearised model.

This is a backward information filter. With u a state's distance from the reference path, the later
observations have the log likelihood PULL u - WEIGHT u^2 / 2, and next year's u is DRIFT + CARRY u.
The guide only shapes the sampler's coordinates: a poor one costs speed and cannot change the posterior.
"""

from ilish._contract.result import Floats
from ilish.compiled import inline, vector_exp
from ilish.inference import Integers
from ilish.production._kernel import layout as at
from ilish.production._kernel.growth import growth

_ROUNDING = 0.2


@inline
def linearise(reals: Floats, integers: Integers, r: float) -> None:
    """Move the reference to the level that q and k imply, and take the dynamics' tangent there."""
    years, m, level = integers[at.SIZES, at.YEARS], reals[at.CONSTANTS, at.SHAPE], 0.0
    for slot in range(integers[at.SIZES, at.SLOTS]):
        level += reals[at.LEVERAGE, slot] * (reals[at.VALUE, slot] - reals[at.ANCHOR, slot])
    for year in range(years):
        reals[at.CENTRE, year] = reals[at.REFERENCE, year] + reals[at.FOLLOWS, year] * level
    for year in range(years):
        reals[at.CENTRE_B_K, year] = vector_exp(reals[at.CENTRE, year])
    for year in range(years - 1):
        b_k, inverse = reals[at.CENTRE_B_K, year], 1.0 / reals[at.CENTRE_B_K, year + 1]
        surplus, slope, curve = growth(b_k, r, m, integers[at.SIZES, at.WEAKENS] > 0, _ROUNDING)
        reals[at.CENTRE_GROWTH, year], reals[at.CENTRE_SLOPE, year] = surplus * inverse, slope * inverse
        reals[at.CENTRE_CURVE, year] = (b_k + curve) * inverse
        reals[at.DRIFT, year] = (b_k + surplus - reals[at.REMOVAL, year]) * inverse - 1.0
        reals[at.CARRY, year] = (b_k + slope) * inverse
    for year in range(years):
        reals[at.WEIGHT, year] = reals[at.PULL, year] = 0.0


@inline
def look_ahead(reals: Floats, integers: Integers) -> None:
    """Add to each year's own WEIGHT and PULL those of all later years."""
    variance, last = reals[at.SQUARE, at.LOG_SIGMA], integers[at.SIZES, at.YEARS] - 1
    weight, pull = reals[at.WEIGHT, last], reals[at.PULL, last]
    for year in range(last - 1, -1, -1):
        shrink, carry = 1.0 / (1.0 + variance * weight), reals[at.CARRY, year]
        pull = reals[at.PULL, year] + carry * shrink * (pull - weight * reals[at.DRIFT, year])
        weight = reals[at.WEIGHT, year] + carry * carry * shrink * weight
        reals[at.SHRINK, year + 1], reals[at.WEIGHT, year], reals[at.PULL, year] = shrink, weight, pull
    reals[at.SHRINK, 0] = 1.0 / (1.0 + (variance + reals[at.CONSTANTS, at.PSI_VARIANCE]) * weight)


@inline
def reverse_look_ahead(reals: Floats, integers: Integers) -> None:
    """Carry the derivatives back through `look_ahead` and the tangents of `linearise`."""
    variance, by_variance, by_log_r = reals[at.SQUARE, at.LOG_SIGMA], 0.0, 0.0
    by_weight, by_pull = reals[at.D_WEIGHT, 0], reals[at.D_PULL, 0]
    for year in range(integers[at.SIZES, at.YEARS] - 1):
        shrink, carry, drift = reals[at.SHRINK, year + 1], reals[at.CARRY, year], reals[at.DRIFT, year]
        weight, pull = shrink * reals[at.WEIGHT, year + 1], shrink * reals[at.PULL, year + 1]
        by_carry = 2.0 * carry * weight * by_weight + (pull - weight * drift) * by_pull
        by_drift = -carry * weight * by_pull
        by_log_r += by_drift * reals[at.CENTRE_GROWTH, year] + by_carry * reals[at.CENTRE_SLOPE, year]
        reals[at.D_CENTRE, year] += by_drift * carry + by_carry * reals[at.CENTRE_CURVE, year]
        reals[at.D_CENTRE, year + 1] -= by_drift * (drift + 1.0) + by_carry * carry
        reals[at.D_LOG_REMOVAL, year] -= by_drift * reals[at.REMOVAL, year] / reals[at.CENTRE_B_K, year + 1]
        by_weight, by_pull = carry * (carry * by_weight - drift * by_pull), carry * by_pull
        by_log_shrink = by_weight * weight + by_pull * pull
        by_variance -= by_log_shrink * weight
        by_weight = reals[at.D_WEIGHT, year + 1] + shrink * (by_weight - by_log_shrink * variance)
        by_pull = reals[at.D_PULL, year + 1] + shrink * by_pull
        reals[at.D_WEIGHT, year + 1], reals[at.D_PULL, year + 1] = by_weight, by_pull
    reals[at.D_VALUE, at.LOG_R] += by_log_r
    reals[at.D_VALUE, at.LOG_SIGMA] += 2.0 * variance * by_variance


@inline
def reverse_level(reals: Floats, integers: Integers) -> None:
    by_level = 0.0
    for year in range(integers[at.SIZES, at.YEARS]):
        by_level += reals[at.D_CENTRE, year] * reals[at.FOLLOWS, year]
    for slot in range(integers[at.SIZES, at.SLOTS]):
        reals[at.D_VALUE, slot] += by_level * reals[at.LEVERAGE, slot]
