"""Assembles the result of one fit."""

from dataclasses import dataclass

import numpy as np

from ilish._contract.result import Chart, Finding, Floats, Quantity, Result, Row
from ilish.inference import convergence_check
from ilish.production import _charts as charts
from ilish.production._dynamics import describe
from ilish.production._inputs import Inputs
from ilish.production._learning import prior_checks, prior_table
from ilish.production._plausibility import plausibility_checks, spike_checks
from ilish.production._posterior import Posterior, sample_posterior
from ilish.production._residuals import (
    conflict_checks,
    misfit_checks,
    residual_table,
    rmse_checks,
    rmse_percent,
    runs_check,
)
from ilish.projections import (
    catch_chart,
    kobe_chart,
    kobe_shares,
    prior_posterior_chart,
    series_chart,
    series_rows,
)

_LABELS = {
    "b_bmsy": "Biomass over that at MSY (B/Bmsy)",
    "f_fmsy": "Fishing over that at MSY (F/Fmsy)",
    "msy": "Maximum sustainable yield, MSY (t a year)",
    "b_k": "Biomass over unfished (B/k)",
    "biomass": "Biomass (t)",
    "f": "Share of the biomass caught, F (a year)",
    "b_msy": "Biomass at MSY, Bmsy (t)",
    "f_msy": "Share caught at MSY, Fmsy (a year)",
    "r": "Intrinsic rate of increase r (a year)",
    "k": "Unfished biomass k (t)",
    "psi": "Expected B/k in the first year",
    "sigma_proc": "Process error (log sd)",
}
_INDEX_LABELS = {"q": "Catchability of {} (its unit a tonne)", "tau": "Estimated error of {} (log sd)"}
_STORED = ("b_bmsy", "f_fmsy", "msy", "b_k", "r", "k", "psi", "sigma_proc")


@dataclass(frozen=True)
class Summary:
    """Every quantity's draws, with the figures that are reported for them."""

    draws: dict[str, Floats]
    quantities: dict[str, Quantity]
    series: dict[str, list[Row]]


def assess(inputs: Inputs, seed: int) -> Result:
    posterior = posterior_of(inputs, seed)
    summary = summarise(inputs, posterior)
    biomass = series_chart(summary.series["b_bmsy"], "Biomass against Bmsy", "B / Bmsy", 1.0)
    return report(inputs, posterior, summary, seed, biomass)


def posterior_of(inputs: Inputs, seed: int) -> Posterior:
    settings = inputs.settings
    return sample_posterior(
        inputs.model, np.random.default_rng(seed), settings.target_ess, settings.max_draws
    )


def summarise(inputs: Inputs, posterior: Posterior) -> Summary:
    """Each quantity is worked out for each draw, and its estimate is the median."""
    paths = posterior.paths(inputs.catch.catch_t)
    latest = {name: path[:, -1] for name, path in paths.items()}
    draws = {**latest, **posterior.reference_points, **posterior.parameters}
    return Summary(
        draws,
        {name: Quantity.from_draws(values) for name, values in draws.items()},
        {name: series_rows(inputs.model.years, path) for name, path in paths.items()},
    )


def report(inputs: Inputs, posterior: Posterior, summary: Summary, seed: int, biomass: Chart) -> Result:
    """`biomass` is the chart of B/Bmsy, on which a method may mark its priors."""
    model, catch, settings, draws = inputs.model, inputs.catch, inputs.settings, summary.draws
    deviations, priors = posterior.deviations(), prior_table(inputs, posterior)
    process = series_rows(model.years, deviations)
    shares = kobe_shares(draws["b_bmsy"], draws["f_fmsy"])
    result = Result(
        quantities=summary.quantities,
        labels=_labels(inputs, summary),
        headline=["b_bmsy", "f_fmsy", "msy"],
        finding=Finding.from_draws(
            "b_bmsy",
            draws["b_bmsy"],
            limit=settings.b_bmsy_limit,
            target=settings.b_bmsy_target,
            years=(catch.first_year, catch.last_year),
        ),
        checks=[
            convergence_check([posterior.sample]),
            *prior_checks(priors),
            *plausibility_checks(posterior, deviations),
            *spike_checks(catch),
            *inputs.checks,
        ],
        diagnostics=_diagnostics(posterior),
        series={**summary.series, "catch": catch.rows(), "process_deviation": process},
        tables={
            "kobe": [{"quadrant": name, "share": share} for name, share in shares.items()],
            "priors": priors,
        },
        charts=_status_charts(inputs, posterior, summary, biomass),
        model=describe(inputs, seed),
        draws={name: draws[name][posterior.kept] for name in _STORED}
        | {
            "true_catch": catch.catch_t[-1] * posterior.catch_ratio[posterior.kept, -1],
            "process_deviation": deviations[:, -1],
        },
    )
    more = [charts.deviation_chart(process), *_prior_charts(inputs, posterior, result.labels, seed)]
    return _with_index_fits(result, posterior).extended(charts=more)


def _labels(inputs: Inputs, summary: Summary) -> dict[str, str]:
    by_index = {
        f"{kind}[{index.name}]": label.format(index.name)
        for index in inputs.model.indices
        for kind, label in _INDEX_LABELS.items()
    }
    return {name: label for name, label in (_LABELS | by_index).items() if name in summary.quantities}


def _diagnostics(posterior: Posterior) -> dict[str, float | None]:
    found = posterior.sample
    return {
        "draws": len(found.theta),
        "min_ess": found.min_ess_bulk,
        "min_ess_tail": found.min_ess_tail,
        "max_rhat": found.max_rhat,
        "divergences": found.divergences,
        "leapfrogs": found.leapfrogs,
    }


def _with_index_fits(result: Result, posterior: Posterior) -> Result:
    indices = posterior.model.indices
    residuals = {
        index.name: np.log(index.values / np.median(posterior.fitted(index.name, index.years), axis=0))
        for index in indices
    }
    table, rmse = residual_table(residuals), rmse_percent(residuals)
    return result.extended(
        checks=[
            runs_check(table),
            *rmse_checks(rmse),
            *misfit_checks(indices, table),
            *conflict_checks(indices),
        ],
        diagnostics={"rmse_percent": rmse},
        tables={"index_fits": table},
        charts=[
            *(charts.index_chart(posterior, index) for index in indices),
            charts.residual_chart(indices, residuals),
        ],
    )


def _status_charts(inputs: Inputs, posterior: Posterior, summary: Summary, biomass: Chart) -> list[Chart]:
    series, draws, catch = summary.series, summary.draws, inputs.catch
    return [
        kobe_chart(series["b_bmsy"], series["f_fmsy"], draws["b_bmsy"], draws["f_fmsy"]),
        biomass,
        series_chart(series["f_fmsy"], "Fishing against Fmsy", "F / Fmsy", 1.0),
        catch_chart(catch.years, catch.catch_t, summary.quantities["msy"]),
        charts.msy_chart(draws["msy"], catch.catch_t),
        charts.production_chart(posterior, series["biomass"], catch.catch_t),
    ]


def _prior_charts(inputs: Inputs, posterior: Posterior, labels: dict[str, str], seed: int) -> list[Chart]:
    rng = np.random.default_rng(seed)
    return [
        prior_posterior_chart(
            prior.draws(10_000, rng),
            posterior.parameters[name],
            f"Prior and posterior of {name}",
            labels[name],
            log=True,
        )
        for name, prior in inputs.priors.items()
    ]
