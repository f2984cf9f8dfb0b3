"""Turns counts into scores: positive on a mode, negative between modes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ilish import Floats

_EMPTY_SLACK = 1e-8
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Scores:
    """Arrays shaped (samples, bins). A peak is a run of positive scores in one sample."""

    values: Floats
    peaks: Floats  # the number of the bin's peak, or NaN outside any
    tops: Floats  # the highest score of the bin's peak
    asp: float  # the available sum of peaks


def restructure(counts: Floats, window: int) -> Scores:
    """Score counts shaped (samples, bins), of which no sample is empty."""
    values = _balanced(*_against_average(counts, window))
    positive = values > 0
    starts = np.diff(positive.astype(np.int8), axis=1, prepend=0) == 1
    numbers = np.cumsum(starts).reshape(values.shape)
    highest = np.zeros(numbers[-1, -1] + 1)
    np.maximum.at(highest, numbers[positive], values[positive])
    return Scores(values, np.where(positive, numbers, np.nan), highest[numbers], float(highest.sum()))


def _against_average(counts: Floats, window: int) -> tuple[Floats, NDArray[np.intp]]:
    """Scores from each sample's first fish to its last, with lone peaks damped, and where each ends."""
    filled, bins = counts > 0, np.arange(counts.shape[1])
    first, last = filled.argmax(axis=1), bins[-1] - filled[:, ::-1].argmax(axis=1)
    stretch = (bins >= first[:, None]) & (bins <= last[:, None])
    ratios = np.divide(counts * window, _moving_sum(counts, window), out=np.zeros(counts.shape), where=filled)
    mean = ratios.sum(axis=1, keepdims=True) / stretch.sum(axis=1, keepdims=True)
    values = np.where(stretch, ratios / mean - 1.0, 0.0)
    values[np.abs(values) < _ROUNDING] = 0.0
    zeros = window - _moving_sum(filled.astype(np.float64), window)
    return np.where(values > 0, values * 0.5**zeros, values), last


def _balanced(values: Floats, last: NDArray[np.intp]) -> Floats:
    """Spare the largest fish, let empty bins count for nothing, and scale the troughs to the peaks."""
    from_end = last[:, None] - np.arange(values.shape[1])
    troughs = np.minimum(values, 0.0) * np.clip(from_end / 2, 0.0, 1.0)
    peaks = np.maximum(values, 0.0)
    depth = -troughs.sum(axis=1, keepdims=True)
    scale = peaks.sum(axis=1, keepdims=True) / np.where(depth > 0, depth, 1.0)
    balanced: Floats = peaks + np.where(troughs < _EMPTY_SLACK - 1.0, 0.0, troughs * scale)
    return balanced


def _moving_sum(values: Floats, window: int) -> Floats:
    total = values.copy()
    for shift in range(1, window // 2 + 1):
        total[:, shift:] += values[:, :-shift]
        total[:, :-shift] += values[:, shift:]
    return total
