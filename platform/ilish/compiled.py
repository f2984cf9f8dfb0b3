"""Building blocks for numba kernels: the compile options, and functions that vectorise."""

import hashlib
import inspect
import math
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numpy as np

from ilish._kernel_cache import compile_cached
from ilish._linking import compile_part

__all__ = ["inline", "kernel", "log_gamma_digamma", "vector_exp"]

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, which SIMD needs. NaN and infinity keep their meaning, which the sampler needs.
_OPTIONS: dict[str, Any] = {"fastmath": {"reassoc", "contract", "nsz", "arcp"}, "error_model": "numpy"}


def kernel(
    signature: object, inlines: Sequence[ModuleType] = (), *, allocates: bool = True
) -> Callable[[Function], Function]:
    """Compile a function that Python calls, at import and not inside a fit, and cache it on disk.

    `inlines` names the modules that it takes equations from, outside its folder and `ilish.biology`.
    One that never `allocates` an array counts no references, which makes it quicker to compile and to run.
    """

    def compile_function(function: Function) -> Function:
        # Numba notices edits to the function's own file only. Naming the cache after the files that it
        # may inline stops an upgrade from running yesterday's equations.
        for file in (inspect.getfile(function), *map(inspect.getfile, inlines)):
            function.__qualname__ += f"_{_source_digest(Path(file).parent)}"
        return cast(
            Function, compile_cached(function, signature, {"nogil": True, "_nrt": allocates, **_OPTIONS})
        )

    return compile_function


@cache
def _source_digest(folder: Path) -> str:
    here = Path(__file__)
    shared = [*sorted(here.with_name("biology").glob("*.py")), here, here.with_name("_linking.py")]
    files = [*sorted(folder.glob("*.py")), *shared]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:8]


def inline(function: Function) -> Function:
    """Compile a function into the kernels that call it.

    Each kernel has its own copy. Copies round differently, so with a shared one the same seed would give
    other draws on the first run than from the cache.
    """
    return cast(Function, compile_part(function, _OPTIONS))


_LN2 = math.log(2.0)
_TAYLOR = tuple(1.0 / math.factorial(power) for power in range(10, -1, -1))
_EXPONENT_IN_LOW_BITS = 2.0**52 + 1023.0
_ATANH = tuple(2.0 / power for power in range(15, 0, -2))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


@inline
def vector_exp(x: float) -> float:
    """exp(x) to a relative 1e-12, without the library call that stops a loop from vectorising.

    x is held to ±300, so that products of two results are never subnormal, which is slow.
    """
    x = -300.0 if x < -300.0 else x
    x = 300.0 if x > 300.0 else x
    twos = np.floor(x * (1.0 / _LN2) + 0.5)
    rest = x - twos * _LN2
    series = 0.0
    for coefficient in _TAYLOR:
        series = series * rest + coefficient
    bits = np.float64(twos + _EXPONENT_IN_LOW_BITS).view(np.int64)
    return float(series * np.int64(bits << 52).view(np.float64))


@inline
def vector_log(x: float) -> float:
    """ln x to 1e-13, for a normal x above 0, with no branch or library call."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _ROOT_HALF_BITS) >> 52
    rest = np.int64(bits - (twos << 52)).view(np.float64)
    ratio, series = (rest - 1.0) / (rest + 1.0), 0.0
    for coefficient in _ATANH:
        series = series * ratio * ratio + coefficient
    return float(series * ratio + np.int32(twos) * _LN2)


@inline
def log_gamma_digamma(x: float) -> tuple[float, float]:
    """ln Gamma(x) and its derivative for x > 0, by Stirling's series, which lets them share a logarithm."""
    product, reciprocals = 1.0, 0.0
    while x < 10.0:
        product *= x
        reciprocals += 1.0 / x
        x += 1.0
    log_x, inverse = math.log(x), 1.0 / x
    square = inverse * inverse
    log_gamma = (x - 0.5) * log_x - x + 0.5 * math.log(2.0 * math.pi)
    log_gamma += inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680)))
    digamma = (
        log_x - 0.5 * inverse - square * (1 / 12 - square * (1 / 120 - square * (1 / 252 - square / 240)))
    )
    if product != 1.0:
        log_gamma -= math.log(product)
    return log_gamma, digamma - reciprocals
