"""Rank-normalised split R-hat, and bulk and tail effective sample size (Vehtari et al. 2021)."""

import math
from dataclasses import dataclass

import numpy as np
from numba import types
from scipy.special import ndtri

from ilish._contract.result import Floats
from ilish.compiled import inline, kernel
from ilish.inference._target import MATRIX


@dataclass(frozen=True)
class Mixing:
    """How well the chains agree on one quantity, and how many independent draws they are worth."""

    rhat: float
    ess_bulk: float
    ess_tail: float


def mixing(draws: Floats) -> Mixing:
    """Diagnose draws shaped (chains, draws). Constant or undefined draws get the worst values."""
    if not np.isfinite(draws).all() or draws.min() == draws.max():
        return Mixing(math.inf, 0.0, 0.0)
    half = draws.shape[1] // 2
    split = np.concatenate([draws[:, :half], draws[:, -half:]])
    scores = _normal_scores(split)
    rhat = max(_rhat(scores), _rhat(_normal_scores(np.abs(split - np.median(split)))))
    low, high = np.quantile(draws, [0.05, 0.95])
    # Ties at the top, as when SPR rounds to 1, would otherwise leave the upper tail empty.
    sides = (split <= low, split <= high if high < split.max() else split < high)
    tails = [_ess(side.astype(np.float64)) if side.any() != side.all() else 0.0 for side in sides]
    return Mixing(rhat, _ess(scores), min(tails))


def _normal_scores(draws: Floats) -> Floats:
    _, position, ties = np.unique(draws.ravel(), return_inverse=True, return_counts=True)
    ranks = np.cumsum(ties) - 0.5 * (ties - 1)
    scores: Floats = ndtri((ranks - 0.375) / (draws.size + 0.25))
    return scores[position].reshape(draws.shape)


@inline
def _variances(chains: Floats) -> tuple[Floats, float, float]:
    """The centred chains, the variance within chains, and the estimate of the posterior's variance."""
    count, length = chains.shape
    centred = np.empty((count, length))
    within = total = squares = 0.0
    for chain in range(count):
        mean = 0.0
        for draw in range(length):
            mean += chains[chain, draw] / length
        for draw in range(length):
            centred[chain, draw] = chains[chain, draw] - mean
            within += centred[chain, draw] ** 2 / (count * (length - 1))
        total += mean
        squares += mean * mean
    between = (squares - total * total / count) / (count - 1)
    return centred, within, within * (length - 1) / length + between


@kernel(types.float64(MATRIX))
def _rhat(chains: Floats) -> float:
    _, within, pooled = _variances(chains)
    return math.sqrt(pooled / within) if within > 0.0 else math.inf


@inline
def _autocorrelation(centred: Floats, lag: int, within: float, pooled: float) -> float:
    total = 0.0
    for chain in range(len(centred)):
        values, lagged = centred[chain], centred[chain, lag:]
        for draw in range(len(lagged)):
            total += values[draw] * lagged[draw]
    return 1.0 if lag == 0 else 1.0 - (within - total / centred.size) / pooled


@kernel(types.float64(MATRIX))
def _ess(chains: Floats) -> float:
    """Sum autocorrelations in pairs while the pairs stay positive and fall (Geyer 1992)."""
    centred, within, pooled = _variances(chains)
    if not pooled > 0.0:
        return 0.0
    time, previous = -1.0, math.inf
    for lag in range(0, chains.shape[1] - 1, 2):
        even = _autocorrelation(centred, lag, within, pooled)
        pair = even + _autocorrelation(centred, lag + 1, within, pooled)
        if pair <= 0.0 or lag + 4 >= chains.shape[1]:
            time += max(even, 0.0)
            break
        previous = min(previous, pair)
        time += 2.0 * previous
    return chains.size / max(time, 1.0 / math.log10(chains.size))
