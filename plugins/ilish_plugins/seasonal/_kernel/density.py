"""The log posterior of the seasonal production model, with its gradient in reverse mode.

The sampler moves standard normal shocks, and not the states. A few Gauss-Newton passes find the likeliest
path for the parameters, and the last adds the shocks. The density is the exact one of that path, with the
map's Jacobian. So a poor pass costs speed and cannot change the answer.
"""

import math

from ilish import Floats
from ilish.compiled import inline, kernel
from ilish.inference import DENSITY, Integers
from ilish_plugins.seasonal._kernel import layout as at
from ilish_plugins.seasonal._kernel.layout import Given, Path, Rates
from ilish_plugins.seasonal._kernel.parameters import (
    log_prior,
    read_errors,
    read_rates,
    reverse_errors,
    reverse_rates,
)
from ilish_plugins.seasonal._kernel.ridge import bend, reverse_bend
from ilish_plugins.seasonal._kernel.smoother import reverse_smooth, smooth
from ilish_plugins.seasonal._kernel.tangent import compare, reverse_compare
from ilish_plugins.seasonal._kernel.views import given_in, path_in, rates_in

_LOWEST, _HIGHEST = math.log(0.001), math.log(4.0)  # of a path that a pass starts from
_BLOCK = 8  # factors whose product cannot overflow


@inline
def _log_product(values: Floats, count: int) -> float:
    total = 0.0
    for first in range(0, count, _BLOCK):
        product = 1.0
        for place in range(first, min(first + _BLOCK, count)):
            product *= values[place]
        total += math.log(product)
    return total


@inline
def _log_joint(
    path: Path, given: Given, rates: Rates, sizes: Integers, stiffness: float
) -> tuple[float, float]:
    """Of the states and observations, and its derivative by ln stiffness. Starts the other derivatives."""
    steps, items, strain, total = sizes[at.STEPS], sizes[at.ITEMS], 0.0, 0.0
    for step in range(steps):
        path.by_drift[step], path.by_log_carry[step] = -stiffness * path.drift[step], 0.0
        strain += stiffness * path.drift[step] ** 2
    offset = path.state[0] - given.constants[at.LOG_PSI]
    rates.by_state[0] -= given.constants[at.PSI_PRECISION] * offset
    for item in range(items):
        precision, residual = rates.precision[item], path.residual[item]
        total -= 0.5 * precision * residual**2
        path.by_residual[item] = -precision * residual
        rates.by_precision[item] = 0.5 * (1.0 / precision - residual**2)
    total += 0.5 * (_log_product(rates.precision, items) - given.constants[at.PSI_PRECISION] * offset**2)
    return total + 0.5 * (steps * math.log(stiffness) - strain), 0.5 * (steps - strain)


@kernel(DENSITY, allocates=False)
def log_density(position: Floats, gradient: Floats, reals: Floats, integers: Integers) -> float:
    given, rates, sizes = given_in(reals), rates_in(reals), integers[at.SIZES]
    states, slots, passes = sizes[at.STEPS] + 1, sizes[at.SLOTS], sizes[at.PASSES]
    theta, bends = reals[at.THETA_ROW, : len(position)], reals[at.BENDS_ROW :]
    along = bend(position, theta, given, bends, slots)
    stiffness = sizes[at.SEASONS] * math.exp(-2.0 * theta[at.LOG_SIGMA])
    read_rates(theta, given, rates, sizes)
    read_errors(theta, given, rates, integers)
    total = log_prior(theta, gradient, given, rates, sizes)

    state = reals[at.PATHS_ROW]
    for step in range(states):
        state[step] = given.reference[step]
    for slot in range(slots):
        response, offset = reals[at.RESPONSE_ROW + slot], theta[slot] - given.anchor[slot]
        for step in range(states):
            state[step] += offset * response[step]
    by_log_stiffness = 0.0
    for number in range(passes + 1):
        path = path_in(reals, number)
        for step in range(states if number < passes else 0):
            path.state[step] = min(max(path.state[step], _LOWEST), _HIGHEST)
        compare(path, given, rates, integers)
        if number == passes:
            joint, by_log_stiffness = _log_joint(path, given, rates, sizes, stiffness)
            total += joint
        else:
            smooth(path, given, rates, integers, stiffness, 1.0 if number + 1 == passes else 0.0)
            total += 0.5 * _log_product(path.variance, states) if number + 1 == passes else 0.0
            state = reals[at.PATHS_ROW + (number + 1) * at.PATH_ROWS]
            for step in range(states):
                state[step] = path.state[step] + path.move[step]

    for number in range(passes, -1, -1):
        path = path_in(reals, number)
        if number < passes:
            spread = 1.0 if number + 1 == passes else 0.0
            by_log_stiffness += reverse_smooth(path, given, rates, integers, stiffness, spread)
        reverse_compare(path, given, rates, integers)
        for step in range(states if number < passes else 0):
            rates.by_state[step] *= _LOWEST < path.state[step] < _HIGHEST
    for slot in range(slots):
        response, by_offset = reals[at.RESPONSE_ROW + slot], 0.0
        for step in range(states):
            by_offset += rates.by_state[step] * response[step]
        gradient[slot] += by_offset
    for step in range(states if len(theta) > slots else 0):
        gradient[slots + step] = rates.by_shock[step]
    gradient[at.LOG_SIGMA] -= 2.0 * by_log_stiffness
    reverse_rates(gradient, given, rates, sizes)
    reverse_errors(gradient, given, rates, integers)
    reverse_bend(gradient, along, given, bends, slots)
    return total
