"""Rank-normalised split R-hat, and bulk and tail effective sample size (Vehtari et al. 2021)."""

import math
from dataclasses import dataclass
from functools import lru_cache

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
    split = np.ascontiguousarray(np.concatenate([draws[:, :half], draws[:, -half:]]))
    scores, ordered = _normal_scores(split)
    median = 0.5 * (ordered[split.size // 2 - 1] + ordered[split.size // 2])
    rhat = max(_rhat(scores), _rhat(_normal_scores(np.abs(split - median))[0]))
    ordered = ordered if split.size == draws.size else np.sort(draws, axis=None)
    low, high = (ordered[int(share * (draws.size - 1))] for share in (0.05, 0.95))
    # Ties at the top, as when SPR rounds to 1, would otherwise leave the upper tail empty.
    sides = (split <= low, split <= high if high < split.max() else split < high)
    tails = [_ess(side.astype(np.float64)) if side.any() != side.all() else 0.0 for side in sides]
    return Mixing(rhat, _ess(scores), min(tails))


def _normal_scores(draws: Floats) -> tuple[Floats, Floats]:
    """The scores of the draws' ranks, in which ties take their mean, and the draws in order."""
    order = np.argsort(draws, axis=None)
    ordered = draws.ravel()[order]
    edges = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
    scores = np.empty(draws.size)
    scores[order] = np.repeat(_scores_by_half_rank(draws.size)[edges[:-1] + edges[1:] - 1], np.diff(edges))
    return scores.reshape(draws.shape), ordered


@lru_cache(maxsize=1)
def _scores_by_half_rank(count: int) -> Floats:
    scores: Floats = ndtri((np.arange(2, 2 * count + 1) / 2 - 0.375) / (count + 0.25))
    return scores


def _variances(chains: Floats) -> tuple[Floats, float, float]:
    """The centred chains, the variance within chains, and the estimate of the posterior's variance."""
    count, length = chains.shape
    means = chains.sum(axis=1) / length
    centred, between = chains - means[:, None], means - means.sum() / count
    within = float(np.einsum("ij,ij", centred, centred)) / (count * (length - 1))
    return centred, within, within * (length - 1) / length + float(between @ between) / (count - 1)


def _rhat(chains: Floats) -> float:
    _, within, pooled = _variances(chains)
    return math.sqrt(pooled / within) if within > 0.0 else math.inf


def _ess(chains: Floats) -> float:
    centred, within, pooled = _variances(chains)
    if not pooled > 0.0:
        return 0.0
    return chains.size / max(_correlation_time(centred, within, pooled), 1.0 / math.log10(chains.size))


@inline
def _autocorrelation(centred: Floats, lag: int, within: float, pooled: float) -> float:
    total = 0.0
    for chain in range(len(centred)):
        values, lagged = centred[chain], centred[chain, lag:]
        for draw in range(len(lagged)):
            total += values[draw] * lagged[draw]
    return 1.0 if lag == 0 else 1.0 - (within - total / centred.size) / pooled


@kernel(types.float64(MATRIX, types.float64, types.float64), allocates=False)
def _correlation_time(centred: Floats, within: float, pooled: float) -> float:
    """Sum autocorrelations in pairs while the pairs stay positive and fall (Geyer 1992)."""
    time, previous = -1.0, math.inf
    for lag in range(0, centred.shape[1] - 1, 2):
        even = _autocorrelation(centred, lag, within, pooled)
        pair = even + _autocorrelation(centred, lag + 1, within, pooled)
        if pair <= 0.0 or lag + 4 >= centred.shape[1]:
            time += max(even, 0.0)
            break
        previous = min(previous, pair)
        time += 2.0 * previous
    return time
