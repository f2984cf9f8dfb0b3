"""The parameters that do not change with the year, and their priors."""

import math

from ilish.compiled import inline
from ilish.inference._simd.lanes import Lanes, where
from ilish.inference._simd.points import Point
from ilish.production._kernel.layout import Parameters

_CAP_STIFFNESS = 500.0
_BEND, _SLOPE_PAST_CAP = 0.25, 0.05


@inline
def _squeeze(theta: Lanes, cap: float) -> tuple[Lanes, Lanes, Lanes]:
    """A value that slows as it nears its cap, which turns that cliff into a slope for the sampler.

    Returns the value, its derivative, and the derivative of the log of that.
    """
    past = (theta - cap) / _BEND
    small = math.exp(min(past, -past))
    share = where(past > 0.0, 1.0, small) / (1.0 + small)
    lost = 1.0 - _SLOPE_PAST_CAP
    stretch = 1.0 - lost * share
    value = theta - lost * _BEND * (max(past, 0.0) + math.log(1.0 + small))
    return value, stretch, -lost * share * (1.0 - share) / (_BEND * stretch)


@inline
def log_prior(point: Point, slots: Parameters) -> Lanes:
    """Put theta in its slots, and start their derivatives. Includes the Jacobian."""
    total, jacobian = 0.0, 1.0
    for place in range(slots.free_count):
        slot = slots.free[place]
        value, stretch, bend = point.theta[place], 1.0, 0.0
        if slots.cap[slot] < math.inf:
            value, stretch, bend = _squeeze(value, slots.cap[slot])
        square = math.exp(2.0 * value)
        offset, excess = value - slots.mean[slot], max(value - slots.cap[slot], 0.0)
        pull, rate, power = slots.precision[slot] * offset, slots.rate[slot] / square, slots.power[slot]
        total += power * value - 0.5 * pull * offset - rate - _CAP_STIFFNESS * excess**2
        jacobian *= stretch
        slots.value[slot], slots.square[slot], slots.stretch[slot] = value, square, stretch
        slots.d_value[slot] = power - pull + 2.0 * rate - 2.0 * _CAP_STIFFNESS * excess
        point.gradient[place] = bend
    return total + math.log(jacobian)


@inline
def reverse_parameters(point: Point, slots: Parameters) -> None:
    for place in range(slots.free_count):
        slot = slots.free[place]
        point.gradient[place] += slots.d_value[slot] * slots.stretch[slot]
