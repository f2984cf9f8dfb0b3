"""What management could change: sizes at capture, each gear's impact, and the advice that follows."""

import math

import numpy as np

from ilish import Advice, Floats, Quantity, Result, Row
from ilish_plugins.blicc._checks import reference_point_checks
from ilish_plugins.blicc._per_recruit import PerRecruit
from ilish_plugins.blicc._pooling import by_scenario
from ilish_plugins.blicc._reference_points import efforts_for, sizes_for
from ilish_plugins.blicc._scenarios import fits_in
from ilish_plugins.blicc._status_charts import surface_charts
from ilish_plugins.blicc._stored import Stored, panels, restore
from ilish_plugins.blicc._tables import gears_with_sizes, impacts_table
from ilish_plugins.blicc._what_if import outcome, spr_today

_LABELS = {
    "s40": "Size at capture for SPR 40% (today = 1)",
    "smy": "Size at capture for the best yield (today = 1)",
    "ypr_smy": "Yield per recruit at that size (g)",
}


def review(result: Result) -> Result:
    places = result.draws.get("scenario", np.zeros(len(result.draws["spr"])))
    fits = [
        restore(model, {name: values[places == place] for name, values in result.draws.items()})
        for place, model in enumerate(fits_in(result.model))
    ]
    by_fit = [stored.each_draw(_sizes) for stored in fits]
    sizes = dict(zip(_LABELS, np.concatenate(by_fit, axis=1), strict=True))
    scenarios = list(result.model.get("pool", [None]))
    tables = {
        name: _tables(stored, own, [row for row in result.tables["gears"] if row.get("scenario") == name])
        for name, stored, own in zip(scenarios, fits, by_fit, strict=True)
    }
    return result.extended(
        quantities={
            name: Quantity.from_draws(values, estimate)
            for (name, values), estimate in zip(sizes.items(), _sizes_at_mode(fits), strict=True)
        },
        labels=_LABELS,
        checks=reference_point_checks({**result.draws, **sizes}),
        tables=tables.get(None) or by_scenario(tables),
        charts=surface_charts(fits),
        advice=[*_effort_advice(*fits), *_gear_advice(result)],
        draws=sizes,
    )


def _sizes(per: PerRecruit) -> Floats:
    return sizes_for(per, 0.4)


def _sizes_at_mode(fits: list[Stored]) -> list[float | None]:
    stored = fits[0]
    if stored.inputs.settings.fit != "mpd" or len(fits) > 1 or len(stored.models) > 1:
        return [None] * len(_LABELS)
    return list(_sizes(PerRecruit(stored.models[0], stored.points))[:, 0].tolist())


def _tables(stored: Stored, sizes: Floats, gears: list[Row]) -> dict[str, list[Row]]:
    impacts = stored.each_draw(PerRecruit.closures)
    draws = {**stored.draws, **dict(zip(_LABELS, sizes, strict=True))}
    return {
        "gears": gears_with_sizes(stored.inputs, gears, draws, impacts),
        "gear_impact": impacts_table(stored.inputs, impacts),
    }


def _effort_advice(*fits: Stored) -> list[Advice]:
    """There is none when in most draws no effort brings SPR down to the target."""
    low, median, high = _interval(np.concatenate([_target_efforts(stored) for stored in fits]))
    if math.isinf(median):
        return []
    return [Advice(kind="effort", value=median, low=low, high=high if high < math.inf else None, today=1)]


def _target_efforts(stored: Stored) -> Floats:
    target = stored.inputs.settings.spr_target
    if target == 0.4 and "f_k_spr40" in stored.draws:
        return stored.draws["f_k_spr40"] / stored.draws["f_k"]
    return stored.each_draw(lambda per: efforts_for(per, target))


def _gear_advice(result: Result) -> list[Advice]:
    """The gear whose halving would raise SPR most."""
    fits, found = panels(result.model), []
    for lever in result.levers:
        if lever.kind == "effort" and lever.gear is not None:
            low, median, high = _interval(outcome(fits, [(lever, 0.5)])["spr"] - spr_today(fits))
            found.append(Advice(kind="gear", gear=lever.gear, value=median, low=low, high=high))
    return sorted(found, key=lambda advice: -advice.value)[:1]


def _interval(draws: Floats) -> list[float]:
    return [float(value) for value in np.quantile(draws, [0.1, 0.5, 0.9], method="nearest")]
