"""Chains that move in lockstep, for a density that is written on lanes.

Importing this module compiles its kernel, which methods on the plain sampler do not need.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ilish._contract.result import Floats
from ilish.inference._chains import Chains
from ilish.inference._mode import Mode
from ilish.inference._nuts import ACCEPTANCE, ENDING, IMPOSSIBLE, LEAPFROGS
from ilish.inference._simd.lanes import LANES
from ilish.inference._simd.sheets import aligned
from ilish.inference._simd.transitions import Walk, advance
from ilish.inference._target import Target

_ANGLES = (1.0, 2.4)  # of a trajectory: about the quarter turn after which a normal has forgotten its start
_MOST_REACH = 2.5  # times those angles
_APART = 0.2  # the share of a parameter's variance that lies between chains on different peaks
_STEP_SPREAD = (0.5, 1.4)  # a chain in a narrow place gets out on the shorter steps
_LEAST_STEP, _LONGEST_STEP = 0.04, 0.7  # in posterior sds
_WINDOWS = ((30, False), (30, True), (20, False), (50, False))  # each teaches the metric, or else recentres
_TUNING_BLOCK, _BLOCK = 5, 100  # transitions between changes of step, and between calls for random numbers
_LOST = 30.0  # the fall in log density at which new coordinates have thrown a chain off the posterior


def evaluations(target: Target, thetas: Floats) -> Iterator[tuple[slice, Floats]]:
    """Evaluate rows of theta a set of lanes at a time. The last set is filled up with the first rows.

    Yields each set's places, and a column for each with its gradient and then its log density.
    """
    count, size = thetas.shape
    sets = np.resize(thetas, (-(-count // LANES), LANES, size)).transpose(0, 2, 1).copy()
    slope = np.empty((size + 1, LANES))
    for number, theta in enumerate(sets.reshape(-1, size * LANES)):
        target.density(theta, slope.ravel(), target.reals, target.integers)
        yield slice(number * LANES, (number + 1) * LANES), slope


class Lockstep(Chains):
    """`recentre` is given draws during the warm-up, and may then change what the latent parameters mean.

    It is also told how many attempts have been lost to divergences.
    """

    count = LANES
    jumps = 3
    acceptances = (0.88, 0.94, 0.97)
    slow_ess_per_draw = 0.1

    def __init__(
        self,
        target: Target,
        modes: Sequence[Mode],
        rng: np.random.Generator,
        recentre: Callable[[Floats, int], None],
    ) -> None:
        super().__init__(target, modes, rng, _LEAST_STEP)
        self._modes, self._recentre, self._step = modes, recentre, 0.25
        self._rivals = modes if len(modes) > 1 else ()  # a small one may be empty for a whole window
        self._reach = 1.0  # a factor on the angles
        self._matrix = Walk.matrix(len(self._scales) + 1)
        self._walk = Walk(self._matrix)
        self._walk.size, self._walk.main = len(self._scales), self._size
        self._place(np.array(self._positions))

    def warm_up(self, acceptance: float) -> None:
        windows = []
        for length, recentres in _WINDOWS:
            windows.append(theta := self._window(length, acceptance))
            if recentres:
                self._change_coordinates(theta, 0)
            else:
                self._set_metric(theta)
        # The first windows visit tails that the last may miss.
        self._fit_jumps(np.concatenate(windows), self._rivals)
        self.run(25, adapt_to=acceptance)

    def learn_from(self, theta: Floats, acceptance: float) -> None:
        self._fit_jumps(theta, self._rivals)
        self._set_reach(theta)
        self._change_coordinates(theta, self.acceptances.index(acceptance))
        self._set_metric(self._window(80, acceptance))
        self.run(50, adapt_to=acceptance)

    def run(self, length: int, adapt_to: float = 0.0) -> tuple[Floats, Floats]:
        draws, statistics = np.empty((LANES, length, len(self._scales))), np.empty((LANES, length, 3))
        self._walk.scales[: len(self._scales)] = self._scales
        factor = np.ascontiguousarray(np.linalg.cholesky(self._covariance))
        block = _TUNING_BLOCK if adapt_to else _BLOCK
        for number, first in enumerate(range(0, length, block), 1):
            latest = statistics[:, first : first + block]
            self._advance(factor, draws[:, first : first + block], latest)
            if adapt_to:
                self._tune(latest, adapt_to, gain=2 * number**-0.6)
        return draws, statistics

    def _advance(self, factor: Floats, draws: Floats, statistics: Floats) -> None:
        rng, target, (_, length, size) = self._rng, self._target, draws.shape
        angles = self._reach * rng.uniform(*_ANGLES, length)
        leapfrogs = np.maximum(np.rint(angles / math.asin(self._step)), 1.0)
        steps = self._step * rng.uniform(*_STEP_SPREAD, (length, 1, LANES))
        momenta = rng.standard_normal((length, size, LANES))
        proposals = self._proposals(length * LANES)
        thresholds = -rng.standard_exponential((length, proposals.shape[1] + 1, LANES))
        proposals = proposals.reshape(-1, LANES, self._size).transpose(0, 2, 1).copy()
        found, outcomes = np.empty((length, size, LANES)), np.empty((length, 2, LANES))
        advance(
            *(target.density, target.reals, target.integers, self._matrix, factor, self._mixture),
            *(aligned(size * LANES), aligned((size + 1) * LANES)),
            *(leapfrogs, steps, momenta, proposals, thresholds, found, outcomes),
        )
        draws[:] = found.transpose(2, 0, 1)
        statistics[..., ACCEPTANCE] = np.exp(np.minimum(outcomes[:, 0].T, 0.0))
        statistics[..., LEAPFROGS], statistics[..., ENDING] = leapfrogs, outcomes[:, 1].T

    def _tune(self, statistics: Floats, acceptance: float, gain: float) -> None:
        """No step is short enough never to meet a wall, so a trajectory that does counts as half a miss."""
        walled = statistics[..., ENDING] == IMPOSSIBLE
        reached = float(np.mean(statistics[..., ACCEPTANCE] + 0.5 * walled))
        step = self._step * math.exp(gain * (reached - acceptance))
        self._step = min(max(step, _LEAST_STEP), _LONGEST_STEP)

    def _set_reach(self, theta: Floats) -> None:
        """Lengthen the trajectories for a parameter that only creeps. That would not help across peaks."""
        main = theta[:, : self._size].reshape(LANES, -1, self._size)
        variance = main.var(axis=(0, 1))
        if np.all(main.mean(axis=1).var(axis=0) < _APART * variance):
            moved = np.sqrt(np.mean(np.diff(main, axis=1) ** 2, axis=(0, 1)) / variance)  # in sds a draw
            self._reach = float(np.clip(self._reach / moved.min(), 1.0, _MOST_REACH))

    def _window(self, length: int, acceptance: float) -> Floats:
        return np.concatenate(self.run(length, adapt_to=acceptance)[0][:, _TUNING_BLOCK:])

    def _gradients(self, theta: Floats) -> Floats:
        sets = [slope[:-1].T.copy() for _, slope in evaluations(self._target, theta)]
        return np.concatenate(sets)[: len(theta)]

    def _place(self, positions: Floats) -> None:
        ((_, slope),) = evaluations(self._target, positions)
        self._walk.position[: len(slope) - 1], self._walk.slope[: len(slope)] = positions.T, slope

    def _change_coordinates(self, theta: Floats, setbacks: int) -> None:
        size = len(self._scales)
        positions, before = self._walk.position[:size].T.copy(), self._walk.slope[size].copy()
        self._recentre(theta, setbacks)
        self._place(positions)
        for chain in np.flatnonzero(~(self._walk.slope[size] > before - _LOST)).tolist():
            positions[chain] = self._start_near(self._modes[chain % len(self._modes)])
        self._place(positions)
