"""Lognormal observations of the states: index values, and any prior on status."""

import math

from ilish.compiled import inline
from ilish.inference._simd.lanes import Lanes
from ilish.production._kernel.layout import LOG_K, Guide, Observations, Parameters, Stock


@inline
def inform_guide(seen: Observations, slots: Parameters, stock: Stock, guide: Guide) -> None:
    """An index I implies the state ln I - ln q - ln k, with the variance cv² + tau²."""
    for item in range(seen.count):
        year = seen.year[item]
        implied = seen.observed[item] + seen.has_catch[item] * stock.catch_error[year]
        implied -= slots.value[seen.first_slot[item]] + slots.value[seen.second_slot[item]]
        precision = 1.0 / (seen.known_variance[item] + slots.square[seen.noise_slot[item]])
        seen.implied[item], seen.precision[item] = implied, precision
        guide.weight[year] += precision
        guide.pull[year] += precision * (implied - guide.centre[year])


@inline
def log_likelihood(seen: Observations, stock: Stock) -> Lanes:
    total = 0.0
    for item in range(seen.count):
        year, precision = seen.year[item], seen.precision[item]
        residual = seen.implied[item] - stock.state[year]
        total += 0.5 * (math.log(precision) - precision * residual**2)
        stock.d_state[year] += precision * residual
    return total


@inline
def reverse_observations(seen: Observations, slots: Parameters, stock: Stock, guide: Guide) -> None:
    """The derivatives by the parameters, through both the likelihood and the guide."""
    for item in range(seen.count):
        year, noise = seen.year[item], seen.noise_slot[item]
        implied, precision, d_pull = seen.implied[item], seen.precision[item], guide.d_pull[year]
        residual = implied - stock.state[year]
        d_implied = precision * (d_pull - residual)
        d_precision = guide.d_weight[year] + d_pull * (implied - guide.centre[year]) - 0.5 * residual**2
        guide.d_centre[year] -= precision * d_pull
        slots.d_value[noise] -= slots.square[noise] * precision * (1.0 + 2.0 * precision * d_precision)
        slots.d_value[seen.first_slot[item]] -= d_implied
        slots.d_value[seen.second_slot[item]] -= d_implied
        if seen.has_catch[item]:  # a catch error, unlike a removal, does not move with k
            stock.d_log_removal[year] += d_implied
            slots.d_value[LOG_K] += d_implied
