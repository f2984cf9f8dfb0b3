"""Runs a population through the years in monthly steps, for one unfished recruit a year."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ilish_services.simulation._cohort import MONTH, Cohort, Equilibrium, mean_alive
from ilish_services.simulation._life import Floats


class NewYear(NamedTuple):
    """The population on 1 January."""

    numbers: Floats  # shaped (ages, types)
    depletion: float  # the past year's mean spawning biomass, as a share of the unfished


def steady_start(cohort: Cohort, f: Floats) -> NewYear:
    steady = Equilibrium(cohort, f).at(1.0)
    birth_months = -np.arange(len(f)) % 12
    numbers = steady.recruits * cohort.life.season[birth_months, None] * cohort.survivors(cohort.m + f)
    return NewYear(numbers, steady.depletion)


def live_year(cohort: Cohort, start: NewYear, f: Floats, luck: float) -> tuple[Floats, NewYear]:
    """The mean numbers, shaped (calendar months, ages, types), and the next year's start.

    Recruits follow the past year's spawners, times `luck`.
    """
    z = cohort.m + f
    recruits = luck * cohort.life.recruits(start.depletion) * cohort.life.season
    survival = np.exp(-z[:-1] * MONTH)
    numbers, months = start.numbers.copy(), np.empty((12, *z.shape))
    for month in range(12):
        numbers[0] = recruits[month] * cohort.type_shares
        months[month] = numbers
        numbers[1:] = months[month, :-1] * survival
    months *= mean_alive(z)
    depletion = float(np.vdot(months.mean(axis=0), cohort.spawning_t)) / cohort.unfished_spawning_t
    return months, NewYear(numbers, depletion)


def project(cohort: Cohort, f_by_year: Iterable[Floats], recruit_luck: Floats) -> Iterator[Floats]:
    """Each year's mean numbers, from a start that is steady under the first year's F."""
    start = None
    for f, luck in zip(f_by_year, recruit_luck, strict=True):
        months, start = live_year(cohort, start or steady_start(cohort, f), f, luck)
        yield months
