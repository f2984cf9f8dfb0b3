"""Steady-state numbers at length when Linf is gamma-distributed among fish (Medley et al. 2023, Annex I).

The share of recruits that reaches bin i is S_i = integral of Gamma(x) exp(-sum over k < i of Z_k T_k(x)),
where T_k(x) is the time that a fish with asymptote x takes to cross bin k. One fixed set of nodes serves
every bin, so T is a constant table and no logarithm is taken here.
"""

import math

import numpy as np
from numba import types

from ilish import Floats
from ilish.biology.selectivity import DOUBLE_NORMAL, selectivity
from ilish.compiled import inline, kernel, vector_exp
from ilish.inference import CUBE, INTEGER_MATRIX, MATRIX, Integers
from ilish_plugins.blicc._kernel.layout import LINF, LOG_ALPHA, LOG_M_K, Gears, Recruits, Stock, Terms, views


@inline
def set_recruits(theta: Floats, recruits: Recruits) -> None:
    """Share one recruit among the nodes, by a gamma with mean Linf and shape alpha."""
    alpha = math.exp(theta[LOG_ALPHA])
    beta = alpha / theta[LINF]
    constant = alpha * math.log(beta) - math.lgamma(alpha)
    for node in range(len(recruits.asymptote_cm)):
        log_gamma = (alpha - 1.0) * recruits.log_asymptote_cm[node] - beta * recruits.asymptote_cm[node]
        recruits.log_share[node] = recruits.log_weight[node] + constant + log_gamma


@inline
def recruits_back(theta: Floats, gradient: Floats, recruits: Recruits) -> None:
    """The gamma's constant has no gradient: the likelihood sees only ratios of numbers."""
    alpha, log_linf = math.exp(theta[LOG_ALPHA]), math.log(theta[LINF])
    by_alpha = by_log_linf = 0.0
    for node in range(len(recruits.asymptote_cm)):
        excess = recruits.asymptote_cm[node] / theta[LINF] - 1.0
        by_alpha += recruits.d_log_share[node] * (recruits.log_asymptote_cm[node] - log_linf - excess)
        by_log_linf += recruits.d_log_share[node] * excess
    gradient[LOG_ALPHA] += alpha * by_alpha
    gradient[LINF] += alpha * by_log_linf / theta[LINF]


@inline
def set_gears(theta: Floats, period: int, terms: Terms, gears: Gears) -> None:
    """Each gear's F, and its selectivity s_g = s_base + sum over j of w_j s_j (Medley 2025)."""
    for gear in range(len(gears.f_k)):
        place = gears.f_place[period, gear]
        gears.f_k[gear] = math.exp(theta[place]) if place >= 0 else 0.0
        for index in range(len(terms.midpoint_cm)):
            gears.selected[gear, index] = 0.0
    for term in range(len(terms.gear)):
        gear, curve, place = terms.gear[term], terms.curve[term], terms.centre_place[term]
        centre_cm, rate = math.exp(theta[place]) * gears.size[gear], math.exp(theta[place + 1])
        right_rate = math.exp(theta[place + 2]) if curve == DOUBLE_NORMAL else 0.0
        weight = math.exp(theta[terms.weight_place[term]]) if terms.weight_place[term] >= 0 else 1.0
        for index in range(len(terms.midpoint_cm)):
            kept, by_centre, by_rate, by_right_rate = selectivity(
                curve, terms.midpoint_cm[index], centre_cm, rate, right_rate
            )
            terms.selected[term, index] = weight * kept
            terms.by_centre[term, index] = by_centre
            terms.by_rate[term, index] = by_rate
            terms.by_right_rate[term, index] = by_right_rate
        for index in range(len(terms.midpoint_cm)):
            gears.selected[gear, index] += terms.selected[term, index]


@inline
def gears_back(gradient: Floats, terms: Terms, gears: Gears) -> None:
    """A curve that several gears share gathers its gradient from each."""
    for term in range(len(terms.gear)):
        gear, place = terms.gear[term], terms.centre_place[term]
        by_weight = by_centre = by_rate = by_right_rate = 0.0
        for index in range(len(terms.midpoint_cm)):
            by_log_selected = gears.d_selected[gear, index] * terms.selected[term, index]
            by_weight += by_log_selected
            by_centre += by_log_selected * terms.by_centre[term, index]
            by_rate += by_log_selected * terms.by_rate[term, index]
            by_right_rate += by_log_selected * terms.by_right_rate[term, index]
        gradient[place] += by_centre
        gradient[place + 1] += by_rate
        if terms.curve[term] == DOUBLE_NORMAL:
            gradient[place + 2] += by_right_rate
        if terms.weight_place[term] >= 0:
            gradient[terms.weight_place[term]] += by_weight


@inline
def _reaching(stock: Stock, index: int) -> range:
    """The nodes that reach a bin. They are unsigned, since wrapping a negative index would stop SIMD."""
    return range(np.uint64(stock.first_node[index]), np.uint64(len(stock.log_alive)))


@inline
def set_numbers(m_k: float, log_recruits: Floats, gears: Gears, stock: Stock) -> None:
    """Z_i = M_i + sum over g of F_g s_gi, and N_i = (S_i - S_(i+1)) / Z_i."""
    bins, nodes = len(stock.m_shape), len(stock.log_alive)
    for index in range(bins):
        stock.z_k[index] = m_k * stock.m_shape[index]
        for gear in range(len(gears.f_k)):
            stock.z_k[index] += gears.f_k[gear] * gears.selected[gear, index]
    for node in range(nodes):
        stock.log_alive[node] = log_recruits[node]
    for index in range(bins):
        z_k, survival = stock.z_k[index], 0.0
        for node in _reaching(stock, index):
            alive = vector_exp(stock.log_alive[node])
            stock.alive[index, node] = alive
            survival += alive
            stock.log_alive[node] -= z_k * stock.crossing_k[index, node]
        stock.numbers[index] = survival
    stock.numbers[bins] = 0.0
    for index in range(bins):
        stock.numbers[index] = (stock.numbers[index] - stock.numbers[index + 1]) / stock.z_k[index]


@inline
def numbers_back(stock: Stock, d_log_recruits: Floats) -> None:
    """Carry the derivatives by numbers back through `set_numbers`, to Z and to the recruits at each node."""
    bins, nodes = len(stock.m_shape), len(stock.log_alive)
    for node in range(nodes):
        d_log_recruits[node] = 0.0  # as the sweep descends, it sums the bins above
    for index in range(bins - 1, -1, -1):
        by_deaths = stock.d_numbers[index] / stock.z_k[index]
        by_survival = by_deaths - (stock.d_numbers[index - 1] / stock.z_k[index - 1] if index else 0.0)
        through_survival = 0.0
        for node in _reaching(stock, index):
            through_survival += d_log_recruits[node] * stock.crossing_k[index, node]
            d_log_recruits[node] += by_survival * stock.alive[index, node]
        stock.d_z_k[index] = -through_survival - by_deaths * stock.numbers[index]


@kernel(types.void(MATRIX, MATRIX, MATRIX, INTEGER_MATRIX, MATRIX, CUBE), allocates=False)
def steady_states(
    thetas: Floats, sizes: Floats, reals: Floats, integers: Integers, numbers: Floats, selected: Floats
) -> None:
    """Fill in each draw's numbers, and each gear's selectivity with its centres times `sizes`."""
    _, recruits, stock, terms, gears, _ = views(reals, integers)
    for draw in range(len(thetas)):
        for gear in range(len(gears.f_k)):
            gears.size[gear] = sizes[draw, gear]
        set_recruits(thetas[draw], recruits)
        set_gears(thetas[draw], len(gears.f_place) - 1, terms, gears)
        set_numbers(math.exp(thetas[draw, LOG_M_K]), recruits.log_share, gears, stock)
        for index in range(len(stock.m_shape)):
            numbers[draw, index] = stock.numbers[index]
            for gear in range(len(gears.f_k)):
                selected[draw, gear, index] = gears.selected[gear, index]
    for gear in range(len(gears.f_k)):
        gears.size[gear] = 1.0
