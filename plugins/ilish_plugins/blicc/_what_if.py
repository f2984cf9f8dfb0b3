"""The long-run outcome of another effort or size at capture, from the panel of draws in a result."""

import math
from collections.abc import Mapping

import numpy as np

from ilish import Finding, Floats, Lever, Quantity, Result
from ilish._contract.levers import gear_levers, moved_levers
from ilish.operating import Population
from ilish_plugins.blicc._hand_over import population_of
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._model import Model
from ilish_plugins.blicc._per_recruit import per_recruit_g
from ilish_plugins.blicc._stored import Stored, restore

_LABELS = {
    "spr": "Spawning potential ratio (SPR)",
    "relative_yield": "Long-run yield (today = 1)",
    "relative_biomass": "Long-run biomass (today = 1)",
}
_MOVED = {"effort": "f_k", "size": "centre_cm"}


def levers(inputs: Inputs) -> list[Lever]:
    """Effort and size for each fishing gear. A lone survey stands for the fishery, and so is not named."""
    stands_in = len(inputs.gears) == 1 and any(check.name == "survey_only" for check in inputs.checks)
    return gear_levers([None] if stands_in else inputs.fishing)


def what_if(result: Result, positions: Mapping[str, float]) -> Result:
    from ilish.operating._outlook import gearing_of, recruits_after, way_there  # a fit needs none of them

    stored, gearing = restore(result.model, result.model["panel"]), gearing_of(result.levers, positions)
    found = outcome(stored, moved_levers(result.levers, positions))
    recruits = recruits_after(stored.draws["spr"], found["spr"])
    found |= {name: found[name] * recruits for name in ("relative_yield", "relative_biomass")}
    settings, years = stored.inputs.settings, stored.inputs.periods[-1]
    return Result(
        quantities={name: Quantity.from_draws(draws) for name, draws in found.items()},
        labels=_LABELS,
        headline=list(_LABELS),
        finding=Finding.from_draws(
            "spr", found["spr"], limit=settings.spr_limit, target=settings.spr_target, years=years
        ),
        **way_there(Population.in_result(result) or population_of(result), gearing, years[-1]),
    )


def outcome(stored: Stored, moves: list[tuple[Lever, float]]) -> dict[str, Floats]:
    """SPR, and yield and biomass per recruit over today's, for each draw with the levers so moved."""
    shift = np.zeros(len(stored.points[0]))
    for lever, multiple in moves:
        for index, parameter in enumerate(stored.models[0].parameters):
            if parameter.kind == _MOVED[lever.kind] and lever.gear in (None, parameter.gear):
                shift[index] = math.log(multiple) if multiple else -math.inf

    def moved(model: Model, thetas: Floats) -> Floats:
        return per_recruit_g(thetas + shift, *model.arrays)

    spawning_g, yield_g, biomass_g = stored.each_draw(moved)
    today = stored.draws
    return {
        "spr": np.minimum(today["spr"] * _ratio(spawning_g, today["spawning_g"]), 1.0),
        "relative_yield": _ratio(yield_g, today["yield_g"]),
        "relative_biomass": _ratio(biomass_g, today["biomass_g"]),
    }


def _ratio(new: Floats, today: Floats) -> Floats:
    return new / np.maximum(today, 1e-300)
