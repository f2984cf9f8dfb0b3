"""The log posterior and its gradient, by one sweep forward and one back."""

import math

from ilish import Floats
from ilish.compiled import inline, kernel, vector_log
from ilish.inference import DENSITY, Integers
from ilish_plugins.blicc._kernel.bends import bend, bend_back, bends_of
from ilish_plugins.blicc._kernel.layout import (
    BENDS,
    LINF,
    LOG_M_K,
    LOG_PHI,
    Gears,
    Prior,
    Samples,
    Stock,
    views,
)
from ilish_plugins.blicc._kernel.population import (
    gears_back,
    numbers_back,
    recruits_back,
    set_gears,
    set_numbers,
    set_recruits,
)

COUNT_FLOOR = 0.001  # over all the fish measured; it keeps the mean of an empty bin above zero
FLOOR_STEEPNESS = 4.0  # under its floor, a quarter of a prior sd of Linf counts as a whole one
_CATCH_SHARE_LOG_SD = 0.1
_FURTHEST_PRIOR_SDS = 30.0  # beyond this there is no mass, and rounding error could fake some


@inline
def _priors(theta: Floats, gradient: Floats, prior: Prior) -> float:
    """Normal about means that follow ln Linf, and falling steeply where Linf is below its floor."""
    linf_cm = theta[LINF]
    if not linf_cm > 0.0:
        return -math.inf
    log_ratio = math.log(linf_cm / prior.mean[LINF])
    total = by_log_linf = 0.0
    for place in range(len(theta)):
        score = (theta[place] - prior.mean[place] - prior.slope[place] * log_ratio) / prior.sd[place]
        swapped = prior.exceeds[place] >= 0 and theta[place] < theta[prior.exceeds[place]]
        if swapped or not abs(score) < _FURTHEST_PRIOR_SDS:
            return -math.inf
        total -= 0.5 * score * score
        gradient[place] = -score / prior.sd[place]
        by_log_linf -= gradient[place] * prior.slope[place]
    steepness = FLOOR_STEEPNESS / prior.sd[LINF]
    below = steepness * max(prior.linf_floor_cm[0] - linf_cm, 0.0)
    gradient[LINF] += by_log_linf / linf_cm + steepness * below
    return float(total - 0.5 * below * below)


@inline
def _catch_shares(f_place: Integers, numbers: Floats, bins: int, gears: Gears) -> float:
    """ln(share) ~ Normal(ln of the gear's part of the catch in numbers). A lone fishing gear adds nothing."""
    catch = 0.0
    for gear in range(len(gears.f_k)):
        vulnerable = 0.0
        for index in range(bins):
            vulnerable += gears.selected[gear, index] * numbers[index]
        gears.vulnerable[gear] = vulnerable
        catch += gears.f_k[gear] * vulnerable
    total = pull = 0.0
    for gear in range(len(gears.f_k)):
        share = gears.f_k[gear] * gears.vulnerable[gear] / catch
        miss = gears.log_catch_share[gear] - math.log(share) if f_place[gear] >= 0 else 0.0
        total -= 0.5 * (miss / _CATCH_SHARE_LOG_SD) * (miss / _CATCH_SHARE_LOG_SD)
        gears.d_log_catch[gear] = miss / (_CATCH_SHARE_LOG_SD * _CATCH_SHARE_LOG_SD)
        pull += gears.d_log_catch[gear]
    for gear in range(len(gears.f_k)):
        gears.d_log_catch[gear] -= pull * gears.f_k[gear] * gears.vulnerable[gear] / catch
    return total


@inline
def _log_gamma(x: float) -> tuple[float, float]:
    """ln Gamma(x) less a constant, and its derivative. Stirling's series at x + 8 needs no branch."""
    low, high, far = x * (x + 3.0), (x + 4.0) * (x + 7.0), x + 8.0
    low_product, high_product = low * (low + 2.0), high * (high + 2.0)
    product = low_product * high_product  # x (x + 1) ... (x + 7)
    by_x = (4.0 * x + 6.0) * (low + 1.0) * high_product + (4.0 * x + 22.0) * (high + 1.0) * low_product
    log_far, inverse = vector_log(far), 1.0 / far
    square = inverse * inverse
    series = inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680)))
    slope = square * (1 / 12 - square * (1 / 120 - square * (1 / 252 - square / 240)))
    log_gamma = (far - 0.5) * log_far - far + series - vector_log(product)
    return log_gamma, log_far - 0.5 * inverse - slope - by_x / product


@inline
def _counts(
    theta: Floats, gradient: Floats, period: int, width: int, samples: Samples, gears: Gears, stock: Stock
) -> float:
    """Negative binomial counts with variance mu + mu^2 / phi, leaving out the terms in the counts alone.

    A gear's fish are shared among the bins that are seen, so the likelihood is truncated to them.
    """
    log_phi, phi = theta[LOG_PHI], math.exp(theta[LOG_PHI])
    log_gamma_phi, digamma_phi = _log_gamma(phi)
    counts, numbers = samples.counts[period * len(gears.f_k) :], stock.numbers
    total = by_phi = all_measured = 0.0
    for index in range(width):
        stock.d_numbers[index] = 0.0
        for gear in range(len(gears.f_k)):
            all_measured += counts[gear, index]
    floor = COUNT_FLOOR / all_measured
    for gear in range(len(gears.f_k)):
        measured = caught = by_log_caught = 0.0
        for index in range(width):
            measured += counts[gear, index]
            caught += samples.seen[gear, index] * gears.selected[gear, index] * numbers[index]
        scale, sampled = measured / caught, 1.0 if measured else 0.0
        for index in range(width):
            count, seen = counts[gear, index], sampled * samples.seen[gear, index]
            expected = scale * gears.selected[gear, index] * numbers[index]
            mean = max(expected, 0.0) + floor
            log_sum, ratio = vector_log(mean + phi), (count + phi) / (mean + phi)
            log_gamma, digamma = _log_gamma(count + phi)
            rising = log_gamma - log_gamma_phi
            total += seen * (rising + phi * (log_phi - log_sum) + count * (vector_log(mean) - log_sum))
            by_phi += seen * (digamma - digamma_phi + log_phi - log_sum + 1.0 - ratio)
            by_mean = seen * (count / mean - ratio)
            by_log_caught -= by_mean * expected
            gears.d_selected[gear, index] = by_mean * scale
        by_caught, by_vulnerable = by_log_caught / caught, gears.d_log_catch[gear] / gears.vulnerable[gear]
        for index in range(width):
            by_product = gears.d_selected[gear, index] + by_caught * samples.seen[gear, index] + by_vulnerable
            stock.d_numbers[index] += by_product * gears.selected[gear, index]
            gears.d_selected[gear, index] = by_product * numbers[index]
    gradient[LOG_PHI] += by_phi * phi
    return total


@inline
def _mortality_back(m_k: float, gradient: Floats, f_place: Integers, gears: Gears, stock: Stock) -> None:
    by_m_k = 0.0
    for index in range(len(stock.m_shape)):
        by_m_k += stock.d_z_k[index] * stock.m_shape[index]
    gradient[LOG_M_K] += by_m_k * m_k
    for gear in range(len(gears.f_k)):
        f_k, by_f = gears.f_k[gear], 0.0
        for index in range(len(stock.m_shape)):
            by_f += stock.d_z_k[index] * gears.selected[gear, index]
            gears.d_selected[gear, index] += stock.d_z_k[index] * f_k
        if f_place[gear] >= 0:
            gradient[f_place[gear]] += by_f * f_k + gears.d_log_catch[gear]


@inline
def _of_theta(theta: Floats, gradient: Floats, reals: Floats, integers: Integers) -> float:
    """The density of Linf and of the other parameters' logs, with no Jacobian."""
    prior, recruits, stock, terms, gears, samples = views(reals, integers)
    total = _priors(theta, gradient, prior)
    if total == -math.inf:
        return total
    m_k, width = math.exp(theta[LOG_M_K]), len(terms.midpoint_cm)
    set_recruits(theta, recruits)
    for period in range(len(gears.f_place)):
        set_gears(theta, period, terms, gears)
        set_numbers(m_k, recruits.log_share, gears, stock)
        total += _catch_shares(gears.f_place[period], stock.numbers, width, gears)
        total += _counts(theta, gradient, period, width, samples, gears, stock)
        numbers_back(stock, recruits.d_log_share)
        _mortality_back(m_k, gradient, gears.f_place[period], gears, stock)
        gears_back(gradient, terms, gears)
        recruits_back(theta, gradient, recruits)
    return total


@kernel(DENSITY, allocates=False)
def log_posterior(point: Floats, gradient: Floats, reals: Floats, integers: Integers) -> float:
    """The density of theta, or of the bent coordinates if the matrices hold any."""
    bends, is_bent = bends_of(reals, integers), integers[0, BENDS] >= 0
    log_volume = bend(point, bends) if is_bent else 0.0
    total = _of_theta(
        bends.theta if is_bent else point, bends.d_theta if is_bent else gradient, reals, integers
    )
    if not is_bent:
        return total
    bend_back(bends, gradient)
    return float(bends.power[0] * total + log_volume)
