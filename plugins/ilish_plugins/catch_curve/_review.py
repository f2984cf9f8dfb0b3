"""Carries the uncertainty in growth and M through the catch curve, and draws the charts."""

import numpy as np

from ilish import Floats, Quantity, Result
from ilish_plugins.catch_curve import _charts, _checks
from ilish_plugins.catch_curve._curve import LEAST_BINS, chosen_bins, points, regress, selection, split
from ilish_plugins.catch_curve._inputs import Inputs

_DRAWS = 400
_REPORTED = ("z", "m", "f", "e", "lc", "l95")


def review(inputs: Inputs, seed: int, result: Result) -> Result:
    draws = _draws(inputs, np.random.default_rng(seed))
    usable = np.isfinite(draws["z"])
    check = _checks.draws_check(float(usable.mean()))
    result = result.extended(checks=[check], charts=_charts.charts(inputs))
    if check.verdict == "fail":
        return result
    draws = {name: values[usable] for name, values in draws.items()}
    quantities = {
        name: Quantity.from_draws(finite, estimate)
        for name in _REPORTED
        if (estimate := result.quantities[name].estimate) is not None
        and (finite := draws[name][np.isfinite(draws[name])]).size
    }
    # The regression's own interval stays with Z only when growth is given and not estimated here.
    if all(inputs.life.origin(name) == "loaded" for name in ("linf_cm", "growth_k")):
        other, label = "z_with_growth", "Z, with the errors assumed in the loaded growth (per year)"
        quantities[other] = quantities.pop("z")
    else:
        other, label = "z_regression", "Z, as if growth were known exactly (per year)"
        quantities[other] = result.quantities["z"]
    chance = float(np.mean(draws["e"] > _checks.SUSTAINABLE_E))
    return result.extended(
        quantities={**quantities, "p_e_above_half": Quantity(estimate=chance)},
        labels={other: label, "p_e_above_half": "Chance that E is above 0.5"},
        checks=[_checks.exploitation_check(quantities["e"], chance)],
        draws=draws,
    )


def _draws(inputs: Inputs, rng: np.random.Generator) -> dict[str, Floats]:
    """Each draw of growth gets its own range and line, and then the error of that line's slope."""
    life = inputs.life.draws(rng, _DRAWS)
    curve = points(inputs.curve.grid, inputs.curve.counts, life["linf_cm"], life["growth_k"])
    used = chosen_bins(curve, inputs.settings.fit_range_cm)
    line = regress(curve.age, curve.log_rate, used)
    with np.errstate(invalid="ignore"):
        z = -line.slope + line.slope_sd * rng.standard_t(np.maximum(line.bins - 2, 1))
    z = np.where((line.bins >= LEAST_BINS) & (z > 0), z, np.nan)
    kept = selection(curve, used, line)
    return {
        **{name: life[name] for name in ("linf_cm", "growth_k")},
        "z": z,
        **split(z, life["m"]),
        "lc": kept.lc_cm,
        "l95": kept.l95_cm,
    }
