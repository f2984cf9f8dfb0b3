"""Carries the draws of growth, mortality and selection through to yield, and adds tables and charts."""

import numpy as np
from numpy.typing import NDArray

from ilish import Check, Floats, Quantity, Result, Row, StockData, percent
from ilish_plugins.ypr import _charts
from ilish_plugins.ypr._inputs import CATCH_CURVE, LIFE, Inputs
from ilish_plugins.ypr._report import outputs
from ilish_plugins.ypr._surface import surface
from ilish_plugins.ypr._what_if import levers, panel

_DRAWS = 400
_HALVINGS = 3  # with the last interpolation, ample for an interval
_LEAST_USABLE = 0.5
_LATEST_CAPTURE = 0.95  # of Linf
_SUMMARY = {
    "elefan": ("t_anchor", "rn"),
    CATCH_CURVE: ("z", "f", "e", "lc", "l95"),
}
_LIFE_LABELS = {
    "linf_cm": "Asymptotic length, Linf (cm)",
    "growth_k": "Growth rate, K (per year)",
    "phi_prime": "Growth performance, phi prime",
    "m": "Natural mortality, M (per year)",
}


def review(data: StockData, inputs: Inputs, seed: int, result: Result) -> Result:
    drawn = _draws(data, inputs, np.random.default_rng(seed))
    usable = _usable(drawn, inputs)
    yields = surface(inputs, result)
    result = result.extended(charts=_charts.charts(inputs, result, yields), tables={"surface": yields.rows()})
    if usable.mean() >= _LEAST_USABLE:
        values = {name: column[usable] for name, column in drawn.items() if name in inputs.values}
        result = _with_intervals(inputs, values, result)
    else:
        message = "There are no intervals: in most draws the gear takes fish only near Linf, or has no ogive."
        result = result.extended(checks=[Check(name="draws", verdict="warn", message=message)])
    return result.extended(tables={"summary": _summary(data, inputs, drawn, result)})


def _draws(data: StockData, inputs: Inputs, rng: np.random.Generator) -> dict[str, Floats]:
    """What the catch curve gave is taken with the growth and M that it was drawn with."""
    upstream = data.upstream[CATCH_CURVE].draws if inputs.borrowed else {}
    held = {name: np.resize(values, _DRAWS) for name, values in upstream.items()}
    life = inputs.life.draws(rng, _DRAWS, held={name: held[name] for name in LIFE if name in held})
    fishery = {name: np.full(_DRAWS, value) for name, value in inputs.fishery.items()}
    fishery |= {name: held[quantity] for name, quantity in inputs.borrowed.items() if quantity in held}
    if "f" in fishery:
        fishery["f"] = np.maximum(fishery["f"], 0.0)  # a Z below M means little fishing, and must count
    return life | fishery


def _usable(drawn: dict[str, Floats], inputs: Inputs) -> NDArray[np.bool_]:
    lc_cm = drawn["lc_cm"]
    in_reach = (inputs.settings.recruit_length_cm <= lc_cm) & (lc_cm < _LATEST_CAPTURE * drawn["linf_cm"])
    return in_reach & (lc_cm < drawn.get("lc95_cm", np.inf))


def _with_intervals(inputs: Inputs, values: dict[str, Floats], result: Result) -> Result:
    found = outputs(values, inputs.settings, _HALVINGS)
    # A point that does not exist lies beyond every F, and keeps that rank.
    beyond = {"e_max": 1.0, "e01": 1.0, "e05": 1.0, "f_f01": 0.0}
    found = {
        name: np.where(np.isnan(draws), beyond.get(name, np.inf), draws) for name, draws in found.items()
    }
    quantities = {
        name: Quantity.from_draws(draws, estimate)
        for name, draws in found.items()
        if (estimate := result.quantities[name].estimate) is not None
    }
    result = result.extended(quantities=quantities, draws=found)
    if "f" not in values:
        return result
    return result.extended(
        checks=_against_f01(result, found), levers=levers(inputs), model=panel(values, inputs.settings)
    )


def _against_f01(result: Result, draws: dict[str, Floats]) -> list[Check]:
    if (ratio := result.quantities["f_f01"].estimate) is None:
        return []
    over = {name: percent(float(np.mean(draws["f_current"] > draws[name]))) for name in ("f01", "f_max")}
    message = (
        f"The present F is {ratio:.2f} times F0.1. The chance that it is above F0.1 is {over['f01']}, "
        f"and above Fmax {over['f_max']}."
    )
    return [Check(name="fishing_pressure", verdict="warn" if ratio > 1 else "pass", message=message)]


def _summary(data: StockData, inputs: Inputs, drawn: dict[str, Floats], result: Result) -> list[Row]:
    """The one table of growth, mortality and reference points that a published assessment gives."""
    life = inputs.life
    lines = [
        (
            label,
            Quantity.from_draws(drawn[name], life[name]),
            f"{life.origin(name)}: {life.parameters[name].source}",
        )
        for name, label in _LIFE_LABELS.items()
    ]
    taken = {item.source for item in life.parameters.values()} | ({CATCH_CURVE} if inputs.borrowed else set())
    for method, names in _SUMMARY.items():
        if method in taken and (other := data.upstream.get(method)):
            lines += [(other.labels[name], other.quantities[name], method) for name in names]
    own = [name for name in result.quantities if name != "f_current" or "f" not in inputs.borrowed]
    lines += [(result.labels[name], result.quantities[name], "ypr") for name in own]
    return [
        {"quantity": label, "estimate": item.estimate, "q025": item.q025, "q975": item.q975, "from": source}
        for label, item, source in lines
    ]
