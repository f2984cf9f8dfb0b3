"""Lognormal observations of the states: index values, and any prior on status."""

import math

from ilish._contract.result import Floats
from ilish.compiled import inline
from ilish.inference import Integers
from ilish.production._kernel import layout as at


@inline
def multiply(product: float, log_rest: float, factor: float) -> tuple[float, float]:
    """Keep a long product, with a logarithm only when it nears the limits of a float."""
    product *= factor
    return (product, log_rest) if 1e-150 < product < 1e150 else (1.0, log_rest + math.log(product))


@inline
def inform_guide(reals: Floats, integers: Integers) -> None:
    for item in range(integers[at.SIZES, at.OBSERVATIONS]):
        year = integers[at.YEAR, item]
        implied = reals[at.OBSERVED, item] + integers[at.HAS_CATCH, item] * reals[at.CATCH_ERROR, year]
        implied -= reals[at.VALUE, integers[at.FIRST_SLOT, item]]
        implied -= reals[at.VALUE, integers[at.SECOND_SLOT, item]]
        precision = 1.0 / (reals[at.FIXED_VARIANCE, item] + reals[at.SQUARE, integers[at.NOISE_SLOT, item]])
        reals[at.IMPLIED, item], reals[at.PRECISION, item] = implied, precision
        reals[at.WEIGHT, year] += precision
        reals[at.PULL, year] += precision * (implied - reals[at.CENTRE, year])


@inline
def log_likelihood(reals: Floats, integers: Integers) -> float:
    squares, product, log_rest = 0.0, 1.0, 0.0
    for item in range(integers[at.SIZES, at.OBSERVATIONS]):
        year, precision = integers[at.YEAR, item], reals[at.PRECISION, item]
        residual = reals[at.IMPLIED, item] - reals[at.STATE, year]
        squares += precision * residual**2
        product, log_rest = multiply(product, log_rest, precision)
        reals[at.D_STATE, year] += precision * residual
    return 0.5 * (log_rest + math.log(product) - squares)


@inline
def reverse_observations(reals: Floats, integers: Integers) -> None:
    """The derivatives by the parameters, through both the likelihood and the guide."""
    for item in range(integers[at.SIZES, at.OBSERVATIONS]):
        year, noise = integers[at.YEAR, item], integers[at.NOISE_SLOT, item]
        implied, precision = reals[at.IMPLIED, item], reals[at.PRECISION, item]
        residual, by_pull = implied - reals[at.STATE, year], reals[at.D_PULL, year]
        by_implied = precision * (by_pull - residual)
        by_precision = reals[at.D_WEIGHT, year] + by_pull * (implied - reals[at.CENTRE, year])
        by_log_precision = 0.5 + precision * (by_precision - 0.5 * residual**2)
        reals[at.D_CENTRE, year] -= precision * by_pull
        reals[at.D_VALUE, noise] -= 2.0 * reals[at.SQUARE, noise] * precision * by_log_precision
        reals[at.D_VALUE, integers[at.FIRST_SLOT, item]] -= by_implied
        reals[at.D_VALUE, integers[at.SECOND_SLOT, item]] -= by_implied
        if integers[at.HAS_CATCH, item]:  # a catch error, unlike a removal, does not move with k
            reals[at.D_LOG_REMOVAL, year] += by_implied
            reals[at.D_VALUE, at.LOG_K] += by_implied
