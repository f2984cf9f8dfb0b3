"""Runs a population through the years in monthly steps."""

from collections.abc import Iterable, Iterator

import numpy as np

from ilish_services.simulation._cohort import MONTH, Cohort, Equilibrium, mean_alive
from ilish_services.simulation._life import Floats

_SEASON_SHARPNESS = 1.5  # about 60% of a year's recruits arrive in its best three months


def project(cohort: Cohort, f_by_year: Iterable[Floats], recruit_luck: Floats) -> Iterator[Floats]:
    """Each year's mean numbers, shaped (calendar months, ages, types), for one unfished recruit a year.

    The population starts steady under the first year's F. A year's recruits follow a Beverton-Holt
    curve of the year before's mean spawning biomass, times that year's `recruit_luck`.
    """
    life = cohort.life
    season = np.exp(_SEASON_SHARPNESS * np.cos(2 * np.pi * (np.arange(12) - life.peak_month) / 12))
    season /= season.sum()
    for year, (f, luck) in enumerate(zip(f_by_year, recruit_luck, strict=True)):
        z = life.m + f
        if year == 0:
            equilibrium = Equilibrium(cohort, f)
            steady = equilibrium.at(1.0)
            birth_months = -np.arange(len(z)) % 12
            numbers = steady.recruits * season[birth_months, None] * cohort.survivors(z)
            depletion = steady.recruits * steady.spr
        recruits = luck * 4 * life.steepness * depletion
        recruits /= 1 - life.steepness + (5 * life.steepness - 1) * depletion
        survival = np.exp(-z[:-1] * MONTH)
        months = np.empty((12, *z.shape))
        for month in range(12):
            numbers[0] = recruits * season[month] * cohort.type_shares
            months[month] = numbers
            numbers[1:] = months[month, :-1] * survival
        months *= mean_alive(z)
        depletion = float(np.vdot(months.mean(axis=0), cohort.spawning_t)) / equilibrium.unfished_spawning_t
        yield months
