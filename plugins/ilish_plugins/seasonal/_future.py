"""Carries a stored fit forward in its own steps, from its result alone."""

from collections.abc import Sequence

import numpy as np

from ilish import Floats, Result
from ilish.projections import Dynamics
from ilish_plugins.seasonal._cycle import half_decays, stepped, surviving

_FLOOR = 1e-6  # of B/k


def dynamics(result: Result) -> Dynamics:
    """A year's catch keeps its recent seasons. Each draw meets the same process errors under every option."""
    draws, shares = result.draws, result.model["catch_shares"]
    k_t, decays = draws["k_reported"], half_decays(draws["r"], draws["pace"].T)
    rng, shocks = np.random.default_rng(result.model["seed"]), list[Floats]()

    def year(history: Sequence[Floats], removal_t: Floats) -> tuple[Floats, Floats]:
        while len(shocks) < len(history):
            shocks.append(
                np.exp(draws["sigma_proc"] / len(shares) ** 0.5 * rng.standard_normal(decays.shape))
            )
        b_k, taken_k = history[-1] / k_t, np.zeros_like(k_t)
        for decay, share, shock in zip(decays, shares, shocks[len(history) - 1], strict=True):
            b_k, catch_k = stepped(b_k, decay, surviving(b_k, decay, share * removal_t / k_t))
            b_k, taken_k = np.maximum(b_k * shock, _FLOOR), taken_k + catch_k
        return b_k * k_t, taken_k * k_t

    return Dynamics(
        biomass_t=draws["b_k_new_year"] * k_t,
        b_msy_t=draws["bmsy_k_new_year"] * k_t,
        harvest_msy=draws["msy"] / draws["k"] / draws["bmsy_k_new_year"],
        advance=lambda history, removal_t: year(history, removal_t)[0],
        taken=lambda history, removal_t: year(history, removal_t)[1],
    )
