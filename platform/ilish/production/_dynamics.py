"""Carries a stored fit forward, from its result alone."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from ilish._contract.result import Floats, Result
from ilish.biology.production import f_msy
from ilish.production._inputs import Inputs
from ilish.production._model import Curve
from ilish.projections import Dynamics

_FLOOR = 0.005  # of the predicted B/k


def describe(inputs: Inputs, seed: int) -> dict[str, Any]:
    """The result's `model`."""
    return {
        "curve": asdict(inputs.model.curve),
        "autocorrelation": inputs.settings.plan_autocorrelation,
        "seed": seed % 2**32,  # which any reader of JSON keeps whole
    }


def dynamics(result: Result) -> Dynamics:
    """Each draw goes on with its own r, k and sigma, and meets the same process errors under every option."""
    draws, curve, rho = result.draws, Curve(**result.model["curve"]), result.model["autocorrelation"]
    r, k, sigma = draws["r"], draws["k"], draws["sigma_proc"]
    rng, deviations = np.random.default_rng(result.model["seed"]), [draws["process_deviation"]]

    def step(years_on: int, biomass_t: Floats, removal_t: Floats) -> Floats:
        while len(deviations) <= years_on:
            fresh = sigma * rng.standard_normal(len(sigma))
            deviations.append(rho * deviations[-1] + math.sqrt(1 - rho**2) * fresh)
        return k * curve.predicted(biomass_t / k, r, removal_t / k, _FLOOR) * np.exp(deviations[years_on])

    return Dynamics(
        biomass_t=step(1, draws["b_k"] * k, draws["true_catch"]),
        b_msy_t=k * curve.bmsy_k,
        harvest_msy=f_msy(r, curve.m),
        advance=lambda history, removal_t: step(len(history) + 1, history[-1], removal_t),
        harvest_msy_at=lambda biomass_t: curve.harvest_limit(biomass_t / k, r),
    )
