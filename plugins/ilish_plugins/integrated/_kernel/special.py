"""Gamma functions without branches or library calls, so that their loop vectorises."""

import numpy as np

from ilish import Floats
from ilish.compiled import inline, vector_log


@inline
def _shifted(x: float) -> tuple[float, float, float]:
    """ln Gamma(x + 4) less a constant, by Stirling's series; x (x + 1) (x + 2) (x + 3); and digamma(x)."""
    pair, far = x * (x + 3.0), x + 4.0
    product, log_far = pair * (pair + 2.0), vector_log(far)
    both = 1.0 / (product * far)
    inverse = both * product
    square = inverse * inverse
    log_gamma = (far - 0.5) * log_far - far + inverse * (1 / 12 - square * (1 / 360 - square / 1260))
    digamma = log_far - 0.5 * inverse - square * (1 / 12 - square * (1 / 120 - square / 252))
    return log_gamma, product, digamma - (2.0 * x + 3.0) * (2.0 * pair + 2.0) * both * far


@inline
def log_rising(alpha: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """ln Gamma(alpha + count) - ln Gamma(alpha) to 1e-7, and its derivative by alpha."""
    starts, added = alpha.ravel(), counts.ravel()
    terms, slopes = np.empty(len(starts)), np.empty(len(starts))
    for place in range(len(starts)):
        low, low_product, low_slope = _shifted(starts[place])
        high, high_product, high_slope = _shifted(starts[place] + added[place])
        terms[place] = high - low - vector_log(high_product / low_product)
        slopes[place] = high_slope - low_slope
    return terms.reshape(alpha.shape), slopes.reshape(alpha.shape)
