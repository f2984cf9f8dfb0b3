"""Runs the whole assessment and assembles its result."""

import numpy as np

from ilish import Finding, Quantity, Result
from ilish_plugins.blicc._checks import fit_checks
from ilish_plugins.blicc._fitting import fit_model
from ilish_plugins.blicc._history import history
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._length_charts import fit_charts, reference_chart, selectivity_chart
from ilish_plugins.blicc._model import models_for
from ilish_plugins.blicc._plausibility import plausibility_checks
from ilish_plugins.blicc._posterior import Posterior
from ilish_plugins.blicc._status_charts import density_charts
from ilish_plugins.blicc._stored import describe
from ilish_plugins.blicc._tables import tables
from ilish_plugins.blicc._what_if import levers

_RISK_LEVELS = (20, 30, 40)
_LABELS = {
    "spr": "Spawning potential ratio (SPR)",
    **{f"p_spr_below_{level}": f"Chance that SPR is below {level}%" for level in _RISK_LEVELS},
    "f_k": "Fishing mortality F/K, all gears",
    "f_k_spr20": "F/K at SPR 20% (F20)",
    "f_k_spr40": "F/K at SPR 40% (F40)",
    "f_f40": "F / F40",
    "b_b0": "Exploitable biomass over unfished",
    "ypr": "Yield per recruit (g)",
    "m_k": "Natural mortality M/K",
    "linf": "Mean asymptotic length Linf (cm)",
    "galpha": "Shape of Linf among fish (1/CV²)",
    "nb_phi": "Dispersion of counts (higher is tighter)",
}


def assess(inputs: Inputs, seed: int) -> Result:
    rng = np.random.default_rng(seed)
    posterior = Posterior(inputs, [fit_model(model, rng) for model in models_for(inputs)])
    replicated = posterior.replicate(rng)
    quantities = _quantities(posterior)
    settings = inputs.settings
    result = Result(
        quantities={name: quantities[name] for name in _LABELS},
        labels=_LABELS,
        headline=["spr", "f_f40", "f_k", "linf"],
        finding=Finding.from_draws(
            "spr",
            posterior.draws["spr"],
            limit=settings.spr_limit,
            target=settings.spr_target,
            years=inputs.periods[-1],
        ),
        checks=[
            *fit_checks(posterior, replicated, posterior.prior_spr(rng)),
            *plausibility_checks(posterior),
            *inputs.checks,
        ],
        diagnostics=_diagnostics(posterior),
        tables=tables(posterior, quantities),
        charts=[
            *density_charts(posterior),
            *fit_charts(posterior, replicated),
            selectivity_chart(posterior),
            reference_chart(posterior),
        ],
        levers=levers(inputs),
        model=describe(posterior),
        draws=posterior.kept,
    )
    return result.extended(**history(posterior, quantities))


def _quantities(posterior: Posterior) -> dict[str, Quantity]:
    draws = {**posterior.kept, **posterior.draws}
    found = {name: Quantity.from_draws(values, posterior.at_mode.get(name)) for name, values in draws.items()}
    for level in _RISK_LEVELS:
        found[f"p_spr_below_{level}"] = Quantity(estimate=float(np.mean(draws["spr"] < level / 100)))
    return found


def _diagnostics(posterior: Posterior) -> dict[str, float | None]:
    found: dict[str, float | None] = {
        "bins": posterior.inputs.grid.bins,
        "draws": len(posterior.draws["spr"]),
    }
    if samples := [fit.sample for fit in posterior.fits if fit.sample]:
        found["min_ess"] = min(sample.min_ess_bulk for sample in samples)
        found["min_ess_tail"] = min(sample.min_ess_tail for sample in samples)
        found["max_rhat"] = max(sample.max_rhat for sample in samples)
        found["divergences"] = sum(sample.divergences for sample in samples)
        found["leapfrogs"] = sum(sample.leapfrogs for sample in samples)
    return found
