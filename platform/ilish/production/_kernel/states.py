"""The path of the biomass, built from standard normal shocks.

Each state is drawn from the product of its true transition and the guide. Were the model linear, the
shocks would then be independent of each other and of the parameters, whether data are many or few.
"""

import math

from ilish.compiled import inline
from ilish.inference._simd.lanes import Lanes, where
from ilish.inference._simd.points import Point
from ilish.production._kernel.bounds import ease
from ilish.production._kernel.growth import growth
from ilish.production._kernel.layout import LOG_K, LOG_R, LOG_SIGMA, Guide, Limits, Parameters, Stock

_SHARP = 1e-12  # the true dynamics keep their corner


@inline
def log_catches(point: Point, slots: Parameters, stock: Stock) -> Lanes:
    """C* ~ LN(C, catch_sd). Works out the removals C* / k."""
    first, total = slots.free_count + stock.years, 0.0
    for year in range(stock.years):
        score = point.theta[first + year]
        total -= 0.5 * score**2
        stock.catch_error[year] = stock.catch_sd * score
        stock.removal[year] = math.exp(stock.log_catch[year] + stock.catch_error[year] - slots.value[LOG_K])
    return total


@inline
def reverse_catches(point: Point, slots: Parameters, stock: Stock) -> None:
    first, d_log_k = slots.free_count + stock.years, 0.0
    for year in range(stock.years):
        point.gradient[first + year] = stock.catch_sd * stock.d_log_removal[year] - point.theta[first + year]
        d_log_k -= stock.d_log_removal[year]
    slots.d_value[LOG_K] += d_log_k


@inline
def log_process(
    point: Point, slots: Parameters, stock: Stock, limits: Limits, guide: Guide, r: Lanes
) -> Lanes:
    """P_(t+1) ~ LN(max(P_t + g(P_t) - C*_t / k, floor), sigma). Fills the states, and includes the Jacobian.

    P_1 ~ LN(psi, sigma), and psi is integrated out, which adds its variance to the first year's.
    """
    expected, total = stock.log_psi, 0.0
    variance = slots.square[LOG_SIGMA] + stock.psi_variance
    for year in range(stock.years):
        shrink, centre = guide.shrink[year], guide.centre[year]
        spread, shock = math.sqrt(variance * shrink), point.theta[slots.free_count + year]
        proposed = centre + shrink * (expected - centre + variance * guide.pull[year]) + spread * shock
        eased = ease(proposed, spread, limits.high[year], limits.stiffness)
        state, stretch = eased.state, eased.stretch
        total += 0.5 * (math.log(shrink * stretch**2) - (state - expected) ** 2 / variance)

        stock.expected[year], stock.spread[year], stock.proposed[year] = expected, spread, proposed
        stock.state[year], stock.stretch[year] = state, stretch
        stock.state_by_log_spread[year], over_stretch = eased.state_by_log_spread, 1.0 / stretch
        stock.d_proposed[year] = eased.stretch_by_proposed * over_stretch
        stock.d_log_spread[year] = eased.stretch_by_log_spread * over_stretch

        b_k, surplus, slope, _ = growth(stock, state, r, _SHARP)
        left = b_k + surplus - stock.removal[year]
        expected, variance = math.log(max(left, stock.floor)), slots.square[LOG_SIGMA]
        over_left = where(left > stock.floor, 1.0 / left, 0.0)
        stock.next_by_state[year], stock.next_by_log_r[year] = (b_k + slope) * over_left, surplus * over_left
        stock.next_by_log_removal[year] = -stock.removal[year] * over_left
    return total


@inline
def reverse_process(point: Point, slots: Parameters, stock: Stock, guide: Guide) -> None:
    d_expected = d_log_r = d_variance = 0.0
    for year in range(stock.years - 1, -1, -1):
        variance = slots.square[LOG_SIGMA] + (0.0 if year else stock.psi_variance)
        shrink, place, precision = guide.shrink[year], slots.free_count + year, 1.0 / variance
        d_log_r += d_expected * stock.next_by_log_r[year]
        stock.d_log_removal[year] += d_expected * stock.next_by_log_removal[year]
        strain = (stock.state[year] - stock.expected[year]) * precision
        d_state = stock.d_state[year] - strain + d_expected * stock.next_by_state[year]
        d_proposed = stock.d_proposed[year] + d_state * stock.stretch[year]
        d_expected = strain + d_proposed * shrink
        move = stock.spread[year] * point.theta[place]
        d_log_spread = stock.d_log_spread[year] + d_proposed * move
        d_log_spread += d_state * stock.state_by_log_spread[year]
        guided = stock.proposed[year] - move - guide.centre[year]
        d_log_shrink = 0.5 + 0.5 * d_log_spread + d_proposed * guided
        d_variance += 0.5 * (strain**2 + d_log_spread * precision) + d_proposed * shrink * guide.pull[year]
        d_variance -= d_log_shrink * shrink * guide.weight[year]
        point.gradient[place] = d_proposed * stock.spread[year]
        guide.d_centre[year] = d_proposed * (1.0 - shrink)
        guide.d_pull[year] = d_proposed * shrink * variance
        guide.d_weight[year] = -d_log_shrink * shrink * variance
    slots.d_value[LOG_R] += d_log_r
    slots.d_value[LOG_SIGMA] += 2.0 * slots.square[LOG_SIGMA] * d_variance
