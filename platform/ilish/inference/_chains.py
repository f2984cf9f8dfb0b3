"""A set of chains, and the metric, step size and jumps that they learn together."""

from collections.abc import Sequence

import numpy as np

from ilish._contract.result import Floats
from ilish.inference._jumps import fit_mixture, no_jumps, propose
from ilish.inference._mode import Mode
from ilish.inference._nuts import DIVERGED, ENDING, IMPOSSIBLE, chain_space, run_chain
from ilish.inference._target import Target

_SHORTER = 0.65  # about what raising the acceptance from 0.8 to 0.93 does to a step
_MOST_JUMP_PARAMETERS = 40  # in more dimensions a jump is almost never accepted


class Chains:
    """Chains that start around the given modes in turn."""

    count = 4
    jumps = 10  # after each transition; together they cost less than a trajectory on a hard posterior
    acceptances = (0.8, 0.95, 0.99)  # each is tried in turn while transitions diverge
    draws_per_ess = 2.4  # how many draws to make before the first look
    slow_ess_per_draw = 0.25  # under which they are worth tuning again

    def __init__(
        self, target: Target, modes: Sequence[Mode], rng: np.random.Generator, least_step: float
    ) -> None:
        self._target, self._rng, self._least_step = target, rng, least_step
        self.walled = target.walled
        self._positions = [self._start_near(modes[chain % len(modes)]) for chain in range(self.count)]
        self._size = len(modes[0].theta)
        self._covariance, self._step, self._mixture = modes[0].covariance, 0.5, no_jumps(self._size)
        self._scales = np.concatenate([np.zeros(self._size), np.ones(target.latent)])

    def warm_up(self, acceptance: float) -> None:
        """The Hessian is a good first metric, so two short windows stand in for a long warm-up."""
        self._set_metric(self._window(40 + 2 * self._size, acceptance))
        self.learn_from(self._window(150 + 4 * self._size, acceptance), acceptance)

    def warm_up_briefly(self, windows: Sequence[int], acceptance: float) -> None:
        """For many parameters, where windows long enough to learn a whole covariance would cost most."""
        for length in windows:
            self._set_metric(self._window(length, acceptance))
        self.run(25, adapt_to=acceptance)

    def learn_from(self, theta: Floats, acceptance: float) -> None:
        """Fit the metric and the jumps to these draws, and tune the step size to them."""
        self._set_metric(theta)
        self._fit_jumps(theta)
        self.run(60, adapt_to=acceptance)

    def run(self, length: int, adapt_to: float = 0.0) -> tuple[Floats, Floats]:
        """Advance each chain. Returns draws and statistics, shaped (chains, length, ...)."""
        draws = self._rng.standard_normal((self.count, length, len(self._scales)))
        statistics = np.empty((self.count, length, 3))
        factor = np.ascontiguousarray(np.linalg.cholesky(self._covariance))
        target = self._target
        shared = (target.density, target.reals, target.integers, factor, self._scales, self._mixture)
        tuning = (self._step, self._least_step, adapt_to)
        space, steps = chain_space(len(self._scales)), []
        for theta, drawn, noted in zip(self._positions, draws, statistics, strict=True):
            proposals, seed = self._proposals(length), int(self._rng.integers(2**32))
            steps.append(run_chain(*shared, theta, *tuning, proposals, drawn, noted, space, seed))
        self._step = float(np.exp(np.mean(np.log(steps))))
        return draws, statistics

    def shorten_steps(self) -> None:
        self._step = max(_SHORTER * self._step, self._least_step)

    def divergences(self, statistics: Floats) -> int:
        faults = [DIVERGED] if self.walled else [DIVERGED, IMPOSSIBLE]
        return int(np.isin(statistics[..., ENDING], faults).sum())

    def _proposals(self, length: int) -> Floats:
        """Shaped (length, jumps, main parameters)."""
        jumps = self.jumps if len(self._mixture) else 0
        return propose(self._mixture, length * jumps, self._rng).reshape(length, jumps, self._size)

    def _fit_jumps(self, theta: Floats, peaks: Sequence[Mode] = ()) -> None:
        if self._size <= _MOST_JUMP_PARAMETERS:
            self._mixture = fit_mixture(theta[:, : self._size], self._rng, peaks)

    def _gradients(self, theta: Floats) -> Floats:
        return np.array([self._target(row)[1] for row in theta])

    def _window(self, length: int, acceptance: float) -> Floats:
        draws, _ = self.run(length, adapt_to=acceptance)
        return np.concatenate(draws[:, 15:])  # the first few are still finding their step size

    def _set_metric(self, theta: Floats) -> None:
        """The geometric mean of the draws' covariance and the inverse covariance of their gradients.

        The two agree for a normal posterior. Elsewhere the gradients keep the narrow parts in view.
        """
        theta = theta[:: max(1, len(theta) // (50 * self._size))]
        gradients, main = self._gradients(theta), self._size
        self._scales[main:] = (
            (theta[:, main:].var(axis=0) + 0.01) / (gradients[:, main:].var(axis=0) + 0.01)
        ) ** 0.25
        theta, gradients = theta[:, :main], gradients[:, :main]
        factor = np.linalg.cholesky(self._covariance)
        # In the old metric's units, where it counts as a few draws and keeps both positive definite.
        spread, stiffness = (
            (len(rows) * np.atleast_2d(np.cov(rows.T)) + 5 * np.eye(self._size)) / (len(rows) + 5)
            for rows in (np.linalg.solve(factor, theta.T).T, gradients @ factor)
        )
        root = _power(spread, 0.5)
        self._covariance = factor @ root @ _power(root @ stiffness @ root, -0.5) @ root @ factor.T

    def _start_near(self, mode: Mode) -> Floats:
        latent = self._target.latent
        for theta in np.hstack([mode.draws(20, self._rng), self._rng.standard_normal((20, latent))]):
            # A draw far down a cliff that the Hessian cannot see would spend the warm-up climbing back.
            if self._target(theta)[0] > mode.log_density - 10 * len(mode.theta) - latent:
                return np.array(theta)
        return np.concatenate([mode.theta, np.zeros(latent)])


def _power(matrix: Floats, exponent: float) -> Floats:
    values, axes = np.linalg.eigh(matrix)
    raised: Floats = (axes * np.maximum(values, 1e-12 * values[-1]) ** exponent) @ axes.T
    return raised
