"""The log posterior of a state-space production model, with its gradient in reverse mode."""

import math

from ilish._contract.result import Floats
from ilish.compiled import kernel
from ilish.inference import DENSITY, Integers
from ilish.inference._simd import points
from ilish.inference._simd.lanes import where
from ilish.production._kernel.bounds import log_bounds
from ilish.production._kernel.guide import linearise, look_ahead, reverse_level, reverse_look_ahead
from ilish.production._kernel.layout import (
    LOG_K,
    LOG_R,
    LOG_SIGMA,
    Guide,
    Limits,
    Observations,
    Parameters,
    Stock,
)
from ilish.production._kernel.observations import inform_guide, log_likelihood, reverse_observations
from ilish.production._kernel.parameters import log_prior, reverse_parameters
from ilish.production._kernel.states import log_catches, log_process, reverse_catches, reverse_process


@kernel(DENSITY, inlines=[points], allocates=False)
def log_density(theta: Floats, gradient: Floats, reals: Floats, integers: Integers) -> float:
    """theta holds the free log parameters, then each year's shock, then any catch error for each year."""
    point, slots, stock = points.Point(reals), Parameters(reals), Stock(reals)
    limits, seen, guide = Limits(reals), Observations(reals), Guide(reals)
    points.take(point, theta, gradient)

    total = log_prior(point, slots) + log_catches(point, slots, stock)
    r = math.sqrt(slots.square[LOG_R])
    linearise(guide, slots, stock, r)
    inform_guide(seen, slots, stock, guide)
    look_ahead(guide, stock, slots.square[LOG_SIGMA])
    total += log_process(point, slots, stock, limits, guide, r)
    total = where(total > -math.inf, total, math.nan)  # an overflow must not pass for a wall
    total += log_bounds(limits, stock, slots.value[LOG_K]) + log_likelihood(seen, stock)

    reverse_process(point, slots, stock, guide)
    reverse_look_ahead(guide, slots, stock)
    reverse_observations(seen, slots, stock, guide)
    reverse_level(guide, slots, stock)
    reverse_catches(point, slots, stock)
    reverse_parameters(point, slots)
    return points.give(point, total, theta, gradient)
