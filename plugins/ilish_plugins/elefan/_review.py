"""Adds the intervals, the tests of whether the samples show growth at all, and the charts."""

import numpy as np

from ilish import Quantity, Result
from ilish_plugins.elefan import _charts, _checks
from ilish_plugins.elefan._inputs import Inputs
from ilish_plugins.elefan._report import described
from ilish_plugins.elefan._resampling import bootstrap, chance_of_score, surface
from ilish_plugins.elefan._search import Space, pack


def review(inputs: Inputs, seed: int, result: Result) -> Result:
    space = Space.of(inputs, np.random.default_rng([seed, 1]))
    best = np.array(result.model["curve"])
    curve = {name: float(value) for name, value in described(space, best).items()}
    result = result.extended(charts=_charts.histograms(inputs, curve))
    if not inputs.searches_growth:
        return result
    cells = surface(space, pack(inputs, inputs.scores, inputs.seasons), best)
    result = result.extended(checks=_checks.window_checks(curve, result.scenarios))
    if inputs.free("linf") and inputs.free("growth_k"):
        result = result.extended(charts=[_charts.score_surface(inputs, cells, curve)])
    if inputs.free("growth_k"):
        chance = chance_of_score(inputs, space)
        result = result.extended(
            checks=[_checks.progression_check(chance, inputs.gears)], diagnostics={"p_shuffled_dates": chance}
        )
    if not inputs.settings.bootstrap:
        return result
    draws = described(space, bootstrap(inputs, space, cells.curves), near=best)
    return result.extended(
        quantities={name: Quantity.from_draws(values, curve[name]) for name, values in draws.items()},
        draws=draws,
        checks=[_checks.spread_check(draws["phi_prime"], curve["phi_prime"])],
        charts=[_charts.cloud(draws, curve)],
    )
