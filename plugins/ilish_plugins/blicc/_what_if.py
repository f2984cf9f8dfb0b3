"""The long-run outcome of another effort or size at capture, from the panel of draws in a result."""

from collections.abc import Mapping, Sequence

import numpy as np

from ilish import Finding, Floats, Lever, Quantity, Result
from ilish._contract.levers import gear_levers, moved_levers
from ilish.operating import Population
from ilish_plugins.blicc._hand_over import population_of
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._stored import Stored, panels, totals

_LABELS = {
    "spr": "Spawning potential ratio (SPR)",
    "relative_yield": "Long-run yield (today = 1)",
    "relative_biomass": "Long-run biomass (today = 1)",
}


def levers(inputs: Inputs) -> list[Lever]:
    """Effort and size for each fishing gear. A lone survey stands for the fishery, and so is not named."""
    return gear_levers([None] if inputs.stands_in else sorted({gear.fleet for gear in inputs.fishing}))


def what_if(result: Result, positions: Mapping[str, float]) -> Result:
    from ilish.operating._outlook import gearing_of, way_there  # a fit needs neither

    found = long_run(result, positions)
    assert found.finding is not None
    population = Population.in_result(result) or population_of(result)
    return found.extended(
        **way_there(population, gearing_of(result.levers, positions), found.finding.last_year)
    )


def long_run(result: Result, positions: Mapping[str, float]) -> Result:
    """The new steady state, without the way there."""
    from ilish.operating._outlook import recruits_after

    fits = panels(result.model)
    found = outcome(fits, moved_levers(result.levers, positions))
    recruits = recruits_after(spr_today(fits), found["spr"])
    found |= {name: found[name] * recruits for name in ("relative_yield", "relative_biomass")}
    settings = fits[0].inputs.settings
    first, last = zip(*(stored.inputs.periods[-1] for stored in fits), strict=True)
    return Result(
        quantities={name: Quantity.from_draws(draws) for name, draws in found.items()},
        labels=_LABELS,
        headline=list(_LABELS),
        finding=Finding.from_draws(
            "spr",
            found["spr"],
            limit=settings.spr_limit,
            target=settings.spr_target,
            years=(min(first), max(last)),
        ),
    )


def spr_today(fits: Sequence[Stored]) -> Floats:
    return np.concatenate([stored.draws["spr"] for stored in fits])


def outcome(fits: Sequence[Stored], moves: list[tuple[Lever, float]]) -> dict[str, Floats]:
    """SPR, and yield and biomass per recruit over today's, for each draw with the levers so moved."""
    spawning, relative_yield, biomass = np.concatenate([_ratios(stored, moves) for stored in fits], axis=1)
    return {
        "spr": np.minimum(spr_today(fits) * spawning, 1.0),
        "relative_yield": relative_yield,
        "relative_biomass": biomass,
    }


def _ratios(stored: Stored, moves: list[tuple[Lever, float]]) -> Floats:
    gears = stored.inputs.gears
    multiples = {kind: np.ones(len(gears)) for kind in ("effort", "size")}
    for lever, multiple in moves:
        multiples[lever.kind][[lever.gear in (None, gear.fleet) for gear in gears]] = multiple
    moved = stored.each_draw(lambda per: totals(per.at(multiples["effort"], multiples["size"])))
    return moved / np.maximum([stored.draws[name] for name in ("spawning_g", "yield_g", "biomass_g")], 1e-300)
