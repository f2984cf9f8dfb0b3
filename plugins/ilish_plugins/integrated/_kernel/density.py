"""The log posterior and its gradient."""

import numpy as np

from ilish import Floats, population
from ilish.compiled import kernel
from ilish.inference import DENSITY
from ilish.population._dynamics import dot
from ilish_plugins.integrated import _layout
from ilish_plugins.integrated._kernel.collapse import collapse_term
from ilish_plugins.integrated._kernel.observations import catch_term, index_term, length_term
from ilish_plugins.integrated._kernel.schedules import schedules_back, schedules_of
from ilish_plugins.integrated._kernel.unpacking import split, unpack
from ilish_plugins.integrated._kernel.years import FIRST, run_years, run_years_back
from ilish_plugins.integrated._layout import Whole


@kernel(DENSITY, inlines=(population, _layout))
def log_density(theta: Floats, gradient: Floats, packed: Floats, header: Whole) -> float:
    reals, integers = unpack(packed, header, len(theta))
    flat, by_flat = np.dot(reals.prior_factor, theta), np.zeros(len(reals.prior_mean))
    for index in range(len(flat)):
        flat[index] += reals.prior_mean[index]
    values, by = split(flat, reals), split(by_flat, reals)
    gears = len(values.gears)

    rates = schedules_of(values, reals, integers)
    years = run_years(values, rates, reals, integers)
    weights = rates.means[gears : 2 * gears]
    biomass = np.dot(years.mean, weights.T)
    sampled = np.empty((len(integers.sampled_years), len(rates.m)))
    for place, year in enumerate(integers.sampled_years):
        for cell in range(len(rates.m)):
            sampled[place, cell] = years.mean[FIRST + year, cell]
    at_length = np.dot(sampled, rates.key.T)

    by_f, by_biomass = np.zeros(years.f.shape), np.zeros(biomass.shape)
    by_at_length, by_selected = np.zeros(at_length.shape), np.zeros(rates.curves.shape)
    total = -0.5 * dot(theta, theta)
    total += catch_term(years.f, biomass, reals, integers, by_f, by_biomass)
    total += index_term(biomass, values, reals, integers, by_biomass, by)
    total += length_term(at_length, rates.curves, values, reals, integers, by_at_length, by_selected, by)

    by_mean, by_sampled = np.dot(by_biomass, weights), np.dot(by_at_length, rates.key)
    for place, year in enumerate(integers.sampled_years):
        for cell in range(len(rates.m)):
            by_mean[FIRST + year, cell] += by_sampled[place, cell]
    by_means = np.zeros(rates.means.shape)
    np.dot(by_biomass.T, years.mean, by_means[gears : 2 * gears])
    total += collapse_term(years, rates.means[-1], reals.constants[3], by_mean, by_means[-1])
    by_cell = np.zeros((4, len(rates.m)))
    run_years_back(years, values, rates, reals, integers, by_mean, by_f, by_means, by_cell, by)
    by_key = np.dot(by_at_length.T, sampled)
    schedules_back(rates, values, reals, integers, by_key, by_selected, by_means, by_cell[0], by)
    np.dot(by_flat, reals.prior_factor, gradient)
    for index in range(len(theta)):
        gradient[index] -= theta[index]
    return total
