"""Sets a flat-topped fit beside one with mixtures, since more dome always means a higher SPR."""

from dataclasses import replace
from typing import Any

import numpy as np

from ilish import Check, shortlist
from ilish.lengths import misplaced_fish
from ilish_plugins.blicc._curves import Term
from ilish_plugins.blicc._fitting import fit_models
from ilish_plugins.blicc._posterior import Posterior
from ilish_plugins.blicc._tables import interval


def flat_topped(posterior: Posterior, rng: np.random.Generator) -> dict[str, Any]:
    """Further fields of the result. Its draws are shown, and are no part of the status."""
    inputs, settings = posterior.inputs, posterior.inputs.settings
    if not (mixed := [gear.name for gear in inputs.gears if len(gear.terms) > 1]):
        return {}
    gears = [
        replace(
            gear,
            terms=(Term(f"{gear.name} (flat)", "logistic"),) if gear.name in mixed else gear.terms,
            reading=None,
        )
        for gear in inputs.gears
    ]
    flat_inputs = replace(inputs, gears=gears)
    fits = {"with mixtures": posterior, "flat-topped": Posterior(flat_inputs, fit_models(flat_inputs, rng))}
    own, flat = rows = [
        {
            "fit": name,
            **interval("spr", fit.draws["spr"]),
            "misplaced": misplaced_fish(inputs.counts, fit.expected.mean(axis=0)).sum() / inputs.counts.sum(),
            "converged": all(each.converged for each in fit.fits),
        }
        for name, fit in fits.items()
    ]
    message = (
        f"With one flat-topped curve for {shortlist(mixed)}, SPR would be {flat['spr']:.0%} and not "
        f"{own['spr']:.0%}. That fit misplaces {flat['misplaced']:.0%} of the fish, against "
        f"{own['misplaced']:.0%}{'' if flat['converged'] else ', and did not converge'}."
    )
    worse = any(
        flat["spr"] < threshold <= own["spr"] for threshold in (settings.spr_limit, settings.spr_target)
    )
    if worse:
        message += (
            " So the status rests on the mixture. Confirm that its peaks are meshes, and not year classes."
        )
    check = Check(
        name="flat_topped", verdict="warn" if worse else "pass", message=message, lowers_grade=worse
    )
    return {"tables": {"flat_topped": rows}, "checks": [check]}
