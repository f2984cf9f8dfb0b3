"""From theta to each step's rates and each observation's error, and the derivatives back."""

import math

from ilish import Floats
from ilish.compiled import inline, vector_exp
from ilish.inference import Integers
from ilish_plugins.seasonal._kernel import layout as at
from ilish_plugins.seasonal._kernel.layout import Given, Rates


@inline
def read_rates(theta: Floats, given: Given, rates: Rates, sizes: Integers) -> None:
    seasons, steps, slot = sizes[at.SEASONS], sizes[at.STEPS], sizes[at.GROWTH_SLOT]
    a, b = (theta[slot], theta[slot + 1]) if slot else (0.0, 0.0)
    mean_pace, r = 0.0, math.exp(theta[at.LOG_R])
    for season in range(seasons):
        rates.pace[season] = math.exp(a * given.cosine[season] + b * given.sine[season])
        mean_pace += rates.pace[season] / seasons
    for season in range(seasons):
        rates.pace[season] /= mean_pace
        half_growth = 0.5 * r * rates.pace[season] / seasons
        decay = math.exp(-half_growth)
        for step in range(season, steps, seasons):
            rates.half_growth[step], rates.decay[step] = half_growth, decay
    log_k = theta[at.LOG_SCALE] - given.constants[at.COUPLING] * theta[at.LOG_R]
    shocks, is_whole = sizes[at.SLOTS], len(theta) > sizes[at.SLOTS]
    for year in range(sizes[at.YEARS]):
        error = given.catch_sd[year] * theta[shocks + steps + 1 + year] if is_whole else 0.0
        rates.effort[year], rates.by_effort[year] = theta[at.FIRST_SEASON + seasons + year] - error, 0.0
        for season in range(min(seasons, steps - year * seasons)):
            rates.mortality[year * seasons + season] = rates.effort[year] + theta[at.FIRST_SEASON + season]
    for step in range(steps):
        rates.mortality[step] = vector_exp(rates.mortality[step] + given.log_share[step] - log_k)
    for step in range(steps + 1):
        rates.shock[step] = theta[shocks + step] if is_whole else 0.0
        rates.by_log_growth[step] = rates.by_log_mortality[step] = 0.0
        rates.by_shock[step] = rates.by_state[step] = 0.0


@inline
def read_errors(theta: Floats, given: Given, rates: Rates, integers: Integers) -> None:
    items = integers[at.SIZES, at.ITEMS]
    for item in range(items):
        rates.noise[item], rates.implied[item] = theta[integers[at.NOISE_SLOT, item]], given.observed[item]
        rates.by_precision[item] = rates.by_implied[item] = 0.0
    for item in range(items):
        rates.noise[item] = given.is_noisy[item] * vector_exp(2.0 * rates.noise[item])
        rates.precision[item] = 1.0 / (given.known_variance[item] + rates.noise[item])
    for term in range(integers[at.SIZES, at.TERMS]):
        effect = given.term_weight[term] * theta[integers[at.TERM_SLOT, term]]
        rates.implied[integers[at.TERM_ITEM, term]] -= effect


@inline
def log_prior(theta: Floats, gradient: Floats, given: Given, rates: Rates, sizes: Integers) -> float:
    """Starts the gradient. Slots are normal, catch errors are standard normal, and ln F is a random walk."""
    total = 0.0
    for slot in range(sizes[at.SLOTS]):
        offset = theta[slot] - given.prior_mean[slot]
        gradient[slot] = -given.prior_precision[slot] * offset
        total += 0.5 * gradient[slot] * offset
    for place in range(sizes[at.SLOTS] + sizes[at.STEPS] + 1, len(theta)):
        gradient[place] = -theta[place]
        total -= 0.5 * theta[place] ** 2
    precision = math.exp(-2.0 * theta[at.LOG_WALK])
    for year in range(1, sizes[at.YEARS]):
        change = rates.effort[year] - rates.effort[year - 1]
        total -= theta[at.LOG_WALK] + 0.5 * precision * change**2
        gradient[at.LOG_WALK] += precision * change**2 - 1.0
        rates.by_effort[year] -= precision * change
        rates.by_effort[year - 1] += precision * change
    return total


@inline
def reverse_rates(gradient: Floats, given: Given, rates: Rates, sizes: Integers) -> None:
    seasons, steps, slot = sizes[at.SEASONS], sizes[at.STEPS], sizes[at.GROWTH_SLOT]
    errors, by_log_r, by_log_k = sizes[at.SLOTS] + steps + 1, 0.0, 0.0
    for year in range(sizes[at.YEARS]):
        by_effort = rates.by_effort[year]
        for season in range(min(seasons, steps - year * seasons)):
            by_log_f = rates.by_log_mortality[year * seasons + season]
            gradient[at.FIRST_SEASON + season] += by_log_f
            by_effort += by_log_f
            by_log_k -= by_log_f
            by_log_r += rates.by_log_growth[year * seasons + season]
        gradient[at.FIRST_SEASON + seasons + year] += by_effort
        if len(gradient) > errors:
            gradient[errors + year] -= given.catch_sd[year] * by_effort
    gradient[at.LOG_SCALE] += by_log_k
    gradient[at.LOG_R] += by_log_r - given.constants[at.COUPLING] * by_log_k
    for season in range(seasons if slot else 0):
        by_wave = -by_log_r * rates.pace[season] / seasons  # through the mean that w is divided by
        for step in range(season, steps, seasons):
            by_wave += rates.by_log_growth[step]
        gradient[slot] += by_wave * given.cosine[season]
        gradient[slot + 1] += by_wave * given.sine[season]


@inline
def reverse_errors(gradient: Floats, given: Given, rates: Rates, integers: Integers) -> None:
    for item in range(integers[at.SIZES, at.ITEMS]):
        by_variance = -rates.by_precision[item] * rates.precision[item] ** 2
        gradient[integers[at.NOISE_SLOT, item]] += 2.0 * rates.noise[item] * by_variance
    for term in range(integers[at.SIZES, at.TERMS]):
        by_effect = rates.by_implied[integers[at.TERM_ITEM, term]]
        gradient[integers[at.TERM_SLOT, term]] -= given.term_weight[term] * by_effect
