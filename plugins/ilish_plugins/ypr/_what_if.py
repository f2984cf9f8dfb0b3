"""The long-run outcome of another effort or size at capture, from the draws in a result's `model`."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ilish import Floats, IlishError, Lever, Quantity, Result, suggest
from ilish.operating import Population
from ilish_plugins.ypr._inputs import Inputs
from ilish_plugins.ypr._models import Values, build
from ilish_plugins.ypr._settings import YprSettings
from ilish_plugins.ypr._surface import with_capture_at

_PANEL = 100
_KNIFE_EDGE = 0.02  # the rise of a gear that has no lc95_cm, over its Lc
_LABELS = {
    "spr": "Spawning potential ratio (SPR)",
    "relative_yield": "Long-run yield (today = 1)",
    "relative_biomass": "Long-run biomass (today = 1)",
}


def levers(inputs: Inputs) -> list[Lever]:
    lc_cm = inputs.fishery["lc_cm"]
    low = max(0.5, inputs.settings.recruit_length_cm / lc_cm)
    high = min(2.0, max(1.0, 0.9 * inputs.life["linf_cm"] / lc_cm))
    return [Lever(kind="effort", today=1, low=0, high=2), Lever(kind="size", today=1, low=low, high=high)]


def panel(values: Values, settings: YprSettings) -> dict[str, Any]:
    """What `what_if` needs. It is kept in the result itself, which is published without its draws."""
    draws = {name: [float(f"{value:.5g}") for value in column[:_PANEL]] for name, column in values.items()}
    return {"panel": draws, "settings": settings.model_dump()}


def what_if(result: Result, positions: Mapping[str, float]) -> Result:
    from ilish.operating._outlook import gearing_of, recruits_after, way_there  # imports numba

    effort, size = _multiples(result, positions)
    settings = YprSettings(**result.model["settings"])
    values = {name: np.array(column) for name, column in result.model["panel"].items()}
    lc_cm = np.clip(size * values["lc_cm"], settings.recruit_length_cm, 0.999 * values["linf_cm"])
    today, moved = build(values, settings), build(with_capture_at(values, lc_cm), settings)
    # A draw with no fishing has no yield to compare with, so it takes the limit as F tends to zero.
    f = np.maximum(values["f"], 1e-9)[:, None]
    ypr, bpr = np.divide(moved.yield_and_biomass(effort * f), today.yield_and_biomass(f))
    spr_today, spr = today.spr(f).ravel(), moved.spr(effort * f).ravel()
    recruits = recruits_after(spr_today, spr)
    found = {"spr": spr, "relative_yield": ypr.ravel() * recruits, "relative_biomass": bpr.ravel() * recruits}
    quantities = {name: Quantity.from_draws(draws) for name, draws in found.items()}
    way = way_there(_population(values, spr_today), gearing_of(result.levers, positions), 0)
    return Result(quantities=quantities, labels=_LABELS, headline=list(_LABELS), **way)


def _population(values: Values, spr: Floats) -> Population:
    lc_cm, growth_k = values["lc_cm"], values["growth_k"]
    rise_cm = np.maximum(values.get("lc95_cm", lc_cm) - lc_cm, _KNIFE_EDGE * lc_cm)
    gear = {
        "f_k": np.maximum(values["f"], 1e-9) / growth_k,
        "centre_cm": lc_cm,
        "rate": math.log(19) / rise_cm,
    }
    life = {name: values[name] for name in ("linf_cm", "growth_k", "l50_cm", "l95_cm", "lw_b")}
    return Population.of({None: gear}, spr=spr, m_k=values["m"] / growth_k, **life)


def _multiples(result: Result, positions: Mapping[str, float]) -> tuple[float, float]:
    known = [lever.name for lever in result.levers]
    if not known:
        raise IlishError("This result has no present F to vary. Set f_current.")
    if unknown := sorted(positions.keys() - known):
        raise IlishError(f"This result has no lever '{unknown[0]}'. {suggest(unknown[0], known)}")
    effort, size = positions.get("effort", 1.0), positions.get("size", 1.0)
    if not (0 <= effort < math.inf and 0 < size < math.inf):
        raise IlishError("Give effort as a multiple of today's from 0 up, and size as one above 0.")
    return effort, size
