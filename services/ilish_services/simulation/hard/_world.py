"""One stock's true population and fleets, which can be fished from any state under any effort."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ilish_services.simulation._cohort import Cohort, Equilibrium, Steady
from ilish_services.simulation._gears import SURVEY
from ilish_services.simulation._life import Floats
from ilish_services.simulation._population import NewYear, live_year, steady_start
from ilish_services.simulation.hard._biology import Wander
from ilish_services.simulation.hard._fleets import Fleet

MEASURED_YEARS = 10


class State(NamedTuple):
    """All that the future depends on."""

    fish: NewYear
    recruit_deviation: float | None  # the past year's


@dataclass(frozen=True)
class Course:
    """What happened in a run of years. Biomasses are a year's mean."""

    catch_t: Floats  # shaped (years, fleets)
    available_t: Floats  # likewise: the biomass of the sizes that each fleet keeps
    survey_t: Floats
    depletion: Floats  # spawning biomass over the unfished
    b_bmsy: Floats  # spawning biomass over that at MSY
    recent_numbers: Sequence[Floats]  # relative, for each of the last years: (months, ages, types)
    end: State


@dataclass(frozen=True)
class World:
    """Effort is a multiple of today's, at which the fleets' peak rates add up to `f_today`."""

    cohort: Cohort
    fleets: Sequence[Fleet]
    recruit_noise: Wander
    unfished_recruits: float
    f_today: float

    @cached_property
    def retention(self) -> Floats:
        """Shaped (fleets, ages, types)."""
        return retention_of(self.cohort, self.fleets)

    @cached_property
    def fleet_f(self) -> Floats:
        return self.f_today * np.array([fleet.f_share for fleet in self.fleets])

    @cached_property
    def effort_msy(self) -> float:
        """With all fleets scaled together."""
        return equilibrium_of(self.cohort, self.fleets).f_msy() / self.f_today

    def steady(self, effort: Floats | float) -> Steady:
        """Where this effort, of all fleets or of each, would lead without noise. Tonnes are the stock's."""
        one = Equilibrium(self.cohort, np.tensordot(effort * self.fleet_f, self.retention, 1)).at(1.0)
        catch_t = self.unfished_recruits * one.catch_t
        return one._replace(catch_t=catch_t, biomass_t=self.unfished_recruits * one.biomass_t)

    def unfished(self) -> State:
        return State(steady_start(self.cohort, np.zeros_like(self.cohort.length_cm)), None)

    def fish(self, start: State, efforts: Floats, rng: np.random.Generator | None) -> Course:
        """`efforts` is shaped (years,) or (years, fleets). Without `rng`, recruitment has no noise."""
        cohort, years, fish = self.cohort, len(efforts), start.fish
        f = np.reshape(efforts, (years, -1)) * self.fleet_f
        deviations = None if rng is None else self.recruit_noise.draw(years, rng, start.recruit_deviation)
        surveyed = SURVEY.retention(cohort.length_cm, SURVEY.size_linf * cohort.life.linf_cm)
        available_t, survey_t, depletion = np.empty_like(f), np.empty(years), np.empty(years)
        recent: deque[Floats] = deque(maxlen=MEASURED_YEARS)
        for year in range(years):
            luck = 1.0 if deviations is None else self.recruit_noise.factor(deviations[year])
            months, fish = live_year(cohort, fish, np.tensordot(f[year], self.retention, 1), luck)
            standing_t = self.unfished_recruits * months.mean(axis=0) * cohort.weight_t
            available_t[year] = np.tensordot(self.retention, standing_t, 2)
            survey_t[year], depletion[year] = np.vdot(surveyed, standing_t), fish.depletion
            recent.append(months)
        b_bmsy = depletion / self.steady(self.effort_msy).depletion
        end = State(fish, None if deviations is None else float(deviations[-1]))
        return Course(f * available_t, available_t, survey_t, depletion, b_bmsy, list(recent), end)


def retention_of(cohort: Cohort, fleets: Sequence[Fleet]) -> Floats:
    return np.array([fleet.retention(cohort.length_cm, cohort.life.linf_cm) for fleet in fleets])


def equilibrium_of(cohort: Cohort, fleets: Sequence[Fleet]) -> Equilibrium:
    """Under today's mix of fleets, by the sum of their peak rates."""
    shares = [fleet.f_share for fleet in fleets]
    return Equilibrium(cohort, np.tensordot(shares, retention_of(cohort, fleets), 1))
