"""Statistics with standard errors from a bootstrap of whole clusters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ilish import Floats

Flags = NDArray[np.bool_]
_RESAMPLES = 1000


@dataclass(frozen=True)
class Measure:
    """`value` rests on `of` stocks or calls, and for a share is `count` of them. None is undefined."""

    value: float | None
    se: float | None
    count: int | None
    of: int


class Resampler:
    """Arrays have an entry for each stock, on their last axis. `among` says which of them count."""

    def __init__(self, clusters: Sequence[str]) -> None:
        names, self._cluster = np.unique(clusters, return_inverse=True)
        drawn = np.random.default_rng(0).multinomial(names.size, [1 / names.size] * names.size, _RESAMPLES)
        # A resample is a row of weights. The first row is the sample itself.
        self._weights = np.vstack([np.ones(names.size), drawn])[:, self._cluster]

    def share(self, hits: Flags, among: Flags) -> Measure:
        return self._measure(self._means(hits, among), among, int(np.sum(hits & among)))

    def mean(self, values: Floats, among: Flags) -> Measure:
        return self._measure(self._means(values, among), among)

    def median(self, values: Floats, among: Flags) -> Measure:
        if not among.any():
            return Measure(None, None, None, 0)
        order = np.argsort(values[among])
        ranked, reached = values[among][order], np.cumsum(self._weights[:, among][:, order], axis=1)
        half = reached[:, -1:] / 2
        middle = (ranked[np.argmax(reached >= half, axis=1)] + ranked[np.argmax(reached > half, axis=1)]) / 2
        return self._measure(np.where(half[:, 0] > 0, middle, np.nan), among)

    def rank_correlation(self, one: Floats, other: Floats, among: Flags) -> Measure:
        """Spearman's, with tied values sharing their ranks."""
        weights = self._weights[:, among]
        x, y = (_centred_ranks(values[among], weights) for values in (one, other))
        xy, xx, yy = (np.sum(weights * product, axis=1) for product in (x * y, x * x, y * y))
        return self._measure(_ratio(xy, np.sqrt(xx * yy)), among)

    def brier_skill(self, chances: Floats, outcomes: Flags, among: Flags) -> Measure:
        """1 - Brier score / that of always stating the base rate. Both are summed over a row of events."""
        score = np.sum([self._means(row, among) for row in (chances - outcomes) ** 2], axis=0)
        rates = np.array([self._means(row, among) for row in outcomes])
        return self._measure(1 - _ratio(score, np.sum(rates * (1 - rates), axis=0)), among)

    def _means(self, values: Floats | Flags, among: Flags) -> Floats:
        sums, counts = (np.atleast_2d(own).sum(axis=0) for own in (np.where(among, values, 0), among))
        return _ratio(self._weights @ sums, self._weights @ counts)

    def _measure(self, values: Floats, among: Flags, count: int | None = None) -> Measure:
        if not np.isfinite(values[0]):
            return Measure(None, None, count, int(among.sum()))
        clusters = np.unique(self._cluster[np.atleast_2d(among).any(axis=0)]).size
        resampled = values[1:][np.isfinite(values[1:])]
        se = None  # of one cluster, or of a share of none or all, resampling could only say 0
        if clusters > 1 and count not in (0, among.sum()):
            # A bootstrap of n clusters finds (n - 1)/n of the variance.
            se = float(resampled.std() * np.sqrt(clusters / (clusters - 1)))
        return Measure(float(values[0]), se, count, int(among.sum()))


def _centred_ranks(values: Floats, weights: Floats) -> Floats:
    """Half the weight below each value, less half the weight above it."""
    order = np.argsort(values)
    reached = np.cumsum(np.column_stack([np.zeros(len(weights)), weights[:, order]]), axis=1)
    below = reached[:, np.searchsorted(values[order], values, side="left")]
    up_to = reached[:, np.searchsorted(values[order], values, side="right")]
    return np.asarray(below + up_to - reached[:, -1:]) / 2


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom > 0))
