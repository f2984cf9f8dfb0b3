"""One year of many tries, side by side, with random errors in production and catch."""

import math
from statistics import NormalDist
from typing import Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from ilish import Floats
from ilish.biology.production import weakened_schaefer
from ilish.compiled import inline, kernel

Streams = NDArray[np.uint64]

ERROR_SDS = (0.1, 0.2)
_ERROR_LEVELS = 4096  # each error is one of this many equally likely values, looked up and not computed
_Z = np.array([NormalDist().inv_cdf((level + 0.5) / _ERROR_LEVELS) for level in range(_ERROR_LEVELS)])
# For each sd, the multipliers of production and of catch. A loop can look up a constant and still vectorise.
ERROR_FACTORS = np.exp([np.outer([sd, math.sqrt(math.log1p(sd**2))], _Z) for sd in ERROR_SDS])

_VECTOR = types.float64[::1]
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_LAST_LEVEL = np.uint64(_ERROR_LEVELS - 1)


def random_bits(stream: Any, position: Any) -> Any:
    """SplitMix64 (Steele et al. 2014). Any position can be read again, so a try need not be stored."""
    bits = stream + position * _GOLDEN
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


_production, _random_bits = inline(weakened_schaefer), inline(random_bits)


@kernel(
    types.void(
        _VECTOR, _VECTOR, _VECTOR, types.uint64[::1], _VECTOR, types.float64[:, ::1], *[types.int64] * 3
    ),
    allocates=False,
)
def advance(
    b_k: Floats,
    r: Floats,
    per_tonne: Floats,
    streams: Streams,
    catch_t: Floats,
    ranges: Floats,
    first: int,
    end: int,
    errors: int,
) -> None:
    """P + g(P) e1 - S / k e2 (Froese et al. 2017), through the years from `first` and before `end`.

    A try that starts a year outside its row of `ranges` becomes NaN. `errors` is a place in ERROR_SDS.
    """
    for year in range(first, end):
        low, high, caught_t = ranges[year, 0], ranges[year, 1], catch_t[year]
        for row in range(b_k.size):
            now, bits = b_k[row], _random_bits(streams[row], np.uint64(year))
            process = ERROR_FACTORS[np.uint64(errors), 0, bits & _LAST_LEVEL]
            catch = ERROR_FACTORS[np.uint64(errors), 1, (bits >> np.uint64(32)) & _LAST_LEVEL]
            following = now + _production(now, r[row]) * process - caught_t * per_tonne[row] * catch
            b_k[row] = following if (low <= now) & (now <= high) else math.nan
