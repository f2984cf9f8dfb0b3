"""Tries pairs of r and k against the catches, with random errors in production and catch."""

import numpy as np
from numba import types
from numpy.typing import NDArray

from ilish import Floats
from ilish.biology.production import weakened_schaefer
from ilish.compiled import inline, kernel

Streams = NDArray[np.uint64]

ERROR_LEVELS = 4096  # each error is one of this many equally likely values, looked up and not computed
CRASHED_B_K = 0.01

_production = inline(weakened_schaefer)
_VECTOR, _MATRIX, _STREAMS = types.float64[::1], types.float64[:, ::1], types.uint64[::1]
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_LAST_LEVEL = np.uint64(ERROR_LEVELS - 1)


@inline
def _random_bits(stream: np.uint64, position: int) -> np.uint64:
    """SplitMix64 (Steele et al. 2014). Any position can be read again, so a try need not be stored."""
    bits = stream + np.uint64(position) * _GOLDEN
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def _next_b_k(b_k: float, r: float, catch_k: float, errors: Floats, bits: np.uint64) -> float:
    """P + g(P) e1 - S / k e2 (Froese et al. 2017)."""
    process, catch = errors[0, bits & _LAST_LEVEL], errors[1, (bits >> np.uint64(32)) & _LAST_LEVEL]
    return float(b_k + _production(b_k, r) * process - catch_k * catch)


@inline
def _is_viable(
    b_k: float, r: float, k_t: float, catch_t: Floats, ranges: Floats, errors: Floats, stream: np.uint64
) -> bool:
    for year in range(catch_t.size):
        if not ranges[year, 0] <= b_k <= ranges[year, 1]:
            return False
        b_k = _next_b_k(b_k, r, catch_t[year] / k_t, errors, _random_bits(stream, year))
    return True


@kernel(_STREAMS(_VECTOR, _VECTOR, _MATRIX, _VECTOR, _MATRIX, _MATRIX, types.int64, types.uint64))
def first_viable(
    r: Floats,
    k_t: Floats,
    starts: Floats,
    catch_t: Floats,
    ranges: Floats,
    errors: Floats,
    tries: int,
    seed: np.uint64,
) -> Streams:
    """For each pair and start, in the order of `starts.ravel()`, the stream of the first viable try or 0.

    `ranges` has the least and the most B/k of each year.
    """
    found = np.zeros(starts.size, dtype=np.uint64)
    for pair in range(r.size):
        for level in range(starts.shape[1]):
            cell = pair * starts.shape[1] + level
            for attempt in range(tries):
                stream = _random_bits(seed, cell * tries + attempt)
                if _is_viable(starts[pair, level], r[pair], k_t[pair], catch_t, ranges, errors, stream):
                    found[cell] = stream
                    break
    return found


@kernel(_MATRIX(_VECTOR, _VECTOR, _VECTOR, _STREAMS, _VECTOR, _MATRIX))
def replay(
    r: Floats, k_t: Floats, starts: Floats, streams: Streams, catch_t: Floats, errors: Floats
) -> Floats:
    """The B/k of each try in each year."""
    paths = np.empty((r.size, catch_t.size))
    for row in range(r.size):
        b_k = starts[row]
        for year in range(catch_t.size):
            paths[row, year] = b_k
            b_k = _next_b_k(b_k, r[row], catch_t[year] / k_t[row], errors, _random_bits(streams[row], year))
    return paths
