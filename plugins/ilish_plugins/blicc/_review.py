"""What management could change: sizes at capture, each gear's impact, and the advice that follows."""

import math

import numpy as np

from ilish import Advice, Floats, Quantity, Result
from ilish_plugins.blicc._checks import reference_point_checks
from ilish_plugins.blicc._model import Model
from ilish_plugins.blicc._per_recruit import closures
from ilish_plugins.blicc._reference_points import efforts_for, sizes_for
from ilish_plugins.blicc._status_charts import surface_charts
from ilish_plugins.blicc._stored import Stored, restore
from ilish_plugins.blicc._tables import gears_with_sizes, impacts_table
from ilish_plugins.blicc._what_if import outcome

_LABELS = {
    "s40": "Size at capture for SPR 40% (today = 1)",
    "smy": "Size at capture for the best yield (today = 1)",
    "ypr_smy": "Yield per recruit at that size (g)",
}


def review(result: Result) -> Result:
    stored = restore(result.model, result.draws)
    sizes = dict(zip(_LABELS, stored.each_draw(_sizes), strict=True))
    by_mode = stored.inputs.settings.fit == "mpd" and len(stored.models) == 1
    at_mode = _sizes(stored.models[0], stored.points)[:, 0].tolist() if by_mode else [None] * len(sizes)
    impacts = stored.each_draw(lambda model, thetas: np.moveaxis(closures(thetas, *model.arrays), 0, -1))
    draws = {**result.draws, **sizes}
    return result.extended(
        quantities={
            name: Quantity.from_draws(values, estimate)
            for (name, values), estimate in zip(sizes.items(), at_mode, strict=True)
        },
        labels=_LABELS,
        checks=reference_point_checks(draws),
        tables={
            "gears": gears_with_sizes(result.tables["gears"], draws, impacts),
            "gear_impact": impacts_table(stored.inputs, impacts),
        },
        charts=surface_charts(stored),
        advice=[*_effort_advice(stored), *_gear_advice(result)],
        draws=sizes,
    )


def _sizes(model: Model, thetas: Floats) -> Floats:
    return sizes_for(thetas, *model.arrays, 0.4)


def _effort_advice(stored: Stored) -> list[Advice]:
    """There is none when in most draws no effort brings SPR down to the target."""
    target = np.array([stored.inputs.settings.spr_target])
    efforts = stored.each_draw(lambda model, thetas: efforts_for(thetas, *model.arrays, target))[0]
    low, median, high = _interval(efforts)
    if math.isinf(median):
        return []
    return [Advice(kind="effort", value=median, low=low, high=high if high < math.inf else None, today=1)]


def _gear_advice(result: Result) -> list[Advice]:
    """The gear whose halving would raise SPR most."""
    panel, found = restore(result.model, result.model["panel"]), []
    for lever in result.levers:
        if lever.kind == "effort" and lever.gear is not None:
            low, median, high = _interval(outcome(panel, [(lever, 0.5)])["spr"] - panel.draws["spr"])
            found.append(Advice(kind="gear", gear=lever.gear, value=median, low=low, high=high))
    return sorted(found, key=lambda advice: -advice.value)[:1]


def _interval(draws: Floats) -> list[float]:
    return [float(value) for value in np.quantile(draws, [0.1, 0.5, 0.9], method="nearest")]
