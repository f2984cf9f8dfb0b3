"""One chain of the No-U-Turn sampler (Hoffman and Gelman 2014), in its multinomial form (Betancourt 2017).

The metric is dense. With covariance L L', momentum lives in whitened space and a position moves by
L times the momentum. Latent parameters have only a scale each, so their cost grows in proportion to their
number. The tree is built by a loop, and nothing is allocated while the chain runs.
"""

import math

import numpy as np
from numba import types

from ilish._contract.result import Floats
from ilish.compiled import inline, kernel
from ilish.inference._jumps import jump
from ilish.inference._target import CUBE, MATRIX, TARGET, VECTOR, Density, Integers

MAX_DEPTH = 10
ACCEPTANCE, LEAPFROGS, ENDING = range(3)  # the columns of a chain's statistics
TURNED, DIVERGED, IMPOSSIBLE = range(3)  # how a trajectory can end

DIVERGENT_ENERGY = 1000.0
_POSITION, _FORCE, _MOMENTUM = range(3)  # the rows of a point in phase space
_FIRST, _LAST, _SUM = range(3)  # the rows of a stretch of trajectory: its end momenta and their total


@inline
def _copy(source: Floats, destination: Floats) -> None:
    for row in range(source.shape[0]):
        for column in range(source.shape[1]):
            destination[row, column] = source[row, column]


@inline
def _log_add(a: float, b: float) -> float:
    return max(a, b) + math.log1p(math.exp(-abs(a - b)))


@inline
def _evaluate(
    density: Density,
    reals: Floats,
    integers: Integers,
    factor: Floats,
    scales: Floats,
    point: Floats,
    gradient: Floats,
) -> float:
    """The log density at the point, whose force becomes the whitened gradient."""
    value = density(point[_POSITION], gradient, reals, integers)
    for column in range(len(gradient)):
        point[_FORCE, column] = scales[column] * gradient[column]
    for row in range(len(factor)):
        for column in range(row + 1):
            point[_FORCE, column] += factor[row, column] * gradient[row]
    return value


@inline
def _kick(point: Floats, time: float) -> float:
    """Push the momentum, and return the kinetic energy."""
    energy = 0.0
    for index in range(point.shape[1]):
        point[_MOMENTUM, index] += time * point[_FORCE, index]
        energy += 0.5 * point[_MOMENTUM, index] ** 2
    return energy


@inline
def _drift(point: Floats, factor: Floats, scales: Floats, time: float) -> None:
    for row in range(point.shape[1]):
        point[_POSITION, row] += time * scales[row] * point[_MOMENTUM, row]
    for row in range(len(factor)):
        velocity = 0.0
        for column in range(row + 1):
            velocity += factor[row, column] * point[_MOMENTUM, column]
        point[_POSITION, row] += time * velocity


@inline
def _join(earlier: Floats, later: Floats) -> bool:
    """Extend `later` back over `earlier`, and say whether the whole has turned on itself.

    Each half is also tested with one point of the other, which catches a turn at the seam.
    """
    whole_a = whole_b = left_a = left_b = right_a = right_b = 0.0
    for index in range(earlier.shape[1]):
        whole = earlier[_SUM, index] + later[_SUM, index]
        left = earlier[_SUM, index] + later[_FIRST, index]
        right = earlier[_LAST, index] + later[_SUM, index]
        whole_a += whole * earlier[_FIRST, index]
        whole_b += whole * later[_LAST, index]
        left_a += left * earlier[_FIRST, index]
        left_b += left * later[_FIRST, index]
        right_a += right * earlier[_LAST, index]
        right_b += right * later[_LAST, index]
        later[_FIRST, index], later[_SUM, index] = earlier[_FIRST, index], whole
    return min(whole_a, whole_b, left_a, left_b, right_a, right_b) <= 0.0


@inline
def _start_stretch(stretch: Floats, point: Floats) -> None:
    for row in range(3):
        for index in range(point.shape[1]):
            stretch[row, index] = point[_MOMENTUM, index]


@inline
def _reverse(stretch: Floats) -> None:
    for index in range(stretch.shape[1]):
        stretch[_FIRST, index], stretch[_LAST, index] = stretch[_LAST, index], stretch[_FIRST, index]


@inline
def _transition(
    density: Density,
    reals: Floats,
    integers: Integers,
    factor: Floats,
    scales: Floats,
    step: float,
    current: Floats,
    value: float,
    scratch: Floats,
) -> tuple[float, float, int, int]:
    """Move `current` to the next draw. Returns its log density, the acceptance, the steps and the ending."""
    growing, resting, proposal, whole, stretch = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    gradient, waiting = scratch[5, 0], scratch[6:]  # waiting[k] is a finished stretch of 2^k points
    start = value - _kick(current, 0.0)
    _copy(current, growing)
    _copy(current, resting)
    _start_stretch(whole, current)
    log_weight, acceptance, leapfrogs = 0.0, 0.0, 0
    for depth in range(MAX_DEPTH):
        if np.random.random() < 0.5:
            growing, resting, step = resting, growing, -step
            _reverse(whole)
        new_log_weight, proposal_value = -np.inf, value
        for leaf in range(1 << depth):
            _kick(growing, 0.5 * step)
            _drift(growing, factor, scales, step)
            leaf_value = _evaluate(density, reals, integers, factor, scales, growing, gradient)
            gain = leaf_value - _kick(growing, 0.5 * step) - start
            leapfrogs += 1
            if not -DIVERGENT_ENERGY < gain < np.inf:
                ending = IMPOSSIBLE if leaf_value == -np.inf else DIVERGED
                return value, acceptance / leapfrogs, leapfrogs, ending
            acceptance += math.exp(min(gain, 0.0))
            new_log_weight = _log_add(new_log_weight, gain)
            if np.random.random() < math.exp(gain - new_log_weight):
                _copy(growing, proposal)
                proposal_value = leaf_value
            _start_stretch(stretch, growing)
            level = 0
            while leaf >> level & 1:
                if _join(waiting[level], stretch):
                    return value, acceptance / leapfrogs, leapfrogs, TURNED
                level += 1
            _copy(stretch, waiting[level])
        # Favouring the new half carries a draw further from its start.
        if np.random.random() < math.exp(min(new_log_weight - log_weight, 0.0)):
            _copy(proposal, current)
            value = proposal_value
        log_weight = _log_add(log_weight, new_log_weight)
        if _join(whole, stretch):
            break
        _copy(stretch, whole)
    return value, acceptance / leapfrogs, leapfrogs, TURNED


def chain_space(size: int) -> Floats:
    return np.zeros((MAX_DEPTH + 8, 3, size))


@kernel(
    types.float64(
        *TARGET, MATRIX, VECTOR, CUBE, VECTOR, *[types.float64] * 3, CUBE, MATRIX, MATRIX, CUBE, types.int64
    ),
    allocates=False,
)
def run_chain(
    density: Density,
    reals: Floats,
    integers: Integers,
    factor: Floats,
    scales: Floats,
    mixture: Floats,
    theta: Floats,
    step: float,
    least_step: float,
    adapt_to: float,
    proposals: Floats,
    draws: Floats,
    statistics: Floats,
    space: Floats,
    seed: int,
) -> float:
    """Fill `draws` and `statistics`, leave the last draw in `theta`, and return the step size.

    `draws` comes holding each transition's momentum, and `proposals` its jumps: numba is slow to compile
    their distributions. `factor` covers the main parameters. `scales` covers all, and is 0 for those.
    With `adapt_to` above 0 the step size is tuned towards that acceptance by dual averaging, but
    stays above `least_step`.
    """
    size = len(theta)
    current, scratch = space[0], space[1:]
    np.random.seed(seed)  # numba's own generator, one for each thread
    for index in range(size):
        current[_POSITION, index] = theta[index]
    value = _evaluate(density, reals, integers, factor, scales, current, scratch[5, 0])
    anchor, shortfall, mean_log_step = math.log(2.0 * step), 0.0, math.log(step)
    for draw in range(len(draws)):
        for index in range(size):
            current[_MOMENTUM, index] = draws[draw, index]
        value, acceptance, leapfrogs, ending = _transition(
            density, reals, integers, factor, scales, step, current, value, scratch
        )
        if len(mixture):
            jump(density, reals, integers, mixture, proposals[draw], current[_POSITION], value, scratch[0])
            value = _evaluate(density, reals, integers, factor, scales, current, scratch[5, 0])
        for index in range(size):
            theta[index] = draws[draw, index] = current[_POSITION, index]
        statistics[draw, ACCEPTANCE] = acceptance
        statistics[draw, LEAPFROGS] = leapfrogs
        statistics[draw, ENDING] = ending
        if adapt_to > 0.0:
            count = draw + 1.0
            shortfall += (adapt_to - acceptance - shortfall) / (count + 10.0)
            log_step = anchor - math.sqrt(count) * shortfall / 0.05
            mean_log_step += (log_step - mean_log_step) * count**-0.75
            step = max(math.exp(log_step), least_step)
    return max(math.exp(mean_log_step), least_step)
