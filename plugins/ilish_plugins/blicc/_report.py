"""Runs the whole assessment and assembles its result."""

import numpy as np

from ilish import Quantity, Result
from ilish_plugins.blicc._checks import fit_checks
from ilish_plugins.blicc._fitting import fit_models
from ilish_plugins.blicc._history import history
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._length_charts import fit_charts, reference_chart, selectivity_chart
from ilish_plugins.blicc._mixtures import flat_topped
from ilish_plugins.blicc._plausibility import plausibility_checks
from ilish_plugins.blicc._posterior import Posterior
from ilish_plugins.blicc._stored import describe
from ilish_plugins.blicc._summary import summary
from ilish_plugins.blicc._tables import tables
from ilish_plugins.blicc._what_if import levers


def assess(inputs: Inputs, seed: int) -> Result:
    rng = np.random.default_rng(seed)
    posterior = Posterior(inputs, fit_models(inputs, rng))
    replicated = posterior.replicate(rng)
    result = summary(posterior.draws, posterior.kept, posterior.at_mode, inputs.settings, inputs.periods[-1])
    by_gear = {
        name: Quantity.from_draws(values, posterior.at_mode.get(name))
        for name, values in {**posterior.kept, **posterior.draws}.items()
        if "[" in name
    }
    result = result.extended(
        checks=[
            *fit_checks(posterior, replicated, posterior.prior_spr(rng)),
            *plausibility_checks(posterior),
            *inputs.checks,
        ],
        diagnostics=_diagnostics(posterior),
        tables=tables(posterior, by_gear),
        charts=[*fit_charts(posterior, replicated), selectivity_chart(posterior), reference_chart(posterior)],
        levers=levers(inputs),
        model=describe(posterior),
    )
    return result.extended(**history(posterior, result.quantities)).extended(**flat_topped(posterior, rng))


def _diagnostics(posterior: Posterior) -> dict[str, float | None]:
    found: dict[str, float | None] = {
        "bins": posterior.inputs.grid.bins,
        "draws": len(posterior.draws["spr"]),
    }
    if samples := [fit.sample for fit in posterior.fits if fit.sample]:
        # Those of the joined draws.
        found["min_ess"] = len(samples) * min(sample.min_ess_bulk for sample in samples)
        found["min_ess_tail"] = len(samples) * min(sample.min_ess_tail for sample in samples)
        found["max_rhat"] = max(sample.max_rhat for sample in samples)
        found["divergences"] = sum(sample.divergences for sample in samples)
        found["leapfrogs"] = sum(sample.leapfrogs for sample in samples)
    return found
