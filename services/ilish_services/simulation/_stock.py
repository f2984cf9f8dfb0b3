"""One species' true history, before anyone observes it."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ilish_services.simulation._cohort import MONTH, Cohort, Equilibrium
from ilish_services.simulation._gears import GEARS, Gear
from ilish_services.simulation._life import Floats, Life, draw_life
from ilish_services.simulation._population import project
from ilish_services.simulation._scenario import YEARS, Scenario, draw_scenario
from ilish_services.simulation._species import Species

_MEASURED_YEARS = 2


@dataclass(frozen=True)
class Stock:
    """Series run over YEARS, and biomass is a year's mean. F is the sum of the gears' peak rates."""

    species: Species
    scenario: Scenario
    cohort: Cohort
    retention: Mapping[Gear, Floats]
    f: Mapping[Gear, Floats]
    available_t: Mapping[Gear, Floats]  # the biomass of the sizes that each gear keeps
    monthly_t: Mapping[Gear, Floats]  # the same for the gears that fish, shaped (years, months)
    recent_numbers: Floats  # relative, shaped (months up to the last, ages, types)
    spr: float
    f_msy: float
    msy_t: float
    b_msy_t: float

    @property
    def catch_t(self) -> dict[Gear, Floats]:
        return {gear: f * self.available_t[gear] for gear, f in self.f.items()}

    @property
    def monthly_catch_t(self) -> dict[Gear, Floats]:
        return {gear: f[:, None] * MONTH * self.monthly_t[gear] for gear, f in self.f.items()}

    @property
    def biomass_t(self) -> Floats:
        """The biomass open to the last year's mix of gears."""
        parts = [share * self.available_t[gear] for gear, share in self.scenario.f_shares.items()]
        return np.asarray(np.sum(parts, axis=0))

    def number_shares(self) -> dict[Gear, float]:
        """Each gear's share of the fish caught in the last year."""
        numbers = self.recent_numbers[-12:].sum(axis=0)
        caught = {gear: float(f[-1] * np.vdot(numbers, self.retention[gear])) for gear, f in self.f.items()}
        return {gear: fish / sum(caught.values()) for gear, fish in caught.items()}


def simulate_stock(species: Species, rng: np.random.Generator) -> Stock:
    scenario = draw_scenario(species, rng)
    return fish_stock(species, draw_life(species, rng), scenario, rng)


def fish_stock(species: Species, life: Life, scenario: Scenario, rng: np.random.Generator) -> Stock:
    cohort = Cohort.of(life)
    retention = {
        gear: gear.retention(cohort.length_cm, gear.size_linf * cohort.life.linf_cm * rng.lognormal(0, 0.08))
        for gear in GEARS
    }

    def combined(rates: Mapping[Gear, float]) -> Floats:
        return np.asarray(sum(rate * retention[gear] for gear, rate in rates.items()))

    equilibrium = Equilibrium(cohort, combined(scenario.f_shares))
    last_f = equilibrium.f_at_spr(scenario.spr)
    f = {gear: last_f * relative for gear, relative in scenario.relative_f(rng).items()}
    f_by_year = (combined({gear: rates[year] for gear, rates in f.items()}) for year in range(YEARS.size))
    luck = rng.lognormal(-(scenario.recruit_log_sd**2) / 2, scenario.recruit_log_sd, YEARS.size)
    available_t = {gear: np.empty(YEARS.size) for gear in GEARS}
    kept_t = np.column_stack([(cohort.weight_t * retention[gear]).ravel() for gear in f])
    monthly_t = np.empty((YEARS.size, 12, len(f)))
    recent: deque[Floats] = deque(maxlen=_MEASURED_YEARS)
    for year, months in enumerate(project(cohort, f_by_year, luck)):
        standing_t = months.mean(axis=0) * cohort.weight_t
        for gear in GEARS:
            available_t[gear][year] = np.vdot(standing_t, retention[gear])
        monthly_t[year] = months.reshape(12, -1) @ kept_t
        recent.append(months)

    # The model is linear in unfished recruitment, so it can be set afterwards to give the stated catch.
    recruits = scenario.catch_t / sum(float(np.mean((f[gear] * available_t[gear])[-5:])) for gear in f)
    f_msy = equilibrium.f_msy()
    at_msy = equilibrium.at(f_msy)
    return Stock(
        species,
        scenario,
        cohort,
        retention,
        f,
        available_t={gear: recruits * tonnes for gear, tonnes in available_t.items()},
        monthly_t={gear: recruits * monthly_t[..., at] for at, gear in enumerate(f)},
        recent_numbers=np.concatenate(recent),
        spr=equilibrium.at(last_f).spr,
        f_msy=f_msy,
        msy_t=recruits * at_msy.catch_t,
        b_msy_t=recruits * at_msy.biomass_t,
    )
