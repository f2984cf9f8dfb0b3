"""The parameters that do not change with the year, and their priors."""

import math

from ilish._contract.result import Floats
from ilish.compiled import inline, vector_exp
from ilish.inference import Integers
from ilish.production._kernel import layout as at

_CAP_STIFFNESS = 500.0
_BEND, _SLOPE_PAST_CAP = 0.25, 0.05


@inline
def _squeeze(theta: float, cap: float) -> tuple[float, float, float]:
    """A value that slows as it nears its cap, which turns that cliff into a slope for the sampler.

    Returns the value, its derivative, and the derivative of the log of that.
    """
    past = (theta - cap) / _BEND
    small = math.exp(-abs(past))
    share = (1.0 if past > 0.0 else small) / (1.0 + small)
    lost = 1.0 - _SLOPE_PAST_CAP
    stretch = 1.0 - lost * share
    value = theta - lost * _BEND * (max(past, 0.0) + math.log1p(small))
    return value, stretch, -lost * share * (1.0 - share) / (_BEND * stretch)


@inline
def read_parameters(theta: Floats, reals: Floats, integers: Integers) -> float:
    """Put theta in its slots. Returns the log prior, with the Jacobian."""
    total, jacobian = 0.0, 1.0
    for place in range(integers[at.SIZES, at.FREE_COUNT]):
        slot = integers[at.FREE, place]
        value, stretch, bend = theta[place], 1.0, 0.0
        if reals[at.CAP, slot] < math.inf:
            value, stretch, bend = _squeeze(value, reals[at.CAP, slot])
        square = vector_exp(2.0 * value)
        offset, excess = value - reals[at.PRIOR_MEAN, slot], max(value - reals[at.CAP, slot], 0.0)
        pull, rate = reals[at.PRIOR_PRECISION, slot] * offset, reals[at.PRIOR_RATE, slot] / square
        power = reals[at.PRIOR_POWER, slot]
        total += power * value - 0.5 * pull * offset - rate - _CAP_STIFFNESS * excess**2
        jacobian *= stretch
        reals[at.D_VALUE, slot] = power - pull + 2.0 * rate - 2.0 * _CAP_STIFFNESS * excess
        reals[at.VALUE, slot], reals[at.SQUARE, slot] = value, square
        reals[at.STRETCH, slot], reals[at.D_THETA, slot] = stretch, bend
    return total + math.log(jacobian)


@inline
def read_years(theta: Floats, reals: Floats, integers: Integers) -> float:
    """Read the latent parameters and work out the removals. Returns the catch errors' log density."""
    years, first = integers[at.SIZES, at.YEARS], integers[at.SIZES, at.FREE_COUNT]
    shocks, errors = theta[first : first + years], theta[first + years :]
    catch_sd, log_k, total = reals[at.CONSTANTS, at.CATCH_SD], reals[at.VALUE, at.LOG_K], 0.0
    for year in range(years):
        reals[at.SHOCK, year] = reals[at.CATCH_ERROR, year] = 0.0
    for year in range(len(shocks)):
        reals[at.SHOCK, year] = shocks[year]
    for year in range(len(errors)):
        reals[at.CATCH_ERROR, year] = catch_sd * errors[year]
        total -= 0.5 * errors[year] ** 2
    for year in range(years):
        reals[at.REMOVAL, year] = vector_exp(reals[at.LOG_CATCH, year] + reals[at.CATCH_ERROR, year] - log_k)
    return total


@inline
def write_gradient(theta: Floats, gradient: Floats, reals: Floats, integers: Integers) -> None:
    years, first = integers[at.SIZES, at.YEARS], integers[at.SIZES, at.FREE_COUNT]
    by_shock, by_error = gradient[first : first + years], gradient[first + years :]
    errors, catch_sd, by_log_k = theta[first + years :], reals[at.CONSTANTS, at.CATCH_SD], 0.0
    for year in range(years):
        by_log_k -= reals[at.D_LOG_REMOVAL, year]
    reals[at.D_VALUE, at.LOG_K] += by_log_k
    for year in range(len(by_shock)):
        by_shock[year] = reals[at.D_STATE, year] * reals[at.SPREAD, year]
    for year in range(len(by_error)):
        by_error[year] = catch_sd * reals[at.D_LOG_REMOVAL, year] - errors[year]
    for place in range(first):
        slot = integers[at.FREE, place]
        gradient[place] = reals[at.D_VALUE, slot] * reals[at.STRETCH, slot] + reals[at.D_THETA, slot]
