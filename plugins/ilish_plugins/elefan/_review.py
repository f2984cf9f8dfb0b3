"""Adds the intervals, the tests of whether the samples show growth at all, and the charts."""

import numpy as np

from ilish import Quantity, Result
from ilish.biology import formulas
from ilish.life_history import offer
from ilish_plugins.elefan import _charts, _checks
from ilish_plugins.elefan._inputs import Inputs
from ilish_plugins.elefan._report import described
from ilish_plugins.elefan._resampling import bootstrap, chance_of_score, surface
from ilish_plugins.elefan._search import Space, pack

# Assumed errors in Linf, and in K at a given Linf. Without them an estimate would pass for surer than a
# loaded value, though it often misses the truth by more.
_METHOD_LOG_SDS = (0.1, 0.2)
_LEAST_PASSED_ON = 400


def with_samples(inputs: Inputs, result: Result) -> Result:
    curve = {name: item.estimate for name, item in result.quantities.items() if item.estimate is not None}
    return result if result.charts else result.extended(charts=_charts.histograms(inputs, curve))


def review(inputs: Inputs, seed: int, result: Result) -> Result:
    space = Space.of(inputs, np.random.default_rng([seed, 1]))
    best = np.array(result.model["curve"])
    curve = {name: float(value) for name, value in described(space, best).items()}
    result = with_samples(inputs, result)
    if not inputs.searches_growth:
        return result
    cells = surface(space, pack(inputs, inputs.scores, inputs.seasons), best)
    result = result.extended(checks=_checks.window_checks(curve, result.scenarios))
    if inputs.free("linf") and inputs.free("growth_k"):
        result = result.extended(charts=[_charts.score_surface(inputs, cells, curve)])
    if inputs.free("growth_k"):
        chance = chance_of_score(inputs, space)
        result = result.extended(
            checks=[_checks.progression_check(chance, inputs.domed)], diagnostics={"p_shuffled_dates": chance}
        )
    if not inputs.settings.bootstrap:
        return result
    draws = described(space, bootstrap(inputs, space, cells.curves), near=best)
    result = result.extended(
        quantities={name: Quantity.from_draws(values, curve[name]) for name, values in draws.items()},
        draws=draws,
        checks=[_checks.spread_check(draws["phi_prime"], curve["phi_prime"])],
        charts=[_charts.cloud(draws, curve)],
    )
    return _passed_on(inputs, result, space.rng)


def _passed_on(inputs: Inputs, result: Result, rng: np.random.Generator) -> Result:
    """Offer the refits with the method's own error added, which no redrawing of the counts can show."""
    count = max(inputs.settings.bootstrap, _LEAST_PASSED_ON)
    linf_error, k_error = np.exp(rng.normal(0.0, _METHOD_LOG_SDS, (count, 2))).T
    linf_cm = np.resize(result.draws["linf"], count) * linf_error
    phi = np.resize(result.draws["phi_prime"], count)
    draws = {"linf": linf_cm, "growth_k": formulas.growth_k_from_phi_prime(phi, linf_cm) * k_error}
    return result.extended(
        quantities={
            f"{name}_passed_on": Quantity.from_draws(values, result.quantities[name].estimate)
            for name, values in draws.items()
        },
        labels={f"{name}_passed_on": f"{result.labels[name]}, with the method's own error" for name in draws},
        draws={f"{name}_passed_on": values for name, values in draws.items()},
        tables=offer({"linf_cm": "linf_passed_on", "growth_k": "growth_k_passed_on"}, inputs.length_type),
    )
