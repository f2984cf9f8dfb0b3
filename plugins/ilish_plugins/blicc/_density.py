"""The log posterior and its gradient, by one sweep forward and one back."""

import math

from ilish import Floats
from ilish.biology.selectivity import DOUBLE_NORMAL
from ilish.compiled import inline, kernel, log_gamma_digamma
from ilish.inference import DENSITY, Integers
from ilish_plugins.blicc import _layout as at
from ilish_plugins.blicc._population import (
    gamma_shape,
    propagate_back,
    set_gears,
    set_numbers,
    set_recruits,
    sizes,
)

COUNT_FLOOR = 0.001  # over all the fish measured; it keeps the mean of an empty bin above zero
FLOOR_STEEPNESS = 4.0  # under its floor, a quarter of a prior sd of Linf counts as a whole one
_CATCH_SHARE_LOG_SD = 0.1
_FURTHEST_PRIOR_SDS = 30.0  # beyond this there is no mass, and rounding error could fake some


@inline
def _priors(theta: Floats, gradient: Floats, reals: Floats) -> float:
    """Normal about means that follow ln Linf, and falling steeply where Linf is below its floor."""
    linf_cm = theta[at.LINF]
    if not linf_cm > 0.0:
        return -math.inf
    log_ratio = math.log(linf_cm / reals[at.PRIOR_MEAN, at.LINF])
    total = by_log_linf = 0.0
    for index in range(len(theta)):
        mean = reals[at.PRIOR_MEAN, index] + reals[at.PRIOR_SLOPE, index] * log_ratio
        score = (theta[index] - mean) / reals[at.PRIOR_SD, index]
        if not abs(score) < _FURTHEST_PRIOR_SDS:
            return -math.inf
        total -= 0.5 * score * score
        gradient[index] = -score / reals[at.PRIOR_SD, index]
        by_log_linf -= gradient[index] * reals[at.PRIOR_SLOPE, index]
    steepness = FLOOR_STEEPNESS / reals[at.PRIOR_SD, at.LINF]
    below = steepness * max(reals[at.CONSTANTS, at.LINF_FLOOR_CM] - linf_cm, 0.0)
    gradient[at.LINF] += by_log_linf / linf_cm + steepness * below
    return float(total - 0.5 * below * below)


@inline
def _catch_shares(reals: Floats, integers: Integers) -> float:
    """ln(share) ~ Normal(ln of the gear's part of the catch in numbers). A lone fishing gear adds nothing."""
    bins, _, gears = sizes(integers)
    catch = 0.0
    for gear in range(gears):
        vulnerable = 0.0
        for index in range(bins):
            vulnerable += reals[at.gear_row(gear, at.SELECTED), index] * reals[at.NUMBERS, index]
        reals[at.VULNERABLE, gear] = vulnerable
        catch += reals[at.F_K, gear] * vulnerable
    total = pull = 0.0
    for gear in range(gears):
        miss = 0.0
        if integers[at.F_INDEX, gear] >= 0:
            miss = reals[at.LOG_CATCH_SHARE, gear] - math.log(
                reals[at.F_K, gear] * reals[at.VULNERABLE, gear] / catch
            )
        total -= 0.5 * (miss / _CATCH_SHARE_LOG_SD) ** 2
        reals[at.D_LOG_CATCH, gear] = miss / _CATCH_SHARE_LOG_SD**2
        pull += reals[at.D_LOG_CATCH, gear]
    for gear in range(gears):
        reals[at.D_LOG_CATCH, gear] -= pull * reals[at.F_K, gear] * reals[at.VULNERABLE, gear] / catch
    return total


@inline
def _counts(theta: Floats, gradient: Floats, reals: Floats, integers: Integers) -> float:
    """Negative binomial counts with variance mu + mu^2 / phi, leaving out the terms in the counts alone."""
    bins, _, gears = sizes(integers)
    log_phi, phi = theta[at.LOG_PHI], math.exp(theta[at.LOG_PHI])
    log_gamma_phi, digamma_phi = log_gamma_digamma(phi)
    total = by_phi = all_measured = 0.0
    for gear in range(gears):
        all_measured += reals[at.MEASURED, gear]
    for index in range(bins):
        reals[at.D_NUMBERS, index] = 0.0
    for gear in range(gears):
        selected, d_selected = at.gear_row(gear, at.SELECTED), at.gear_row(gear, at.D_SELECTED)
        scale = reals[at.MEASURED, gear] / reals[at.VULNERABLE, gear]
        by_log_vulnerable = reals[at.D_LOG_CATCH, gear]
        for index in range(bins):
            by_mean = 0.0
            if scale != 0.0:
                count = reals[at.gear_row(gear, at.COUNTS), index]
                expected = scale * reals[selected, index] * reals[at.NUMBERS, index]
                mean = expected + COUNT_FLOOR / all_measured
                log_sum, ratio = math.log(mean + phi), (count + phi) / (mean + phi)
                total += phi * (log_phi - log_sum)
                by_phi += log_phi - log_sum + 1.0 - ratio
                by_mean = -ratio
                if count > 0.0:
                    log_gamma, digamma = log_gamma_digamma(count + phi)
                    total += log_gamma - log_gamma_phi + count * (math.log(mean) - log_sum)
                    by_phi += digamma - digamma_phi
                    by_mean += count / mean
                by_log_vulnerable -= by_mean * expected
            reals[d_selected, index] = by_mean * scale
        for index in range(bins):
            by_product = reals[d_selected, index] + by_log_vulnerable / reals[at.VULNERABLE, gear]
            reals[at.D_NUMBERS, index] += by_product * reals[selected, index]
            reals[d_selected, index] = by_product * reals[at.NUMBERS, index]
    gradient[at.LOG_PHI] += by_phi * phi
    return total


@inline
def _add_growth_gradient(theta: Floats, gradient: Floats, reals: Floats, integers: Integers) -> None:
    # The gamma's constant has no gradient: the likelihood sees only ratios of numbers.
    alpha, inverse_linf, log_linf = (
        math.exp(theta[at.LOG_ALPHA]),
        1.0 / theta[at.LINF],
        math.log(theta[at.LINF]),
    )
    by_alpha = by_log_linf = 0.0
    for node in range(sizes(integers)[1]):
        by_alpha += reals[at.D_LOG_RECRUITS, node] * gamma_shape(reals, node, inverse_linf, log_linf)
        by_log_linf += reals[at.D_LOG_RECRUITS, node] * (reals[at.NODE_CM, node] * inverse_linf - 1.0)
    gradient[at.LOG_ALPHA] += alpha * by_alpha
    gradient[at.LINF] += alpha * by_log_linf * inverse_linf


@inline
def _add_mortality_gradient(theta: Floats, gradient: Floats, reals: Floats, integers: Integers) -> None:
    bins, _, gears = sizes(integers)
    by_m_k = 0.0
    for index in range(bins):
        by_m_k += reals[at.D_Z_K, index] * reals[at.M_SHAPE, index]
    gradient[at.LOG_M_K] += by_m_k * math.exp(theta[at.LOG_M_K])
    for gear in range(gears):
        by_f = by_centre = by_rate = by_right_rate = 0.0
        for index in range(bins):
            kept = reals[at.gear_row(gear, at.SELECTED), index]
            through_z = reals[at.D_Z_K, index] * reals[at.F_K, gear] * kept
            by_log_kept = through_z + reals[at.gear_row(gear, at.D_SELECTED), index] * kept
            by_f += through_z
            by_centre += by_log_kept * reals[at.gear_row(gear, at.BY_CENTRE), index]
            by_rate += by_log_kept * reals[at.gear_row(gear, at.BY_RATE), index]
            by_right_rate += by_log_kept * reals[at.gear_row(gear, at.BY_RIGHT_RATE), index]
        if integers[at.F_INDEX, gear] >= 0:
            gradient[integers[at.F_INDEX, gear]] += by_f + reals[at.D_LOG_CATCH, gear]
        first = integers[at.CURVE_INDEX, gear]
        gradient[first] += by_centre
        gradient[first + 1] += by_rate
        if integers[at.CURVE, gear] == DOUBLE_NORMAL:
            gradient[first + 2] += by_right_rate


@inline
def _enter_period(period: int, reals: Floats, integers: Integers) -> None:
    """Put one period's counts and F where the rest of the model reads them."""
    bins, _, gears = sizes(integers)
    for gear in range(gears):
        integers[at.F_INDEX, gear] = integers[at.PERIOD_F_INDEX + period, gear]
        stored, measured = at.bin_row(gears, bins, period * gears + gear), 0.0
        for index in range(bins):
            reals[at.gear_row(gear, at.COUNTS), index] = reals[stored, index]
            measured += reals[stored, index]
        reals[at.MEASURED, gear] = measured


@kernel(DENSITY)
def log_posterior(theta: Floats, gradient: Floats, reals: Floats, integers: Integers) -> float:
    """The density of Linf and of the other parameters' logs, with no Jacobian."""
    total = _priors(theta, gradient, reals)
    if total == -math.inf:
        return total
    set_recruits(theta, reals, integers)
    # The last period comes last, so it is the one that the other kernels find in place.
    for period in range(integers[at.SIZES, at.PERIODS]):
        _enter_period(period, reals, integers)
        set_gears(theta, reals, integers, 1.0)
        set_numbers(theta, reals, integers, 1.0)
        total += _catch_shares(reals, integers)
        total += _counts(theta, gradient, reals, integers)
        propagate_back(reals, integers)
        _add_growth_gradient(theta, gradient, reals, integers)
        _add_mortality_gradient(theta, gradient, reals, integers)
    return total
