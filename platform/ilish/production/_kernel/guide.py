"""What this year's and later observations say about each state, in a linearised model.

This is a backward information filter. With u a state's distance from the centre, the later observations
have the log likelihood pull u - weight u² / 2, and next year's u is drift + carry u.
The guide only shapes the sampler's coordinates: a poor one costs speed and cannot change the posterior.
"""

import math

from ilish.compiled import inline
from ilish.inference._simd.lanes import Lanes
from ilish.production._kernel.growth import growth
from ilish.production._kernel.layout import LOG_R, LOG_SIGMA, Guide, Parameters, Stock

_ROUNDING = 0.2


@inline
def linearise(guide: Guide, slots: Parameters, stock: Stock, r: Lanes) -> None:
    """Move the reference path to the level that q and k imply, and take the dynamics' tangent there."""
    level = 0.0
    for slot in range(slots.count):
        level += guide.leverage[slot] * (slots.value[slot] - guide.anchor[slot])
    for year in range(stock.years):
        guide.centre[year] = guide.reference[year] + guide.follows[year] * level
        guide.inverse[year] = math.exp(-guide.centre[year])
        guide.weight[year], guide.pull[year] = guide.hold[year], 0.0
    for year in range(stock.years - 1):
        b_k, surplus, slope, curve = growth(stock, guide.centre[year], r, _ROUNDING)
        over_next = guide.inverse[year + 1]
        guide.drift[year] = (b_k + surplus - stock.removal[year]) * over_next - 1.0
        guide.carry[year] = (b_k + slope) * over_next
        guide.surplus[year], guide.slope[year] = surplus * over_next, slope * over_next
        guide.curve[year] = (b_k + curve) * over_next


@inline
def look_ahead(guide: Guide, stock: Stock, variance: Lanes) -> None:
    """Add to each year's own weight and pull those of all later years. `variance` is sigma²."""
    weight, pull = guide.weight[stock.years - 1], guide.pull[stock.years - 1]
    for year in range(stock.years - 2, -1, -1):
        shrink, carry = 1.0 / (1.0 + variance * weight), guide.carry[year]
        pull = guide.pull[year] + carry * shrink * (pull - weight * guide.drift[year])
        weight = guide.weight[year] + carry**2 * shrink * weight
        guide.shrink[year + 1], guide.weight[year], guide.pull[year] = shrink, weight, pull
    guide.shrink[0] = 1.0 / (1.0 + (variance + stock.psi_variance) * weight)


@inline
def reverse_look_ahead(guide: Guide, slots: Parameters, stock: Stock) -> None:
    """Carry the derivatives back through `look_ahead` and the tangents of `linearise`."""
    variance, d_variance, d_log_r = slots.square[LOG_SIGMA], 0.0, 0.0
    d_weight, d_pull = guide.d_weight[0], guide.d_pull[0]
    for year in range(stock.years - 1):
        shrink, carry, drift = guide.shrink[year + 1], guide.carry[year], guide.drift[year]
        weight, pull = shrink * guide.weight[year + 1], shrink * guide.pull[year + 1]
        d_carry = 2.0 * carry * weight * d_weight + (pull - weight * drift) * d_pull
        d_drift = -carry * weight * d_pull
        d_log_r += d_drift * guide.surplus[year] + d_carry * guide.slope[year]
        guide.d_centre[year] += d_drift * carry + d_carry * guide.curve[year]
        guide.d_centre[year + 1] -= d_drift * (drift + 1.0) + d_carry * carry
        stock.d_log_removal[year] -= d_drift * stock.removal[year] * guide.inverse[year + 1]
        d_weight, d_pull = carry * (carry * d_weight - drift * d_pull), carry * d_pull
        d_log_shrink = d_weight * weight + d_pull * pull
        d_variance -= d_log_shrink * weight
        d_weight = guide.d_weight[year + 1] + shrink * (d_weight - d_log_shrink * variance)
        d_pull = guide.d_pull[year + 1] + shrink * d_pull
        guide.d_weight[year + 1], guide.d_pull[year + 1] = d_weight, d_pull
    slots.d_value[LOG_R] += d_log_r
    slots.d_value[LOG_SIGMA] += 2.0 * variance * d_variance


@inline
def reverse_level(guide: Guide, slots: Parameters, stock: Stock) -> None:
    d_level = 0.0
    for year in range(stock.years):
        d_level += guide.d_centre[year] * guide.follows[year]
    for slot in range(slots.count):
        slots.d_value[slot] += d_level * guide.leverage[slot]
