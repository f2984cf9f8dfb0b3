"""Where a lasting change of effort or mesh leads, from the stock's answers."""

from collections.abc import Mapping

import numpy as np

from ilish import Finding, Quantity, Result
from ilish.operating._fishery import TODAY, luck_of
from ilish.operating._outlook import course, gearing_of, paths
from ilish_plugins.harvest_rules._scores import LATE, lines_of
from ilish_plugins.harvest_rules._start import fishery_of

_REPLICATES = 315  # odd, and five for each draw that a fit hands over
_LABELS = {
    "spr": "Spawning potential ratio (SPR)",
    "b_bmsy": "Long-run B/Bmsy",
    "relative_yield": "Long-run yield (today's effort = 1)",
}


def what_if(result: Result, positions: Mapping[str, float]) -> Result:
    model, gearing = result.model, gearing_of(result.levers, positions)
    fishery = fishery_of(model, _REPLICATES)
    luck = luck_of(fishery, model["years"], np.random.default_rng(model["seed"]))
    (b_bmsy, catch), unchanged = course(fishery, gearing, luck), course(fishery, TODAY, luck)[1]
    found = {"spr": fishery.spr(np.ones(_REPLICATES), gearing), "b_bmsy": b_bmsy[:, -1]}
    states = {name: draws for name, draws in found.items() if draws is not None}
    then, today = (own[:, LATE].mean(axis=1) / fishery.msy for own in (catch, unchanged))
    quantities = {name: Quantity.from_draws(draws) for name, draws in states.items()}
    quantities["relative_yield"] = Quantity.from_draws(then / today, float(then.mean() / today.mean()))
    findings = [
        Finding.from_draws(
            name, draws, limit=lines["limit"], target=lines["target"], years=(model["last_year"],) * 2
        )
        for name, draws in states.items()
        for lines in [lines_of(model["answers"], name)]
    ]
    return Result(
        quantities=quantities,
        labels=_LABELS,
        headline=list(quantities),
        finding=findings[0],
        other_findings=findings[1:],
        **paths(b_bmsy, catch / unchanged, model["last_year"]),
    )
