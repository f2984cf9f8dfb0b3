"""The likelihoods of catch, indices and lengths. Each adds to the derivatives that it is given.

ln R0 and each ln q have flat priors and normal errors, so they are integrated out exactly.
"""

import math

import numpy as np

from ilish import Floats
from ilish.compiled import inline
from ilish.population._dynamics import dot
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._kernel.borrowing import borrowed
from ilish_plugins.integrated._kernel.special import log_rising
from ilish_plugins.integrated._kernel.unpacking import Parameters
from ilish_plugins.integrated._kernel.years import FIRST
from ilish_plugins.integrated._layout import Integers, Reals

STRAYS = 0.005  # the share of fish that may turn up in any class


@inline
def catch_term(
    f: Floats, biomass: Floats, reals: Reals, integers: Integers, by_f: Floats, by_biomass: Floats
) -> float:
    """The spans' catches are jointly log-normal about R0 times the sum of F_g V_g."""
    f, biomass = borrowed((f, biomass))
    spans, precision = len(reals.log_catch), reals.catch_precision
    caught, residuals, pulls = np.full(spans, 1e-300), np.empty(spans), np.empty(spans)
    for year in range(len(integers.f_span)):
        caught[integers.f_span[year]] += dot(f[FIRST + year], biomass[FIRST + year])
    weighted = weights = total = 0.0
    for span in range(spans):
        residuals[span], weight = reals.log_catch[span] - math.log(caught[span]), precision[span].sum()
        weighted, weights = weighted + weight * residuals[span], weights + weight
    for span in range(spans):
        residuals[span] -= weighted / weights  # ln R0
    for span in range(spans):
        pull = dot(precision[span], residuals)
        total -= 0.5 * pull * residuals[span]
        pulls[span] = pull / caught[span]
    for year in range(len(integers.f_span)):
        row, pull = FIRST + year, pulls[integers.f_span[year]]
        for gear in range(f.shape[1]):
            by_f[row, gear] += pull * biomass[row, gear]
            by_biomass[row, gear] += pull * f[row, gear]
    return total


@inline
def index_term(
    biomass: Floats, values: Parameters, reals: Reals, integers: Integers, by_biomass: Floats, by: Parameters
) -> float:
    """ln I is normal about ln q + ln V with variance cv^2 + tau^2, and its errors are autocorrelated."""
    biomass = borrowed(biomass)
    work, total = np.zeros((5, len(reals.log_index) + 1)), 0.0
    seen, inverse_sd, gap, white_gap, white_one = work[0], work[1], work[2], work[3], work[4]
    for index in range(len(reals.index_weight)):
        first, end = integers.index_start[index], integers.index_start[index + 1]
        mix, tau2, weight = (
            reals.index_mix[index],
            math.exp(2.0 * values.log_tau[index]),
            reals.index_weight[index],
        )
        information = product = own = 0.0
        for place in range(first, end):
            link = reals.index_link[place]
            fresh = 1.0 / math.sqrt(1.0 - link * link)
            seen[place] = dot(mix, biomass[FIRST + integers.index_year[place]])
            inverse_sd[place] = 1.0 / math.sqrt(reals.index_variance[place] + tau2)
            gap[place] = (reals.log_index[place] - math.log(seen[place])) * inverse_sd[place]
            white_gap[place] = (gap[place] - link * gap[place - 1]) * fresh
            white_one[place] = (inverse_sd[place] - link * inverse_sd[place - 1]) * fresh
            information += white_one[place] ** 2
            product += white_one[place] * white_gap[place]
            own += math.log(inverse_sd[place])
        log_q, later_gap, later_one = product / information, 0.0, 0.0
        for place in range(end - 1, first - 1, -1):
            link = reals.index_link[place]
            fresh = 1.0 / math.sqrt(1.0 - link * link)
            residual = white_gap[place] - log_q * white_one[place]
            own -= 0.5 * residual**2
            pull_gap, pull_one = (
                -residual * fresh,
                (residual * log_q - white_one[place] / information) * fresh,
            )
            by_gap, by_one = pull_gap - later_gap, pull_one - later_one
            later_gap, later_one = link * pull_gap, link * pull_one
            by_log_inverse_sd = 1.0 + by_gap * gap[place] + by_one * inverse_sd[place]
            by.log_tau[index] -= weight * by_log_inverse_sd * tau2 * inverse_sd[place] ** 2
            by_seen = -weight * by_gap * inverse_sd[place] / seen[place]
            for gear in range(len(mix)):
                by_biomass[FIRST + integers.index_year[place], gear] += by_seen * mix[gear]
        total += weight * (own - 0.5 * math.log(information))
    return total


@inline
def caught_by_class(at_length: Floats, selected: Floats, integers: Integers, classes: int) -> Floats:
    """Each sample's expected catch in each class, in any unit."""
    caught = np.zeros((len(integers.sample_gear), classes))
    for sample in range(len(caught)):
        year, gear = integers.sample_year[sample], integers.sample_gear[sample]
        for index in range(len(integers.length_class)):
            caught[sample, integers.length_class[index]] += at_length[year, index] * selected[gear, index]
    return caught


@inline
def length_term(
    at_length: Floats,
    selected: Floats,
    values: Parameters,
    reals: Reals,
    integers: Integers,
    by_at_length: Floats,
    by_selected: Floats,
    by: Parameters,
) -> float:
    """Each sample of n fish is Dirichlet-multinomial with alpha_i = theta n p_i (Thorson et al. 2017)."""
    samples, classes = reals.counts.shape
    caught = caught_by_class(at_length, selected, integers, classes)
    # Each row ends with its totals, so that one long loop serves every gamma function.
    alpha, counts = np.empty((samples, classes + 1)), np.empty((samples, classes + 1))
    sums, dispersion = np.empty(samples), np.exp(values.gears[:, at.DISPERSION])
    for sample in range(samples):
        sums[sample], counts[sample, -1] = caught[sample].sum(), reals.counts[sample].sum()
        alpha[sample, -1] = scale = dispersion[integers.sample_gear[sample]] * counts[sample, -1]
        per_fish, stray = scale * (1.0 - STRAYS) / sums[sample], scale * STRAYS / classes
        for place in range(classes):
            alpha[sample, place] = per_fish * caught[sample, place] + stray
            counts[sample, place] = reals.counts[sample, place]
    terms, by_alpha = log_rising(alpha, counts)
    total = terms.sum()
    for sample in range(samples):
        year, gear = integers.sample_year[sample], integers.sample_gear[sample]
        total -= 2.0 * terms[sample, -1]
        by.gears[gear, at.DISPERSION] += dot(by_alpha[sample, :classes], alpha[sample])
        by.gears[gear, at.DISPERSION] -= by_alpha[sample, -1] * alpha[sample, -1]
        per_fish = alpha[sample, -1] * (1.0 - STRAYS) / sums[sample]
        average = dot(caught[sample], by_alpha[sample]) / sums[sample]
        for index in range(len(integers.length_class)):
            pull = per_fish * (by_alpha[sample, integers.length_class[index]] - average)
            by_at_length[year, index] += pull * selected[gear, index]
            by_selected[gear, index] += pull * at_length[year, index]
    return float(total)
