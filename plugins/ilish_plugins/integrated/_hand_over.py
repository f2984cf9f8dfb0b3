"""The fit as a population that other methods can fish forward."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from ilish import Result
from ilish.operating import Population
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._outlook import Outlook


def population_of(result: Result, outlook: Outlook) -> Population:
    """From the panel. A survey that stands in for the fishery is not named."""
    thetas, ends = result.draws["panel_theta"], result.draws["panel_integers"][0, :4].astype(np.int64)
    mean, factor, constants = np.split(result.draws["panel_reals"][0], ends)[1:4]
    values, draws = mean + thetas @ factor.reshape(len(mean), -1).T, outlook.draws
    stock, growth_k = np.exp(values[:, : at.STOCK_PARAMETERS]), np.exp(values[:, at.GROWTH_K])
    f = draws.f[:, np.flatnonzero(draws.f[0].any(axis=-1))[-1]]
    stands_in = len(result.model["gears"]) == 1 and any(
        check.name == "survey_only" for check in result.checks
    )
    gears = {}
    for place, name in enumerate(result.model["gears"]):
        own = values[:, at.STOCK_PARAMETERS + place * at.GEAR_PARAMETERS :]
        gears[None if stands_in else name] = {
            "f_k": f[:, place] / growth_k,
            "centre_cm": np.exp(own[:, at.CENTRE]),
            "rate": 1 / (np.exp(own[:, at.WIDTH] + own[:, at.CENTRE]) + constants[2]),
            "dome": expit(own[:, at.DOME]),
            "right_rate": 0.5 * np.exp(-2 * own[:, at.DOME_WIDTH]),
        }
    life = {row["parameter"]: row["value"] for row in result.tables["life_history"]}
    population = Population.of(
        gears,
        spr=draws.spr[:, -1],
        b_bmsy=draws.b_bmsy[:, -1],
        linf_cm=stock[:, at.LINF],
        growth_k=growth_k,
        growth_cv=stock[:, at.GROWTH_CV],
        m_k=stock[:, at.M] / growth_k,
        m_slope=values[:, at.M_SLOPE],
        l50_cm=stock[:, at.L50],
        l95_cm=stock[:, at.L50] * constants[1],
        lw_b=life.get("lw_b", 3.0),
        steepness=draws.steepness,
        sigma_r=stock[:, at.SIGMA_R],
        deviation=values[:, -1],
        catch_t=draws.catch[:, -1] * result.draws["panel_scale_t"],
    )
    return replace(population, members=result.model.get("members", {}))
