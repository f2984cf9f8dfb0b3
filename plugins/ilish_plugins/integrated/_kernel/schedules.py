"""What each cell's fish weigh, spawn and suffer, averaged over their lengths.

A gear's curve is a logistic rise times (1 - d) + d exp(-(L - centre)^2 / (2 w^2)) above the centre. So d = 0
is flat-topped, d = 1 is a full dome, and a prior on d can hold both.
"""

import math
from typing import NamedTuple

import numpy as np

from ilish import Floats
from ilish.biology.selectivity import DOUBLE_NORMAL, LOGISTIC, selectivity
from ilish.compiled import inline, vector_exp
from ilish.population._growth import length_key, length_key_back
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._kernel.unpacking import Parameters, cells_of, expit, growth_of
from ilish_plugins.integrated._layout import Integers, Reals

_LOG_19 = math.log(19.0)
_LEAST_SELECTED = 1e-6  # so that every gear has some biomass to fish


class Schedules(NamedTuple):
    """`curves` (by bin) and `means` (by cell) have a row of s for each gear, one of s w, and one of m w."""

    key: Floats
    below: Floats
    curves: Floats
    slopes: Floats  # of s by a gear's first four parameters, then of m w by ln L50
    means: Floats
    m: Floats


@inline
def _set_gear(own: Floats, reals: Reals, selected: Floats, slopes: Floats) -> None:
    centre_cm, dome = math.exp(own[at.CENTRE]), expit(own[at.DOME])
    free_cm = math.exp(own[at.WIDTH]) * centre_cm
    width_cm = free_cm + reals.constants[2]  # bins cannot tell a steeper rise, on which a sampler would stall
    right_rate, rate, free = 0.5 * math.exp(-2.0 * own[at.DOME_WIDTH]), 1.0 / width_cm, free_cm / width_cm
    for index in range(len(selected)):
        length_cm = reals.midpoints_cm[index]
        rise, rise_by_centre, rise_by_rate, _ = selectivity(LOGISTIC, length_cm, centre_cm, rate, 0.0)
        fall, fall_by_centre, _, fall_by_rate = selectivity(
            DOUBLE_NORMAL, length_cm, centre_cm, 0.0, right_rate
        )
        kept, falling = rise * (1.0 - dome + dome * fall), rise * dome * fall
        selected[index] = kept + _LEAST_SELECTED
        slopes[at.WIDTH, index] = -kept * rise_by_rate * free
        slopes[at.CENTRE, index] = kept * (rise_by_centre - rise_by_rate * free) + falling * fall_by_centre
        slopes[at.DOME, index] = rise * (fall - 1.0) * dome * (1.0 - dome)
        slopes[at.DOME_WIDTH, index] = -2.0 * falling * fall_by_rate


@inline
def schedules_of(values: Parameters, reals: Reals, integers: Integers) -> Schedules:
    key, below = length_key(cells_of(reals, integers), growth_of(values.stock), reals.edges_cm)
    gears, bins = len(values.gears), len(reals.weight)
    curves, slopes = np.empty((2 * gears + 1, bins)), np.empty((4 * gears + 1, bins))
    for gear in range(gears):
        _set_gear(values.gears[gear], reals, curves[gear], slopes[4 * gear :])
        for index in range(bins):
            curves[gears + gear, index] = curves[gear, index] * reals.weight[index]
    l50_cm = math.exp(values.stock[at.L50])
    rate = _LOG_19 / (l50_cm * (reals.constants[1] - 1.0))
    for index in range(bins):
        mature, by_centre, by_rate, _ = selectivity(LOGISTIC, reals.midpoints_cm[index], l50_cm, rate, 0.0)
        curves[-1, index] = mature * reals.weight[index]
        slopes[-1, index] = curves[-1, index] * (by_centre - by_rate)
    m, log_m, slope = np.empty(len(reals.z)), values.stock[at.M], values.stock[at.M_SLOPE]
    for cell in range(len(m)):
        m[cell] = vector_exp(log_m + slope * reals.log_smallness[cell])
    return Schedules(key, below, curves, slopes, np.dot(curves, key), m)


@inline
def schedules_back(
    found: Schedules,
    values: Parameters,
    reals: Reals,
    integers: Integers,
    by_key: Floats,
    by_selected: Floats,
    by_means: Floats,
    by_m: Floats,
    by: Parameters,
) -> None:
    """`by_key` and `by_selected` hold what the length samples ask of P and of each gear's curve."""
    gears, bins = len(values.gears), len(reals.weight)
    by_curves, through_means = np.dot(by_means, found.key.T), np.dot(found.curves.T, by_means)
    for index in range(bins):
        for cell in range(len(by_m)):
            by_key[index, cell] += through_means[index, cell]
    by.stock[at.LINF], by.stock[at.GROWTH_K], by.stock[at.GROWTH_CV] = length_key_back(
        cells_of(reals, integers), growth_of(values.stock), reals.edges_cm, found.below, by_key
    )
    for index in range(bins):
        by.stock[at.L50] += by_curves[-1, index] * found.slopes[-1, index]
        for gear in range(gears):
            pull = by_selected[gear, index] + by_curves[gear, index]
            pull += by_curves[gears + gear, index] * reals.weight[index]
            for parameter in range(4):
                by.gears[gear, parameter] += pull * found.slopes[4 * gear + parameter, index]
    for cell in range(len(by_m)):
        by.stock[at.M] += by_m[cell] * found.m[cell]
        by.stock[at.M_SLOPE] += by_m[cell] * found.m[cell] * reals.log_smallness[cell]
