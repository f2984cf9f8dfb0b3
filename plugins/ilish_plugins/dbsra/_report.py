"""Puts DB-SRA's result together from the accepted draws."""

import numpy as np

from ilish import Finding, Floats, IlishError, Quantity, Result, Row
from ilish.projections import Policy, project, series_rows
from ilish_plugins.dbsra._charts import acceptance_charts, history_charts
from ilish_plugins.dbsra._checks import checks, prior_rows, rejection_rows, rejections
from ilish_plugins.dbsra._future import dynamics, lagged_history
from ilish_plugins.dbsra._inputs import INPUTS, Inputs
from ilish_plugins.dbsra._model import simulate

_STORED_DRAWS = 2000
_STORED = ("k", "bmsy_k", "shape", "u_msy", "msy", "ofl")


def assess(inputs: Inputs, seed: int) -> Result:
    draws, catch, settings = simulate(inputs, seed), inputs.catch, inputs.settings
    if not draws.accepted.any():
        raise IlishError(f"No draw is accepted: {rejections(draws)}. Check the priors and the bounds on K.")
    values = {name: every[draws.accepted] for name, every in draws.values.items()}
    b_k = draws.b_k.compress(draws.accepted, axis=1)  # which keeps each year's row together, for sorting
    state = {name: values[name] for name in _STORED} | lagged_history(b_k, inputs.lag_years)
    biomass_t = _with_projection(b_k * values["k"], state, inputs)
    b_bmsy = biomass_t / values["b_msy"]
    last = catch.years.size - 1
    f_fmsy = catch.catch_t[:, None] / biomass_t[: last + 1] / values["u_msy"]
    values |= {"b_bmsy": b_bmsy[last + 1], "f_fmsy": f_fmsy[last]}
    quantities = {name: Quantity.from_draws(own) for name, own in values.items()}
    series, priors = _series(catch.first_year, biomass_t, b_bmsy, f_fmsy), prior_rows(inputs, draws)
    return Result(
        quantities=quantities | {"accepted_share": Quantity(estimate=draws.accepted.mean())},
        labels=_labels(catch.last_year, inputs.depletion_year),
        headline=["b_bmsy", "msy", "ofl", "k", "b_msy", "f_msy"],
        finding=Finding.from_draws(
            "b_bmsy",
            values["b_bmsy"],
            limit=settings.b_bmsy_limit,
            target=settings.b_bmsy_target,
            years=(catch.first_year, catch.last_year),
        ),
        checks=checks(inputs, draws, priors),
        series=series | {"catch": catch.rows()},
        tables={"priors": priors, "rejections": rejection_rows(draws), **inputs.life_history.tables()},
        charts=[
            *history_charts(inputs, series, quantities["msy"], b_bmsy[last], f_fmsy[last]),
            *acceptance_charts(draws),
        ],
        draws={name: own[:_STORED_DRAWS].copy() for name, own in state.items()},
    )


def _with_projection(biomass_t: Floats, state: dict[str, Floats], inputs: Inputs) -> Floats:
    years, catch_t = inputs.settings.projection_years, inputs.settings.projection_catch_t
    if not years or catch_t is None:
        return biomass_t
    return np.vstack([biomass_t[:-1], project(dynamics(state), Policy("catch", catch_t), years).biomass_t.T])


def _series(first_year: int, biomass_t: Floats, b_bmsy: Floats, f_fmsy: Floats) -> dict[str, list[Row]]:
    """Each array has a row for each year."""
    years = list(range(first_year, first_year + len(biomass_t)))
    chances = zip(years, (b_bmsy > 1).mean(axis=1).tolist(), strict=True)
    return {
        "biomass": series_rows(years, biomass_t.T),
        "b_bmsy": series_rows(years, b_bmsy.T),
        "f_fmsy": series_rows(years[: len(f_fmsy)], f_fmsy.T),
        "p_b_above_bmsy": [{"year": year, "estimate": chance} for year, chance in chances],
    }


def _labels(last_year: int, depletion_year: int) -> dict[str, str]:
    return {
        **INPUTS,
        "depletion": f"B / K in {depletion_year}",
        "shape": "Shape of the production curve, n",
        "msy": "MSY (t a year)",
        "b_msy": "Bmsy (t)",
        "f_msy": "Fmsy (per year)",
        "u_msy": "Umsy (share caught in a year)",
        "k": "Unfished biomass, K (t)",
        "ofl": f"Overfishing limit for {last_year + 1} (t)",
        "b_last": f"Biomass at the start of {last_year + 1} (t)",
        "b_bmsy": f"B/Bmsy at the start of {last_year + 1}",
        "f_fmsy": f"Harvest rate over Umsy in {last_year}",
        "accepted_share": "Share of the draws accepted",
    }
