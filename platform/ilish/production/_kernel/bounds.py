"""The soft bounds on the states, and the coordinates that soften the upper one for the sampler."""

import math
from typing import NamedTuple

from ilish.compiled import inline
from ilish.inference._simd.lanes import Lanes, where
from ilish.production._kernel.layout import Limits, Stock

RANGE_STIFFNESS = 50.0
_HARVEST_STIFFNESS = 500.0
_RAMP_SDS = 3.0


class Eased(NamedTuple):
    """A state, and its derivative by the proposed state, with the derivatives that the gradient needs."""

    state: Lanes
    stretch: Lanes
    state_by_log_spread: Lanes
    stretch_by_proposed: Lanes
    stretch_by_log_spread: Lanes


@inline
def ease(proposed: Lanes, spread: Lanes, high: float, stiffness: float) -> Eased:
    """Slow a state along a ramp as it nears its upper bound, which would otherwise call for short steps.

    The ramp is a few of the shock's sds wide, and ends on the bound with the slope that leaves the shock an
    sd of 1 beyond it. Like the guide, it changes only the coordinates.
    """
    kept = 1.0 / math.sqrt(1.0 + 2.0 * stiffness * spread**2)
    lost, lost_by_log_spread = 1.0 - kept, kept * (1.0 - kept**2)
    width = _RAMP_SDS * spread
    over_width = 1.0 / width
    past = (proposed - high) * over_width
    along, along_by_log_spread = past + (1.0 - 0.5 * lost), -past - 0.5 * lost_by_log_spread
    x = min(max(along, 0.0), 1.0)
    area = x**2 * (x - 0.5 * x**2) + max(along - 1.0, 0.0)  # under the smooth step from 0 to 1
    step, steepness = x**2 * (3.0 - 2.0 * x), 6.0 * x * (1.0 - x)
    return Eased(
        proposed - lost * width * area,
        1.0 - lost * step,
        -width * ((lost + lost_by_log_spread) * area + lost * step * along_by_log_spread),
        -lost * steepness * over_width,
        -lost_by_log_spread * step - lost * steepness * along_by_log_spread,
    )


@inline
def log_bounds(limits: Limits, stock: Stock, log_k: Lanes) -> Lanes:
    """The log density of the soft bounds. It starts `d_state` and `d_log_removal`.

    Far beyond a stiff bound there is no mass, and the slope would throw a trajectory. That counts as a wall.
    """
    total = worst = 0.0
    for year in range(stock.years):
        state = stock.state[year]
        under, over = max(limits.low[year] - state, 0.0), max(state - limits.high[year], 0.0)
        outside = max(state - limits.range_high[year], 0.0) - max(limits.range_low[year] - state, 0.0)
        log_harvest = stock.log_catch[year] + stock.catch_error[year] - log_k - state
        excess = max(log_harvest - limits.log_most_harvest, 0.0)
        penalty = limits.stiffness * (under**2 + over**2) + _HARVEST_STIFFNESS * excess**2
        total -= penalty + RANGE_STIFFNESS * outside**2
        worst = max(worst, penalty)
        if year > limits.last_indexed:
            # No guide holds the path here, so a collapse is a cliff at any step size. Its slope is left out
            # of the gradient, which only steers: draws are still weighed by the whole density.
            under = excess = 0.0
        stock.d_log_removal[year] = -2.0 * _HARVEST_STIFFNESS * excess
        stock.d_state[year] = 2.0 * (
            limits.stiffness * (under - over) - RANGE_STIFFNESS * outside + _HARVEST_STIFFNESS * excess
        )
    return where(worst > limits.wall, -math.inf, total)
