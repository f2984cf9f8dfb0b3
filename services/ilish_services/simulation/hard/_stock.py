"""Draws one stock and its true history."""

from dataclasses import dataclass

import numpy as np

from ilish_services.simulation._cohort import Cohort
from ilish_services.simulation._life import Floats
from ilish_services.simulation.hard._biology import draw_biology, draw_recruit_noise
from ilish_services.simulation.hard._design import Design
from ilish_services.simulation.hard._effort import draw_effort
from ilish_services.simulation.hard._fleets import draw_fleets
from ilish_services.simulation.hard._world import Course, World, equilibrium_of

LAST_YEAR = 2025
_MOST_F_M = 10  # of the fleets' peak rates together, in any year and at MSY
_LEAST_DEPLETION = 0.02  # below this no fishery would have carried on
_QUIET_LIVES = 3  # recruitment varies for 3/M years before fishing starts


@dataclass(frozen=True)
class HardStock:
    """`efforts` and `past` run from before the fishery began to LAST_YEAR."""

    name: str
    design: Design
    world: World
    history: str
    efforts: Floats
    past: Course

    @property
    def fished_years(self) -> int:
        return int(self.efforts.any(axis=1).sum())

    @property
    def spr(self) -> float:
        return self.world.steady(1.0).spr

    @property
    def b_bmsy(self) -> float:
        return float(self.past.b_bmsy[-1])

    def project(self, efforts: Floats, rng: np.random.Generator | None = None) -> Course:
        """The years after the last, under multiples of its effort. `World.fish` goes on from their end."""
        return self.world.fish(self.past.end, efforts, rng)


def draw_stock(name: str, design: Design, rng: np.random.Generator) -> HardStock:
    """Draws again until the design's SPR is reached by a believable fishery that the stock outlives."""
    while True:
        life = draw_biology(design.faults, rng)
        cohort, fleets = Cohort.of(life), draw_fleets(life, "domed" in design.faults, rng)
        history, efforts = draw_effort(fleets, rng)
        f_today = equilibrium_of(cohort, fleets).f_at_spr(design.spr)
        # Enough recruits for an unfished spawning biomass of some thousands of tonnes.
        recruits = rng.lognormal(np.log(20_000), 1.2) / cohort.unfished_spawning_t
        world = World(cohort, fleets, draw_recruit_noise(design.faults, rng), recruits, f_today)
        most_f = _MOST_F_M * life.m
        if (efforts @ world.fleet_f).max() > most_f or world.effort_msy * f_today > most_f:
            continue
        efforts = np.vstack([np.zeros((int(np.ceil(_QUIET_LIVES / life.m)), len(fleets))), efforts])
        past = world.fish(world.unfished(), efforts, rng)
        if past.depletion.min() >= _LEAST_DEPLETION:
            return HardStock(name, design, world, history, efforts, past)
