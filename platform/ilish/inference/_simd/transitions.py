"""Hamiltonian Monte Carlo (Neal 2011) and independence jumps, for chains that move in lockstep.

Every chain takes the same number of leapfrog steps, so one call of the density serves them all. All that
is random is drawn beforehand.
"""

import math
import sys

from numba import types

from ilish._contract.result import Floats
from ilish.compiled import inline, kernel
from ilish.inference import _jumps
from ilish.inference._jumps import log_proposal
from ilish.inference._nuts import DIVERGED, DIVERGENT_ENERGY, IMPOSSIBLE, TURNED
from ilish.inference._simd.lanes import Lanes, where
from ilish.inference._simd.sheets import Numbers, Row, Sheet, row_of
from ilish.inference._target import CUBE, MATRIX, TARGET, VECTOR, Density, Integers

_LEAST_FINITE = -sys.float_info.max


class Walk(Sheet):
    """Where the chains stand. The metric is dense for the `main` parameters, and `scales` for the rest."""

    size: int
    main: int
    scales: Numbers  # 0 for the main parameters
    position: Row
    slope: Row  # the gradient there, and after it the log density
    force: Row
    momentum: Row
    scores: Row


@inline
def _keep(walk: Walk, accepted: Lanes, point: Row, slope: Row) -> None:
    for index in range(walk.size):
        walk.position[index] = where(accepted, point[index], walk.position[index])
    for index in range(walk.size + 1):
        walk.slope[index] = where(accepted, slope[index], walk.slope[index])


@inline
def _whiten(walk: Walk, factor: Floats, slope: Row) -> None:
    for index in range(walk.size):
        walk.force[index] = walk.scales[index] * slope[index]
    for row in range(walk.main):
        for column in range(row + 1):
            walk.force[column] += factor[row, column] * slope[row]


@inline
def _kick(walk: Walk, time: Lanes) -> Lanes:
    """Push the momentum, and return the kinetic energy."""
    squares = 0.0
    for index in range(walk.size):
        walk.momentum[index] += time * walk.force[index]
        squares += walk.momentum[index] ** 2
    return 0.5 * squares


@inline
def _drift(walk: Walk, factor: Floats, point: Row, time: Lanes) -> None:
    for index in range(walk.size):
        point[index] += time * walk.scales[index] * walk.momentum[index]
    for row in range(walk.main):
        for column in range(row + 1):
            point[row] += time * factor[row, column] * walk.momentum[column]


@kernel(
    types.void(*TARGET, MATRIX, MATRIX, CUBE, VECTOR, VECTOR, VECTOR, *[CUBE] * 6),
    inlines=[_jumps],
    allocates=False,
)
def advance(
    density: Density,
    reals: Floats,
    integers: Integers,
    matrix: Floats,
    factor: Floats,
    mixture: Floats,
    theta: Floats,
    gradient: Floats,
    leapfrogs: Floats,
    steps: Floats,
    momenta: Floats,
    proposals: Floats,
    thresholds: Floats,
    draws: Floats,
    outcomes: Floats,
) -> None:
    """Make a trajectory and then some jumps for each of `draws`. `theta` and `gradient` are scratch space.

    The cubes are shaped (draws, ..., lanes). A move is accepted if its log ratio passes its threshold.
    `outcomes` gets each trajectory's log ratio and its ending.
    """
    walk, point, slope = Walk(matrix), row_of(theta, 0), row_of(gradient, 0)
    size, main, jumps = walk.size, walk.main, thresholds.shape[1] - 1
    for draw in range(len(draws)):
        threshold, outcome = row_of(thresholds, draw * (jumps + 1)), row_of(outcomes, 2 * draw)
        # Kicks of tan(a / 2) about a drift of sin(a) turn a standard normal through the angle a, exactly.
        drift = row_of(steps, 0)[draw]
        kick = drift / (1.0 + math.sqrt(1.0 - drift**2))
        for index in range(size):
            point[index], walk.momentum[index] = walk.position[index], row_of(momenta, draw * size)[index]
        _whiten(walk, factor, walk.slope)
        start, gain, ending = walk.slope[size] - _kick(walk, 0.0 * kick), 0.0, float(TURNED)
        for _ in range(int(leapfrogs[draw])):
            _kick(walk, kick)
            _drift(walk, factor, point, drift)
            density(theta, gradient, reals, integers)
            _whiten(walk, factor, slope)
            gain = slope[size] - _kick(walk, kick) - start
            fault = where(slope[size] < _LEAST_FINITE, IMPOSSIBLE, DIVERGED)
            ending = where(ending > TURNED, ending, where(gain > -DIVERGENT_ENERGY, TURNED, fault))
        outcome[0], outcome[1] = where(ending > TURNED, -math.inf, gain), ending
        _keep(walk, outcome[0] > threshold[jumps], point, slope)

        for index in range(size):
            point[index] = walk.position[index]
        log_weight = walk.slope[size] - log_proposal(mixture, point, walk.scores)
        for jump in range(jumps):
            for index in range(main):
                point[index] = row_of(proposals, (draw * jumps + jump) * main)[index]
            density(theta, gradient, reals, integers)
            trial_log_weight = slope[size] - log_proposal(mixture, point, walk.scores)
            accepted = trial_log_weight - log_weight > threshold[jump]
            log_weight = where(accepted, trial_log_weight, log_weight)
            _keep(walk, accepted, point, slope)
        for index in range(size):
            row_of(draws, draw * size)[index] = walk.position[index]
