"""Steady-state numbers at length when Linf is gamma-distributed among fish (Medley et al. 2023, Annex I).

The share of recruits that reaches bin i is S_i = integral of Gamma(x) exp(-sum over k < i of Z_k T_k(x)),
where T_k(x) is the time that a fish with asymptote x takes to cross bin k. One fixed set of nodes serves
every bin, so T is a constant table and no logarithm is taken here.
"""

import math

from ilish import Floats
from ilish.biology.selectivity import DOUBLE_NORMAL, selectivity
from ilish.compiled import inline, vector_exp
from ilish.inference import Integers
from ilish_plugins.blicc import _layout as at


@inline
def sizes(integers: Integers) -> tuple[int, int, int]:
    """The numbers of bins, nodes and gears."""
    return integers[at.SIZES, at.BINS], integers[at.SIZES, at.NODES], integers[at.SIZES, at.GEARS]


@inline
def gamma_shape(reals: Floats, node: int, inverse_linf: float, log_linf: float) -> float:
    """ln(x / Linf) - x / Linf + 1, which alpha multiplies in the gamma's log density."""
    return float(reals[at.NODE_LOG_CM, node] - log_linf - reals[at.NODE_CM, node] * inverse_linf + 1.0)


@inline
def set_recruits(theta: Floats, reals: Floats, integers: Integers) -> None:
    """Share one recruit among the nodes, by a gamma with mean Linf and shape alpha."""
    alpha, inverse_linf, log_linf = (
        math.exp(theta[at.LOG_ALPHA]),
        1.0 / theta[at.LINF],
        math.log(theta[at.LINF]),
    )
    constant = alpha * (theta[at.LOG_ALPHA] - 1.0) - math.lgamma(alpha)
    for node in range(sizes(integers)[1]):
        log_density = (
            constant + alpha * gamma_shape(reals, node, inverse_linf, log_linf) - reals[at.NODE_LOG_CM, node]
        )
        reals[at.LOG_RECRUITS, node] = reals[at.NODE_LOG_WEIGHT, node] + log_density


@inline
def set_gears(theta: Floats, reals: Floats, integers: Integers, size_scale: float) -> None:
    """Set each gear's F and selectivity. `size_scale` multiplies the centres of the fishing gears."""
    bins, _, gears = sizes(integers)
    for gear in range(gears):
        curve, first, f_index = (
            integers[at.CURVE, gear],
            integers[at.CURVE_INDEX, gear],
            integers[at.F_INDEX, gear],
        )
        reals[at.F_K, gear] = math.exp(theta[f_index]) if f_index >= 0 else 0.0
        centre_cm = math.exp(theta[first]) * (size_scale if f_index >= 0 else 1.0)
        rate = math.exp(theta[first + 1])
        right_rate = math.exp(theta[first + 2]) if curve == DOUBLE_NORMAL else 0.0
        for index in range(bins):
            kept, by_centre, by_rate, by_right = selectivity(
                curve, reals[at.MIDPOINT_CM, index], centre_cm, rate, right_rate
            )
            reals[at.gear_row(gear, at.SELECTED), index] = kept
            reals[at.gear_row(gear, at.BY_CENTRE), index] = by_centre
            reals[at.gear_row(gear, at.BY_RATE), index] = by_rate
            reals[at.gear_row(gear, at.BY_RIGHT_RATE), index] = by_right


@inline
def set_numbers(theta: Floats, reals: Floats, integers: Integers, effort: float) -> None:
    """Set Z_i and N_i = (S_i - S_(i+1)) / Z_i, with every gear's F multiplied by `effort`."""
    bins, nodes, gears = sizes(integers)
    m_k = math.exp(theta[at.LOG_M_K])
    for node in range(nodes):
        reals[at.LOG_ALIVE, node] = reals[at.LOG_RECRUITS, node]
    for index in range(bins):
        z_k = m_k * reals[at.M_SHAPE, index]
        for gear in range(gears):
            z_k += effort * reals[at.F_K, gear] * reals[at.gear_row(gear, at.SELECTED), index]
        reals[at.Z_K, index] = z_k
        first = integers[at.FIRST_NODE, index]
        log_alive = reals[at.LOG_ALIVE, first:nodes]
        alive = reals[at.bin_row(gears, index, at.ALIVE), first:nodes]
        crossing_k = reals[at.bin_row(gears, index, at.CROSSING_K), first:nodes]
        survival = 0.0
        for node in range(len(alive)):
            alive[node] = vector_exp(log_alive[node])
            survival += alive[node]
            log_alive[node] -= z_k * crossing_k[node]
        reals[at.NUMBERS, index] = survival
    for index in range(bins):
        leaving = reals[at.NUMBERS, index + 1] if index + 1 < bins else 0.0
        reals[at.NUMBERS, index] = (reals[at.NUMBERS, index] - leaving) / reals[at.Z_K, index]


@inline
def propagate_back(reals: Floats, integers: Integers) -> None:
    """Carry the derivatives by numbers back through `set_numbers`, to Z and to the recruits at each node."""
    bins, nodes, gears = sizes(integers)
    for node in range(nodes):
        reals[at.D_LOG_RECRUITS, node] = 0.0
    for index in range(bins - 1, -1, -1):
        by_deaths = reals[at.D_NUMBERS, index] / reals[at.Z_K, index]
        by_survival = by_deaths
        if index > 0:
            by_survival -= reals[at.D_NUMBERS, index - 1] / reals[at.Z_K, index - 1]
        first = integers[at.FIRST_NODE, index]
        later = reals[at.D_LOG_RECRUITS, first:nodes]  # so far it sums the bins above this one
        alive = reals[at.bin_row(gears, index, at.ALIVE), first:nodes]
        crossing_k = reals[at.bin_row(gears, index, at.CROSSING_K), first:nodes]
        through_survival = 0.0
        for node in range(len(alive)):
            through_survival += later[node] * crossing_k[node]
            later[node] += by_survival * alive[node]
        reals[at.D_Z_K, index] = -through_survival - by_deaths * reals[at.NUMBERS, index]
