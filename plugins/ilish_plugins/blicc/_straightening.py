"""Finds coordinates in which the sampler can take long steps (after Hoffman et al. 2019).

Lengths fix M + F, and where a curve's limbs lie. In logs these sums are curved ridges, on which the sampler
diverges. A change of coordinates with its Jacobian leaves the posterior as it is, however well it is learnt.
"""

from dataclasses import dataclass, replace

import numpy as np

from ilish import Floats
from ilish.inference import Mode, Target
from ilish_plugins.blicc._kernel.bends import Bends, bends_of, learn, rows_for
from ilish_plugins.blicc._kernel.layout import BENDS, FIRST_BEND_ROW, LINF, LOG_M_K, PARAMETERS
from ilish_plugins.blicc._model import Model

_LESSONS = ((250, 0.05), (900, 0.06))  # steps and their length. The second is for a posterior that needs it
_DRAWS = 4
_POWER = 0.33  # the posterior is learnt this much flatter, or the bends would end where its tails begin
_TRIALS, _LEAST_LIKELY = 40, 0.8  # the share of draws from what was learnt that must be plausible
_GOOD_MISFIT, _MOST_MISFIT = 0.1, 0.3  # poorer bends can twist a far tail more than they help
_ORDER_LOG_GAP = 0.05  # centres closer than about this are pressed together, and never cross

_bends_of = getattr(bends_of, "py_func", bends_of)  # as plain Python, which spares a compilation


@dataclass(frozen=True)
class Straightened:
    """The density of u, and where its chains start. `misfit` is 0 if u is normal, and inf if unlearnt."""

    target: Target
    modes: list[Mode]
    misfit: float

    def thetas(self, us: Floats) -> Floats:
        """For rows of u."""
        bends, size = _bends_of(self.target.reals, self.target.integers), us.shape[1]
        for across, push, lean in zip(bends.across, bends.push, bends.lean, strict=False):
            t = us @ across[:size] + across[size]
            us = us + np.outer(np.logaddexp(0.0, t) - lean * t, push[:size])
        return np.asarray(bends.origin + us @ bends.factor[:size, :size].T)


def straighten(model: Model, modes: list[Mode], rng: np.random.Generator) -> Straightened:
    """Bends suit one peak. With rivals, or if the learning goes astray, they only keep centres in order."""
    if len(modes) == 1:
        found = _bent(model, modes, _directions(model), rng)
        # Where the density is zero it has no gradient, so nothing would lead the learning back.
        values = [model.target(theta)[0] for theta in found.thetas(found.modes[0].draws(_TRIALS, rng))]
        likely = np.mean(np.array(values) > modes[0].log_density - 10 * len(model.parameters))
        if likely >= _LEAST_LIKELY and found.misfit < _MOST_MISFIT:
            return found
    return _bent(model, modes, np.empty((0, len(model.parameters))), rng)


def _bent(model: Model, modes: list[Mode], directions: Floats, rng: np.random.Generator) -> Straightened:
    size, main, pairs = len(model.parameters), modes[0], _ordered_pairs(model)
    free = 2 * len(directions)
    target = _with_room(model.target, size, free + bool(free) + len(pairs))
    bends: Bends = _bends_of(target.reals, target.integers)
    factor = np.linalg.cholesky(main.covariance)
    inverse = np.linalg.inv(factor)
    bends.origin[:], bends.factor[:size, :size], bends.power[0] = main.theta, factor, 1.0
    if free:
        across = directions @ factor
        bends.across[:free, :size] = np.tile(across / np.linalg.norm(across, axis=1, keepdims=True), (2, 1))
        bends.across[:free, size], bends.lean[:free] = np.repeat([-1.0, 1.0], len(directions)), 0.5
        _hold_total_mortality(model, main, bends, free)
    for step, (lower, upper) in enumerate(pairs, len(bends.lean) - len(pairs)):
        # The gap between the two logs becomes a softplus of itself.
        bends.across[step, :size] = (factor[lower] - factor[upper]) / _ORDER_LOG_GAP
        bends.across[step, size] = (bends.origin[lower] - bends.origin[upper]) / _ORDER_LOG_GAP
        bends.push[step, :size] = inverse[:, upper] * _ORDER_LOG_GAP
    if free:
        centre, covariance, misfit = _learnt(target, bends, free, rng)
        starts = [(centre, covariance)]
    else:
        starts = [
            (inverse @ (mode.theta - main.theta), inverse @ mode.covariance @ inverse.T) for mode in modes
        ]
        misfit = np.inf
    return Straightened(target, [Mode(u, target(u)[0], covariance, True) for u, covariance in starts], misfit)


def _hold_total_mortality(model: Model, mode: Mode, bends: Bends, step: int) -> None:
    """The one bend that is too sharp to learn: as F/M moves, M + k F stays, with k as it is at the mode."""
    size, places = len(mode.theta), model.columns("f_k")
    factor, across, moved = bends.factor[:size, :size], np.zeros(size), np.zeros(size)
    across[places], moved[[LOG_M_K, *places]] = 1 / len(places), 1.0
    odds = np.clip(
        -(mode.covariance[LOG_M_K] @ across) / (across @ mode.covariance @ across), 1e-9, 10.0
    )  # k F / M
    across[LOG_M_K] = -1.0
    bends.across[step, :size], bends.across[step, size] = across @ factor, np.log(odds)
    bends.push[step, :size], bends.lean[step] = -np.linalg.solve(factor, moved), odds / (1 + odds)
    bends.origin[:] += moved * (np.log1p(odds) - bends.lean[step] * np.log(odds))  # so the mode stays at 0


def _learnt(
    target: Target, bends: Bends, free: int, rng: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """Learn the first `free` bends. Returns the mean and covariance of u, and the misfit."""
    size = len(bends.origin)
    normal, bends.power[0] = np.eye(size, size + 1) / _POWER**0.5, _POWER
    for steps, rate in _LESSONS:
        noise, scratch = (
            rng.standard_normal((steps, _DRAWS // 2, size)),
            np.zeros((4, size + 2 * free, size + 1)),
        )
        mirrored = np.concatenate([noise, -noise], axis=1)
        misfit = learn(target.density, target.reals, target.integers, free, mirrored, rate, normal, scratch)
        if misfit < _GOOD_MISFIT:
            break
    bends.power[0] = 1.0
    return normal[:, size].copy(), _POWER * normal[:, :size] @ normal[:, :size].T, misfit


def _directions(model: Model) -> Floats:
    """Rows of weights on theta, across which bends start: Linf, and whatever can cease to matter."""
    unit = np.eye(len(model.parameters))
    f_k = unit[model.columns("f_k")].mean(axis=0)
    loose = [place for kind in ("rate", "right_rate", "weight") for place in model.columns(kind)]
    return np.array([unit[LINF], *unit[loose], f_k, f_k - unit[LOG_M_K]])


def _ordered_pairs(model: Model) -> list[tuple[int, int]]:
    """The places of each two centres that must keep their order, lowest first."""
    centres = {model.parameters[place].gear: place for place in model.columns("centre_cm")}
    uppers = sorted(centres.values(), key=lambda place: model.parameters[place].mean)
    return [(centres[above], place) for place in uppers if (above := model.parameters[place].above)]


def _with_room(target: Target, size: int, count: int) -> Target:
    rows, width = target.reals.shape
    integers = target.integers.copy()
    integers[0, [FIRST_BEND_ROW, PARAMETERS, BENDS]] = rows, size, count
    return replace(
        target, reals=np.vstack([target.reals, np.zeros((rows_for(size, count), width))]), integers=integers
    )
