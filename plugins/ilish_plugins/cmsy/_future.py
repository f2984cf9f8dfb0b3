"""CMSY's stored trajectories, ready to project."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ilish import Floats, Result
from ilish.biology.production import weakened_schaefer, weakening
from ilish.projections import Dynamics


def dynamics(result: Result) -> Dynamics:
    """Production keeps its error. A catch is taken as stated, neither smoothed nor with error."""
    r, k_t, model = result.draws["r"], result.draws["k"], result.model

    @cache
    def luck(step: int) -> Floats:
        return np.random.default_rng([model["seed"], step]).lognormal(0, model["error_sd"], r.size)

    def after(step: int, biomass_t: Floats, removal_t: Floats | float) -> Floats:
        return np.maximum(
            biomass_t + k_t * weakened_schaefer(biomass_t / k_t, r) * luck(step) - removal_t, 0.0
        )

    def advance(history: Sequence[Floats], removal_t: Floats) -> Floats:
        return after(len(history), history[-1], removal_t)

    return Dynamics(
        biomass_t=after(0, k_t * result.draws["b_k"], model["last_catch_t"]),
        b_msy_t=k_t / 2,
        harvest_msy=r / 2,
        advance=advance,
        harvest_msy_at=lambda biomass_t: r / 2 * weakening(biomass_t / k_t),
    )
