"""Runs the whole assessment and assembles its result."""

import numpy as np

from ilish import Chart, Finding, Floats, Quantity, Result, Row
from ilish._contract.levers import gear_levers
from ilish.inference import Sample, convergence_check
from ilish.projections import catch_chart, kobe_chart, series_chart, series_rows
from ilish_plugins.integrated import _charts, _checks
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._draws import Draws
from ilish_plugins.integrated._hand_over import population_of
from ilish_plugins.integrated._inputs import Inputs
from ilish_plugins.integrated._model import Model, build
from ilish_plugins.integrated._outlook import Outlook
from ilish_plugins.integrated._plan import with_plan
from ilish_plugins.integrated._posterior import Posterior, posterior_of
from ilish_plugins.integrated._pulls import conflict_check, pulls

_LABELS = {
    "spr": "Spawning potential ratio (SPR)",
    "b_bmsy": "Spawning biomass over that at MSY (B/Bmsy)",
    "f_fmsy": "Fishing pressure over that at MSY (F/Fmsy)",
    "depletion": "Spawning biomass over unfished",
    "msy": "MSY (t a year)",
    "bmsy": "Spawning biomass at MSY (t)",
    "b0": "Unfished spawning biomass (t)",
    "fished_biomass": "Biomass of the sizes fished (t)",
    "f": "F, summed over gears (per year)",
    "fmsy": "F at MSY, at today's sizes (per year)",
    "f_target": "F at the target SPR, at today's sizes (per year)",
    "spr_msy": "SPR at MSY",
    "linf": "Mean asymptotic length Linf (cm)",
    "growth_k": "Growth rate K (per year)",
    "m": "Natural mortality M at maturity (per year)",
    "steepness": "Steepness of recruitment",
    "sigma_r": "Log sd of recruitment",
}
_PRIOR_DRAWS = 200


def assess(inputs: Inputs, seed: int) -> Result:
    rng = np.random.default_rng(seed)
    posterior, sample = posterior_of(build(inputs), rng)
    scale_t, settings, history = posterior.scale_t(rng), inputs.settings, inputs.history
    paths = _paths(posterior.draws, scale_t)
    kept = {name: path[:, -1] for name, path in paths.items()} | _constants(posterior, scale_t)
    every = kept | {name: values for name, values in sample.quantities.items() if name in paths}
    quantities = {name: Quantity.from_draws(every[name]) for name in _LABELS}
    series = {name: series_rows(history.years, path) for name, path in paths.items()}
    for name in ("spr", "b_bmsy"):  # so that a chart ends on the figure beside it
        series[name][-1] |= quantities[name].model_dump(exclude={"sd"})
    pulled, by_index = pulls(posterior), _checks.index_table(posterior)
    outlook = Outlook.of(posterior, scale_t, rng)
    stands_in = any(check.name == "survey_only" for check in inputs.checks)
    is_closed = history.catch_t[-1] == 0
    unchanged = {"panel_yield_t": outlook.long_run(1.0)[2], "panel_catch_t": outlook.paths(1.0).catch_t}
    result = Result(
        quantities=quantities,
        labels=_LABELS,
        headline=["spr", "b_bmsy", "f_fmsy", "msy"],
        finding=Finding.from_draws(
            "spr", every["spr"], limit=settings.spr_limit, target=settings.spr_target, years=history.span
        ),
        other_findings=[
            Finding.from_draws(
                "b_bmsy",
                every["b_bmsy"],
                limit=settings.b_bmsy_limit,
                target=settings.b_bmsy_target,
                years=history.span,
            )
        ]
        * history.has_own_trend,
        checks=[
            convergence_check([sample]),
            _checks.length_check(posterior),
            _checks.catch_check(posterior, scale_t),
            *_checks.index_checks(by_index),
            _checks.prior_conflict_check(posterior),
            _checks.prior_dominance_check(kept["spr"], _prior_spr(posterior.model, rng)),
            conflict_check(pulled),
            *inputs.checks,
        ],
        diagnostics=_diagnostics(sample),
        series=series,
        tables={
            "gears": _gear_table(posterior),
            "pulls": pulled,
            **({"index_fits": by_index} if by_index else {}),
            **inputs.life.tables(),
        },
        charts=[
            *_status_charts(inputs, series, kept, quantities["msy"]),
            *_charts.length_charts(posterior),
            *_charts.index_charts(posterior),
            _charts.selectivity_chart(posterior),
            _charts.pull_chart(pulled),
        ],
        levers=[] if is_closed else gear_levers([None] if stands_in else outlook.about["gears"]),
        model=outlook.about,
        draws={**kept, **outlook.arrays, **unchanged},
    )
    result = result.extended(model=population_of(result, outlook).as_model())
    recent_t = float(history.catch_t[~np.isnan(history.catch_t)][-3:].mean())
    return with_plan(result, outlook, posterior.draws.effort_target, recent_t)


def _paths(draws: Draws, scale_t: Floats) -> dict[str, Floats]:
    return {
        "spr": draws.spr,
        "b_bmsy": draws.b_bmsy,
        "f_fmsy": draws.f_fmsy,
        "depletion": draws.depletion,
        "fished_biomass": draws.fished_biomass * scale_t[:, None],
        "f": draws.f.sum(axis=-1),
        "recruitment": draws.recruits,
    }


def _constants(posterior: Posterior, scale_t: Floats) -> dict[str, Floats]:
    draws, values = posterior.draws, posterior.values
    last_f = draws.f[:, np.flatnonzero(posterior.model.reals.pattern)[-1]].sum(axis=-1)
    places = {"linf": at.LINF, "growth_k": at.GROWTH_K, "m": at.M, "sigma_r": at.SIGMA_R}
    return {
        "msy": draws.msy * scale_t,
        "bmsy": draws.depletion_msy * draws.unfished * scale_t,
        "b0": draws.unfished * scale_t,
        "fmsy": draws.effort_msy * last_f,
        "f_target": draws.effort_target * last_f,
        "spr_msy": draws.spr_msy,
        "steepness": draws.steepness,
        **{name: np.exp(values[:, place]) for name, place in places.items()},
    }


def _prior_spr(model: Model, rng: np.random.Generator) -> Floats:
    thetas = rng.standard_normal((_PRIOR_DRAWS, model.size))
    return Draws.of(thetas, at.pack(model.reals, model.integers), 0.0).spr[:, -1]


def _status_charts(
    inputs: Inputs, series: dict[str, list[Row]], kept: dict[str, Floats], msy: Quantity
) -> list[Chart]:
    settings, history = inputs.settings, inputs.history
    known = ~np.isnan(history.catch_t)
    caption = "Where each year's fishing would lead. The dashed line is the target, and the band holds 95%."
    return [
        series_chart(
            series["spr"], "Spawning potential ratio", "SPR (unfished = 1)", settings.spr_target, caption
        ),
        series_chart(series["b_bmsy"], "Spawning biomass", "B / Bmsy", settings.b_bmsy_target),
        kobe_chart(series["b_bmsy"], series["f_fmsy"], kept["b_bmsy"], kept["f_fmsy"]),
        catch_chart(history.years[known], history.catch_t[known], msy),
        series_chart(series["recruitment"], "Recruitment", "Recruits (unfished mean = 1)", 1.0),
    ]


def _gear_table(posterior: Posterior) -> list[Row]:
    inputs, selected = posterior.model.inputs, posterior.draws.selected
    relative, length_cm = selected / selected.max(axis=-1, keepdims=True), inputs.bins.midpoints_cm
    at_linf = int(np.abs(length_cm - inputs.life["linf_cm"]).argmin())
    return [
        {
            "gear": gear.name,
            "shape": gear.shape or "either",
            "catch_share": gear.recent_share,
            "weighs_as_fish": float(gear.pooled.sum()),
            "half_kept_cm": float(np.median(length_cm[np.argmax(relative[:, place] >= 0.5, axis=-1)])),
            "kept_at_linf": float(np.median(relative[:, place, at_linf])),
        }
        for place, gear in enumerate(inputs.gears)
    ]


def _diagnostics(sample: Sample) -> dict[str, float | None]:
    return {
        "parameters": sample.theta.shape[1],
        "draws": len(sample.theta),
        "min_ess": sample.min_ess_bulk,
        "min_ess_tail": sample.min_ess_tail,
        "max_rhat": sample.max_rhat,
        "divergences": sample.divergences,
        "leapfrogs": sample.leapfrogs,
    }
