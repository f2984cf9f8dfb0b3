"""Lays a model out for the density, and centres the density's first path on the posterior's peak."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ilish import Floats, IlishError
from ilish.inference import Mode, Target, find_mode
from ilish.production import Lognormal
from ilish_plugins.seasonal._kernel import layout as at
from ilish_plugins.seasonal._kernel.density import log_density
from ilish_plugins.seasonal._model import CATCH_NOISE, PATTERN_SD, TAU, WALK, WAVE_SD, Model
from ilish_plugins.seasonal._observations import catch_items, index_items

_START_LEVELS = (0.3, 0.8)  # of B/k: a flat index fits both a depleted stock and a lightly fished one
_HELD_SD = 0.01
_STEEPEST = 4.0
_RIVAL_MASS = 0.02
_SAMPLING_PASSES = 1  # more cost as much again each, and mix no better


class Packed:
    """`slots[name]` are an index's places in theta: its ln tau, its level ln (q k), and its waves."""

    def __init__(self, model: Model) -> None:
        self.model, self.slots = model, {}
        self.unit_t = float(np.bincount(model.year_of_step, model.catches.catch_t).max())
        scale = model.scale.median * (4 if model.scale_is_msy else 1) / self.unit_t
        priors = [_normal(model.r), (math.log(scale), model.scale.log_sd), _normal(model.sigma)]
        priors += [_normal(WALK), _normal(CATCH_NOISE), *[(0.0, PATTERN_SD)] * model.seasons]
        self.efforts = slice(len(priors), len(priors) + len(model.years))
        levels = np.maximum(model.catches.level_t / self.unit_t, 1e-3)
        priors += [(math.log(level), math.inf) for level in levels]
        for index in model.indices:
            waves = model.terms(index).shape[1] - 1
            self.slots[index.name] = np.arange(len(priors), len(priors) + 2 + waves)
            priors += [
                _normal(TAU),
                (float(np.log(index.values).mean()), math.inf),
                *[(0.0, WAVE_SD)] * waves,
            ]
        self.growth_slot = len(priors) if model.seasonal_growth else 0
        priors += [(0.0, WAVE_SD)] * 2 * model.seasonal_growth
        self.size, self.states = len(priors), model.steps + 1
        self._prior_mean, self._prior_sd = np.array(priors).T
        self.target = self._lay_out()
        self._given = at.Given(*self.target.reals[: at.BENDS_ROW])

    def _lay_out(self) -> Target:
        model = self.model
        parts = [catch_items(model, self.unit_t, self.size)]
        parts += [index_items(model, index, self.slots[index.name], self.size) for index in model.indices]
        observed, known_variance, noise_slots, links, terms = map(np.concatenate, zip(*parts, strict=True))
        linked, termed = np.nonzero(links), np.nonzero(terms)
        given = at.Given(
            constants=np.array([math.log(model.psi.median), model.psi.log_sd**-2, model.scale_is_msy]),
            prior_mean=self._prior_mean,
            prior_precision=self._prior_sd**-2,
            anchor=self._prior_mean,
            ridge=np.zeros(self.size),
            cosine=model.growth_waves[0],
            sine=model.growth_waves[1],
            catch_sd=model.catches.shared_log_sd,
            log_share=model.log_shares,
            reference=np.zeros(self.states),
            observed=observed,
            known_variance=known_variance,
            is_noisy=(noise_slots > 0).astype(np.float64),
            link_weight=links[linked],
            term_weight=terms[termed],
        )
        sizes = [
            model.seasons,
            model.steps,
            len(model.years),
            self.size,
            len(links),
            len(linked[0]),
            len(termed[0]),
        ]
        whole = [np.array([*sizes, self.growth_slot, at.MOST_PASSES]), noise_slots, *linked, *termed]
        latent = self.states + len(model.years)
        width = max(self.size + latent, *(len(row) for row in (*given, *whole)))
        reals = _stacked(given, (at.RESPONSE_ROW + self.size, width), np.float64)
        integers = _stacked(whole, (at.INTEGER_ROWS, width), np.int64)
        return Target(log_density, reals, integers, latent=latent)

    def unfold(self, positions: Floats) -> tuple[Floats, Floats]:
        """theta and the states, for each row of the sampler's positions."""
        target, gradient = self.target, np.empty(positions.shape[1])
        last = target.reals[at.PATHS_ROW + target.integers[at.SIZES, at.PASSES] * at.PATH_ROWS, : self.states]
        thetas, states = np.empty(positions.shape), np.empty((len(positions), self.states))
        for draw, position in enumerate(np.ascontiguousarray(positions)):
            log_density(position, gradient, target.reals, target.integers)
            thetas[draw], states[draw] = target.reals[at.THETA_ROW, : len(position)], last
        return thetas, states

    def trace(self, positions: Floats) -> Floats:
        return self.unfold(positions)[1]

    def settle(self) -> list[Mode]:
        """The peaks that hold any real mass, the largest first. Leaves the first path centred on that one."""
        # The joint peak is where effort never changes, which holds no mass. So the walk's sd is held still.
        self._given.prior_precision[at.LOG_WALK] = _HELD_SD**-2
        peaks = [peak for level in _START_LEVELS if (peak := self._climb(level))]
        self._given.prior_precision[at.LOG_WALK] = WALK.log_sd**-2
        for mode, _ in peaks:
            mode.covariance[at.LOG_WALK, at.LOG_WALK] += 1 / (WALK.log_sd**-2 + len(self.model.years))
        if not peaks:
            raise IlishError(
                "No stock can give these catches and indices. Check their units, and the priors."
            )
        (best, states), *others = sorted(peaks, key=lambda peak: -peak[0].log_mass)
        self._given.reference[: self.states], self._given.anchor[: self.size] = states, best.theta
        # Over a standard deviation, so that the first path is near the last across the posterior's width.
        axes = np.linalg.cholesky(best.covariance).T
        moves = (self.trace(best.theta + axes) - self.trace(best.theta - axes)) / 2
        self.target.reals[at.RESPONSE_ROW :, : self.states] = np.linalg.solve(axes, np.nan_to_num(moves))
        self.target.integers[at.SIZES, at.PASSES] = _SAMPLING_PASSES
        self._bend_along(best)
        return [best] + [
            replace(mode, theta=2 * mode.theta - self.unfold(mode.theta[None])[0][0])
            for mode, _ in others
            if mode.converged
            and best.distance(mode.theta) > 2
            and mode.log_mass > best.log_mass + math.log(_RIVAL_MASS)
        ]

    def _bend_along(self, peak: Mode) -> None:
        """A slot that moves s times as far as ln (F / r) at the peak is taken to have z = s / (1 + s)."""
        ridge, level_t = self._given.ridge[: self.size], self.model.catches.level_t
        ridge[self.efforts] = level_t**2 / (level_t @ level_t)
        ridge[[at.LOG_SCALE, at.LOG_R]] = -1.0, self.model.scale_is_msy - 1.0
        slopes = np.clip(peak.covariance @ ridge / (ridge @ peak.covariance @ ridge), 0, _STEEPEST)
        powers = np.arange(1, at.BENDS + 1)[:, None]
        bends = (slopes / (1 + slopes)) ** powers / powers * np.isinf(self._prior_sd)
        bends[:, at.LOG_SCALE] = bends @ ridge
        self.target.reals[at.BENDS_ROW : at.THETA_ROW, : self.size] = bends

    def _climb(self, level: float) -> tuple[Mode, Floats] | None:
        """From a stock that stands at `level` and can bear its catches there."""
        model, theta = self.model, self._prior_mean.copy()
        k = model.catches.level_t.mean() / self.unit_t / (model.r.median * level * (1 - level))
        theta[self.efforts] -= math.log(level)
        theta[at.LOG_SCALE] = math.log(k * model.r.median**model.scale_is_msy)
        for slots in self.slots.values():
            theta[slots[1]] -= math.log(level)
        self._given.reference[: self.states] = math.log(level)
        peak = None
        for _ in range(2):
            self._given.reference[: self.states] = self.trace(theta[None])[0]
            if not math.isfinite(self.target(theta)[0]):
                break
            mode = find_mode(self.target, theta, np.minimum(self._prior_sd, 0.5))
            theta, peak = mode.theta, (mode, self.trace(mode.theta[None])[0])
        return peak


def _stacked(rows: Sequence[NDArray[Any]], shape: tuple[int, int], kind: type[np.generic]) -> NDArray[Any]:
    matrix = np.zeros(shape, dtype=kind)
    for number, row in enumerate(rows):
        matrix[number, : len(row)] = row
    return matrix


def _normal(prior: Lognormal) -> tuple[float, float]:
    return math.log(prior.median), prior.log_sd
