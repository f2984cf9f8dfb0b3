"""The stock through the years, at R0 = 1.

Row 0 of every array is the unfished stock, row 1 the steady state before the first catch, and then the years.
One F is estimated for all gears. It is split so that each takes its share p_g of the catch:

    F_g = F p_g (sum of p_h B_h) / B_g,   where B_g is the biomass that gear g meets as the year starts.

The parameters are not F itself but the toll that it takes of spawning. A prior on F would call every stock
healthy whose gear is a narrow dome, since that takes a far higher F to do the same harm.
"""

import math
from typing import NamedTuple

import numpy as np

from ilish import Floats
from ilish.compiled import inline
from ilish.population._adjoints import pass_year_back, set_steady_back
from ilish.population._dynamics import (
    dot,
    pass_year,
    recruitment,
    set_steady,
    set_survival,
    steady_recruitment,
)
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._kernel.borrowing import borrowed
from ilish_plugins.integrated._kernel.schedules import Schedules
from ilish_plugins.integrated._kernel.unpacking import Parameters, steepness_of
from ilish_plugins.integrated._layout import Integers, Reals

UNFISHED, BEFORE, FIRST = range(3)


class Years(NamedTuple):
    numbers: Floats  # the two steady states per recruit, and then the start of every step
    z: Floats
    surviving: Floats
    mean: Floats
    shares: Floats
    met: Floats  # B_g
    f: Floats
    spawning: Floats
    recruits: Floats


@inline
def _start_row(row: int, steps: int) -> int:
    """The numbers by which that row's F is split. The state before the first catch takes the unfished."""
    return UNFISHED if row < FIRST else FIRST + (row - FIRST) * steps


@inline
def _split_f(found: Years, row: int, start: Floats, weights: Floats, total_f: float) -> None:
    overall = 0.0
    for gear in range(found.f.shape[1]):
        found.met[row, gear] = dot(start, weights[gear])
        overall += found.shares[row, gear] * found.met[row, gear]
    for gear in range(found.f.shape[1]):
        found.f[row, gear] = total_f * found.shares[row, gear] * overall / found.met[row, gear]


@inline
def _set_shares(values: Parameters, reals: Reals, shares: Floats) -> None:
    tilts = np.exp(values.gears[: shares.shape[1], at.SHARE])
    for row in range(len(shares)):
        given = reals.shares[max(row - FIRST, 0)]
        total = dot(given, tilts)
        for gear in range(len(given)):
            shares[row, gear] = given[gear] * tilts[gear] / total


@inline
def _fill(found: Years, values: Parameters, rates: Schedules, reals: Reals, integers: Integers) -> None:
    found, values, rates, reals, integers = borrowed((found, values, rates, reals, integers))
    steps, cells, gears, rows = integers.steps[0], len(rates.m), len(values.gears), len(found.z)
    steepness, sigma_r = steepness_of(values.stock), math.exp(values.stock[at.SIGMA_R])
    span_f = np.exp(values.log_f) / dot(reals.toll, rates.means.ravel())
    luck = np.empty(len(values.deviations))
    for span in range(len(luck)):
        luck[span] = math.exp(
            sigma_r * (values.deviations[span] - 0.5 * sigma_r * reals.deviation_variance[span])
        )
    for row in range(rows):
        year, start = max(row - FIRST, 0), _start_row(row, steps)
        z, surviving, mean = found.z[row], found.surviving[row], found.mean[row]
        if row > UNFISHED:
            total_f = span_f[integers.f_span[year]] * reals.pattern[year]
            total_f *= math.exp(values.stock[at.F_BEFORE]) if row == BEFORE else 1.0
            _split_f(found, row, found.numbers[start], rates.means[gears:], total_f)
        set_survival(rates.m, found.f[row], rates.means, 1.0 / steps, z, surviving)
        if row < FIRST:
            set_steady(z, surviving, reals.entering, steps, found.numbers[row], mean)
        else:
            expected = recruitment(found.spawning[row - 1] / found.spawning[UNFISHED], steepness)[0]
            found.recruits[row] = expected * luck[integers.deviation_span[year]]
            within = found.numbers[start : start + steps + 1]
            pass_year(within, z, surviving, reals.entering, found.recruits[row], mean)
        found.spawning[row] = dot(mean, rates.means[-1])
        if row == BEFORE:
            level = steady_recruitment(found.spawning[row] / found.spawning[UNFISHED], steepness)[0]
            found.recruits[row] = level
            found.spawning[row] *= level
            for cell in range(cells):
                found.numbers[FIRST, cell] = level * found.numbers[BEFORE, cell]


@inline
def run_years(values: Parameters, rates: Schedules, reals: Reals, integers: Integers) -> Years:
    steps, cells = integers.steps[0], len(rates.m)
    rows, fishing = FIRST + len(reals.pattern), reals.shares.shape[1]
    found = Years(
        np.empty((_start_row(rows, steps) + 1, cells)),
        np.empty((rows, cells)),
        np.empty((rows, cells)),
        np.empty((rows, cells)),
        np.empty((rows, fishing)),
        np.empty((rows, fishing)),
        np.zeros((rows, fishing)),
        np.empty(rows),
        np.ones(rows),
    )
    _set_shares(values, reals, found.shares)
    _fill(found, values, rates, reals, integers)
    return found


@inline
def _split_f_back(
    found: Years,
    row: int,
    start: Floats,
    weights: Floats,
    by_f: Floats,
    by_start: Floats,
    by_weights: Floats,
    by: Parameters,
) -> float:
    """Returns the derivative by ln F."""
    by_log_f, overall = dot(by_f, found.f[row]), dot(found.shares[row], found.met[row])
    for gear in range(len(by_f) if len(by_f) > 1 else 0):  # a lone gear's F is the total
        own, share, met = by_f[gear] * found.f[row, gear], found.shares[row, gear], found.met[row, gear]
        by.gears[gear, at.SHARE] += own + by_log_f * share * (met / overall - 2.0)
        by_met = by_log_f * share / overall - own / met
        for cell in range(len(start)):
            by_start[cell] += by_met * weights[gear, cell]
            by_weights[gear, cell] += by_met * start[cell]
    return by_log_f


@inline
def run_years_back(
    found: Years,
    values: Parameters,
    rates: Schedules,
    reals: Reals,
    integers: Integers,
    by_mean: Floats,
    by_f: Floats,
    by_means: Floats,
    by_cell: Floats,
    by: Parameters,
) -> None:
    """From what the data ask of each row's mean numbers and F.

    `by_cell` is four rows of zeros. The first becomes the derivative by each cell's M.
    """
    found, values, rates, reals, integers = borrowed((found, values, rates, reals, integers))
    by_mean, by_f, by_means, by_cell, by = borrowed((by_mean, by_f, by_means, by_cell, by))
    steps, cells, gears = integers.steps[0], len(rates.m), len(values.gears)
    steepness, sigma_r = steepness_of(values.stock), math.exp(values.stock[at.SIGMA_R])
    by_m, by_numbers, by_z, spare = by_cell[0], by_cell[1], by_cell[2], by_cell[3]
    unfished, by_unfished, by_spawning, by_steepness = found.spawning[UNFISHED], 0.0, 0.0, 0.0
    for row in range(len(found.z) - 1, -1, -1):
        year, start = max(row - FIRST, 0), _start_row(row, steps)
        z, surviving, mean, by_own_mean = found.z[row], found.surviving[row], found.mean[row], by_mean[row]
        if row == BEFORE:
            level, spr = found.recruits[row], found.spawning[row] / (found.recruits[row] * unfished)
            by_log_level = dot(by_numbers, found.numbers[FIRST]) + by_spawning * found.spawning[row]
            _, by_spr, by_h = steady_recruitment(spr, steepness)
            by_spawning = by_spawning * level + by_log_level * by_spr / unfished
            by_unfished -= by_log_level * by_spr * spr / unfished
            by_steepness += by_log_level * by_h
            for cell in range(cells):
                by_numbers[cell] *= level
        elif row == UNFISHED:
            by_spawning = by_unfished
        for cell in range(cells):
            by_own_mean[cell] += by_spawning * rates.means[-1, cell]
            by_means[-1, cell] += by_spawning * mean[cell]
        if row < FIRST:
            groups, steady = len(reals.entering), found.numbers[row]
            set_steady_back(z, surviving, groups, steps, steady, mean, by_numbers, by_own_mean, by_z)
            by_numbers[:] = 0.0
        else:
            within, span = found.numbers[start : start + steps + 1], integers.deviation_span[year]
            by_log_r = found.recruits[row] * pass_year_back(
                within, z, surviving, reals.entering, mean, by_own_mean, by_numbers, by_z, spare
            )
            depletion = found.spawning[row - 1] / unfished
            _, by_depletion, by_h = recruitment(depletion, steepness)
            by_spawning = by_log_r * by_depletion / unfished
            by_unfished -= by_spawning * depletion
            by_steepness += by_log_r * by_h
            by.deviations[span] += by_log_r * sigma_r
            bias = sigma_r * reals.deviation_variance[span]
            by.stock[at.SIGMA_R] += by_log_r * sigma_r * (values.deviations[span] - bias)
        for cell in range(cells):
            by_m[cell] += by_z[cell]
        if row > UNFISHED:
            for gear in range(found.f.shape[1]):
                gear_f, pull = found.f[row, gear], 0.0
                for cell in range(cells):
                    pull += by_z[cell] * rates.means[gear, cell]
                    by_means[gear, cell] += by_z[cell] * gear_f
                by_f[row, gear] += pull
            by_log_f = _split_f_back(
                found,
                row,
                found.numbers[start],
                rates.means[gears:],
                by_f[row],
                by_numbers,
                by_means[gears:],
                by,
            )
            by.log_f[integers.f_span[year]] += by_log_f
            by.stock[at.F_BEFORE] += by_log_f if row == BEFORE else 0.0
    by_toll, by_each = -by.log_f.sum() / dot(reals.toll, rates.means.ravel()), by_means.ravel()
    for place in range(len(reals.toll)):
        by_each[place] += by_toll * reals.toll[place]
    by.stock[at.STEEPNESS] = by_steepness * (steepness - 0.2) * (1.0 - steepness) / 0.8
