"""Fits the model and assembles its result. Importing this module compiles the density."""

from collections.abc import Mapping

import numpy as np

from ilish import Chart, Finding, Floats, Quantity, Result, Row
from ilish._contract.settings import BASE
from ilish.inference import convergence_check
from ilish.production import Lognormal
from ilish.production._charts import msy_chart
from ilish.production._learning import _row, prior_checks
from ilish.production._plausibility import spike_checks
from ilish.production._review import _risk_table, _untested
from ilish.projections import (
    catch_chart,
    kobe_chart,
    kobe_shares,
    prior_posterior_chart,
    scenario_charts,
    series_chart,
    series_rows,
    with_plan,
)
from ilish_plugins.seasonal import _charts as charts
from ilish_plugins.seasonal._checks import learning_check, plausibility_checks, residual_checks
from ilish_plugins.seasonal._future import dynamics
from ilish_plugins.seasonal._inputs import Inputs
from ilish_plugins.seasonal._posterior import Histories, Posterior, sample_posterior

_LABELS = {
    "b_bmsy": "Biomass over that at MSY in the same season (B/Bmsy), over the last year",
    "f_fmsy": "Fishing over that at MSY (F/Fmsy)",
    "msy": "Maximum sustainable yield, MSY (t a year)",
    "b_bmsy_latest": "B/Bmsy at the end of the last step",
    "b_k": "Biomass over unfished (B/k)",
    "biomass": "Mean biomass over the last year (t)",
    "f": "Fishing mortality F (a year)",
    "b_msy": "Mean biomass at MSY, Bmsy (t)",
    "f_msy": "Fishing mortality at MSY, Fmsy (a year)",
    "r": "Intrinsic rate of increase r (a year)",
    "k": "Unfished biomass k (t)",
    "psi": "B/k at the start",
    "sigma_proc": "Process error over a year (log sd)",
}
_STORED = ("b_bmsy", "f_fmsy", "msy", "b_k", "r", "k", "psi", "sigma_proc")


def assess(inputs: Inputs, seed: int) -> Result:
    model, catch, settings, rng = inputs.model, inputs.catch, inputs.settings, np.random.default_rng(seed)
    posterior = sample_posterior(model, rng, settings.target_ess, settings.max_draws)
    found, sample = posterior.histories, posterior.sample
    # An error that every year's catch shares scales the tonnes and leaves the ratios alone.
    k_t = found.k_t * np.exp(inputs.shared_log_sd * rng.standard_normal(len(found.k_t)))
    paths = found.by_year()
    paths["biomass"] = paths["b_k"] * k_t
    draws = {name: path[-1] for name, path in paths.items()} | _parameters(found, k_t)
    quantities = {name: Quantity.from_draws(draws[name]) for name in _LABELS}
    series = {name: series_rows(model.years, path.T) for name, path in paths.items()}
    priors = _priors(inputs)
    table = [
        _row(name, prior, draws[name]) | {"default": _is_default(name, inputs)}
        for name, prior in priors.items()
    ]
    result = Result(
        quantities=quantities,
        labels=_LABELS,
        headline=["b_bmsy", "f_fmsy", "msy"],
        finding=Finding.from_draws(
            "b_bmsy",
            draws["b_bmsy"],
            limit=settings.b_bmsy_limit,
            target=settings.b_bmsy_target,
            years=(model.first_year, int(model.years[-1])),
        ),
        checks=[
            convergence_check([sample]),
            learning_check(posterior, paths),
            *prior_checks(table),
            *plausibility_checks(found),
            *spike_checks(catch),
            *inputs.checks,
        ],
        diagnostics={
            "draws": len(sample.theta),
            "min_ess": sample.min_ess_bulk,
            "min_ess_tail": sample.min_ess_tail,
            "max_rhat": sample.max_rhat,
            "divergences": sample.divergences,
            "leapfrogs": sample.leapfrogs,
        },
        series={**series, "catch": catch.rows()},
        tables={
            "kobe": [
                {"quadrant": name, "share": share}
                for name, share in kobe_shares(draws["b_bmsy"], draws["f_fmsy"]).items()
            ],
            "priors": table,
            "seasons": _season_table(found),
        },
        charts=[
            kobe_chart(series["b_bmsy"], series["f_fmsy"], draws["b_bmsy"], draws["f_fmsy"]),
            charts.biomass_chart(found),
            series_chart(series["f_fmsy"], "Fishing against Fmsy", "F / Fmsy", 1.0),
            catch_chart(catch.years, catch.catch_t, quantities["msy"]),
            msy_chart(draws["msy"], catch.catch_t),
            charts.cycle_chart(found),
            charts.catch_fit_chart(found),
        ],
        model={"catch_shares": _catch_shares(found).tolist(), "seed": seed % 2**32},
        draws={name: draws[name] for name in _STORED} | _to_carry_on(found),
    )
    return _with_index_fits(result, posterior).extended(charts=_prior_charts(priors, draws, rng))


def review(inputs: Inputs, result: Result, scenarios: Mapping[str, Result]) -> Result:
    """A fit that failed its checks gives no status, so it gets no advice either."""
    if result.failures:
        return result
    result = result.extended(
        checks=_untested(result),
        tables={"tac_risk": _risk_table({BASE: result, **scenarios}, inputs.settings.tacs_t)},
        charts=scenario_charts(result, ("b_bmsy", "msy")),
    )
    return with_plan(result, dynamics(result), inputs.catch, inputs.settings)


def _parameters(found: Histories, k_t: Floats) -> dict[str, Floats]:
    return {
        "msy": found.msy.yield_k * k_t,
        "b_bmsy_latest": found.b_bmsy[-1],
        "b_msy": found.msy.b_k.mean(axis=0) * k_t,
        "f_msy": found.msy.f,
        "r": found.r,
        "k": k_t,
        "psi": found.b_k[0],
        "sigma_proc": found.sigma,
    }


def _priors(inputs: Inputs) -> dict[str, Lognormal]:
    model = inputs.model
    return {"r": model.r, "msy" if model.scale_is_msy else "k": model.scale, "psi": model.psi}


def _is_default(name: str, inputs: Inputs) -> bool:
    return getattr(inputs.settings, f"{name}_prior", None) is None


def _to_carry_on(found: Histories) -> dict[str, Floats]:
    """For projections, and for a closed loop in yearly steps.

    `yearly_r` and `yearly_sigma` give a yearly Schaefer step the same rate of return and variance at MSY.
    """
    return {
        "k_reported": found.k_t,
        "pace": found.pace.T,
        "b_k_new_year": found.b_k[found.model.whole_steps],
        "bmsy_k_new_year": found.msy.b_k[0],
        "yearly_r": -2 * np.expm1(-found.r / 2),
        "yearly_sigma": found.sigma * np.sqrt(-np.expm1(-found.r) / found.r),
    }


def _catch_shares(found: Histories) -> Floats:
    recent_t = found.model.recent(found.model.catches.catch_t)
    shares: Floats = recent_t / recent_t.sum()
    return shares


def _season_table(found: Histories) -> list[Row]:
    columns = {
        "share_of_catch": _catch_shares(found),
        "share_of_f": np.median(found.pattern, axis=1),
        "relative_growth": np.median(found.pace, axis=1),
        "bmsy_k_at_start": np.median(found.msy.b_k, axis=1),
    }
    return [
        {"season": season + 1} | {name: round(float(own[season]), 4) for name, own in columns.items()}
        for season in range(found.model.seasons)
    ]


def _with_index_fits(result: Result, posterior: Posterior) -> Result:
    indices = posterior.histories.model.indices
    fitted = {index.name: posterior.fitted(index) for index in indices}
    residuals = {
        index.name: np.log(index.values / np.median(fitted[index.name], axis=1)) for index in indices
    }
    checks, table = residual_checks(posterior, residuals)
    return result.extended(
        quantities={f"tau[{index.name}]": Quantity.from_draws(posterior.tau(index)) for index in indices},
        labels={f"tau[{index.name}]": f"Estimated error of {index.name} (log sd)" for index in indices},
        checks=checks,
        tables={"index_fits": table},
        charts=[charts.index_chart(index, fitted[index.name]) for index in indices],
    )


def _prior_charts(
    priors: Mapping[str, Lognormal], draws: Mapping[str, Floats], rng: np.random.Generator
) -> list[Chart]:
    return [
        prior_posterior_chart(
            prior.draws(10_000, rng), draws[name], f"Prior and posterior of {name}", _LABELS[name], log=True
        )
        for name, prior in priors.items()
    ]
