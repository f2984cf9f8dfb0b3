"""The compiled score and climb. A curve is a row of Linf in cm, ln K, t_anchor, amplitude and t_summer."""

import math

import numpy as np
from numba import types

from ilish import Floats
from ilish.compiled import inline, kernel, vector_exp

# (each sample's time of year with its sine and cosine; each bin's score, peak and top, with a bin of
# nothing at both ends and a negative top past the sample's last score; the lowest edge in cm; the bin's
# width in cm; the oldest age, or 0 to take it from K)
Data = tuple[Floats, Floats, float, float, float]

_MATRIX = types.float64[:, ::1]
_DATA = types.Tuple(  # type: ignore[no-untyped-call]
    (_MATRIX, types.float64[:, :, ::1], types.float64, types.float64, types.float64)
)
_TURN = 2.0 * math.pi
_LIFESPAN_K = -math.log(0.05)  # K times the age at 95% of Linf
TIE = 1e-9


@inline
def _first_cohorts(times: Floats, curve: Floats, ages: Floats, to_grow: Floats) -> None:
    """Each sample's youngest cohort: its age, and the share of Linf that it has yet to grow."""
    growth_k, anchor = math.exp(curve[1]), curve[2]
    cosine = sine = at_birth = 0.0
    if curve[3] > 0.0:
        swing = curve[3] / _TURN
        cosine, sine = swing * math.cos(_TURN * curve[4]), swing * math.sin(_TURN * curve[4])
        at_birth = swing * math.sin(_TURN * (anchor - curve[4]))
    for sample in range(times.shape[1]):
        since = times[0, sample] - anchor
        age = since - np.ceil(since) + 1.0
        season = times[1, sample] * cosine - times[2, sample] * sine
        ages[sample] = age
        to_grow[sample] = vector_exp(-growth_k * (age + season - at_birth))


@inline
def _esp(data: Data, curve: Floats, ages: Floats, to_grow: Floats) -> float:
    """The explained sum of peaks. Cohorts come in order of length, so hits on one peak are consecutive."""
    times, cells, low_cm, bin_cm, max_age = data
    _first_cohorts(times, curve, ages, to_grow)
    growth_k = math.exp(curve[1])
    oldest = max_age if max_age > 0.0 else np.ceil(_LIFESPAN_K / growth_k)
    decay, beyond = math.exp(-growth_k), cells.shape[1] - 1.0
    linf_bins, limit = curve[0] / bin_cm, (curve[0] - low_cm) / bin_cm + 1.0
    total = 0.0
    for sample in range(times.shape[1]):
        left, last_peak, last_gain = linf_bins * to_grow[sample], np.nan, 0.0
        for _ in range(int(oldest - ages[sample] + 1.0)):
            hit = np.uint64(min(max(limit - left, 0.0), beyond))
            score, peak, top = cells[sample, hit, 0], cells[sample, hit, 1], cells[sample, hit, 2]
            if top < 0.0:
                break
            again = 1.0 if peak == last_peak else 0.0  # a branch here would often be mispredicted
            gain = score + again * (top - score)
            total += gain - again * last_gain
            left, last_peak, last_gain = left * decay, peak, gain
    return total


@kernel(types.float64[::1](_DATA, _MATRIX, _MATRIX, _MATRIX, _MATRIX, types.int64))
def climb(data: Data, curves: Floats, lows: Floats, highs: Floats, moves: Floats, steps: int) -> Floats:
    """Move each curve in place, keeping every step that is no worse, and return each one's ESP.

    `lows` and `highs` have a row for each curve, or one for all. The curves take `moves` in turn.
    """
    ages, to_grow = np.empty(data[0].shape[1]), np.empty(data[0].shape[1])
    trial, scores = np.empty(curves.shape[1]), np.empty(len(curves))
    move = 0
    for walker in range(len(curves)):
        box, best = min(walker, len(lows) - 1), -np.inf
        for step in range(steps + 1):
            reach = 1.0 if step else 0.0  # the first pass scores the start itself
            for axis in range(len(trial)):
                moved = curves[walker, axis] + reach * moves[move, axis]
                trial[axis] = min(max(moved, lows[box, axis]), highs[box, axis])
            move = move + 1 if move + 1 < len(moves) else 0
            score = _esp(data, trial, ages, to_grow)
            if score >= best - TIE:
                best = score
                for axis in range(len(trial)):
                    curves[walker, axis] = trial[axis]
        scores[walker] = best
    return scores
