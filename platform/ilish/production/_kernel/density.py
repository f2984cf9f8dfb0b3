"""The log posterior of a state-space production model, with its gradient in reverse mode.

theta holds the free log parameters, then a shock for each year, then any catch error for each year.
"""

import math

from numba import types

from ilish._contract.result import Floats
from ilish.compiled import inline, kernel
from ilish.inference import DENSITY, INTEGER_MATRIX, MATRIX, Integers
from ilish.production._kernel import layout as at
from ilish.production._kernel.guide import linearise, look_ahead, reverse_level, reverse_look_ahead
from ilish.production._kernel.observations import inform_guide, log_likelihood, reverse_observations
from ilish.production._kernel.parameters import read_parameters, read_years, write_gradient
from ilish.production._kernel.states import bound_states, build_states, reverse_states


@inline
def _forward(theta: Floats, reals: Floats, integers: Integers) -> float:
    total = read_parameters(theta, reals, integers) + read_years(theta, reals, integers)
    r = math.sqrt(reals[at.SQUARE, at.LOG_R])
    linearise(reals, integers, r)
    inform_guide(reals, integers)
    look_ahead(reals, integers)
    return total + build_states(reals, integers, r)


@kernel(DENSITY)
def log_density(theta: Floats, gradient: Floats, reals: Floats, integers: Integers) -> float:
    total = _forward(theta, reals, integers)
    if not math.isfinite(total):
        return math.nan  # an overflow, which must not pass for a wall
    total += bound_states(reals, integers) + log_likelihood(reals, integers)
    reverse_states(reals, integers)
    reverse_look_ahead(reals, integers)
    reverse_observations(reals, integers)
    reverse_level(reals, integers)
    write_gradient(theta, gradient, reals, integers)
    return total


@kernel(types.void(MATRIX, MATRIX, INTEGER_MATRIX, MATRIX, MATRIX))
def trace(thetas: Floats, reals: Floats, integers: Integers, values: Floats, states: Floats) -> None:
    """Fill in each draw's slots and states."""
    for draw in range(len(thetas)):
        _forward(thetas[draw], reals, integers)
        for slot in range(values.shape[1]):
            values[draw, slot] = reals[at.VALUE, slot]
        for year in range(states.shape[1]):
            states[draw, year] = reals[at.STATE, year]
