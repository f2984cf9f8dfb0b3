"""Catches fits that converge and match the data, but for a reason that makes their status false."""

from dataclasses import replace

import numpy as np

from ilish import Check, Floats, Verdict, percent, shortlist
from ilish.inference import find_mode
from ilish.lengths import MOST_DRAWS, SOME_DRAWS, collapse_checks, gear_position_check
from ilish_plugins.blicc._gears import Gear
from ilish_plugins.blicc._kernel import layout as at
from ilish_plugins.blicc._model import Model
from ilish_plugins.blicc._packing import views
from ilish_plugins.blicc._posterior import Posterior

_LINF_DROP = 0.04
_HELD_LINF_CV = 0.001


def plausibility_checks(posterior: Posterior) -> list[Check]:
    position = _gear_position(posterior)
    return [
        position,
        *(_gear_above_linf(posterior) if position.verdict == "pass" else []),
        *_growth_to_maturity(posterior),
        *_linf_floor(posterior),
        *_linf_sensitivity(posterior),
        *collapse_checks(float(np.median(posterior.draws["spr"]))),
    ]


def _least_centre_cm(posterior: Posterior, gear: Gear) -> Floats:
    """A mixture reaches the fish as long as any of its curves does."""
    return np.asarray(np.min([posterior.draws[f"centre_cm[{term.name}]"] for term in gear.terms], axis=0))


def _gear_position(posterior: Posterior) -> Check:
    inputs = posterior.inputs
    largest_cm = inputs.grid.edges_cm[inputs.counts.any(axis=0)][-1] + inputs.grid.bin_cm
    return gear_position_check(
        {gear.name: _least_centre_cm(posterior, gear) for gear in inputs.fishing}, largest_cm
    )


def _gear_above_linf(posterior: Posterior) -> list[Check]:
    """A milder fault than `gear_position`: the gear reaches only the few fish that outgrow the mean Linf."""
    above = [
        gear.name
        for gear in posterior.inputs.fishing
        if np.mean(_least_centre_cm(posterior, gear) > posterior.draws["linf"]) > MOST_DRAWS
    ]
    if not above:
        return []
    message = (
        f"The selectivity of {shortlist(above)} is centred above the fitted Linf, so most fish would never "
        "be caught and SPR may be far too high. Check Linf, and sample all sizes in the catch."
    )
    return [Check(name="gear_above_linf", verdict="warn", message=message, lowers_grade=True)]


def _growth_to_maturity(posterior: Posterior) -> list[Check]:
    """Linf is fitted and L50 is not, so a sample of juveniles can pass for unfished dwarfs."""
    l50_cm = posterior.inputs.biology.l50_cm
    share = float(np.mean(posterior.draws["linf"] <= l50_cm))
    if share <= SOME_DRAWS:
        return []
    message = (
        f"In {percent(share)} of draws Linf is below L50 ({l50_cm:.3g} cm), so most fish would never mature. "
        "Sample the adults, and check both lengths."
    )
    verdict: Verdict = "fail" if share > MOST_DRAWS else "warn"
    return [Check(name="growth_to_maturity", verdict=verdict, message=message, lowers_grade=True)]


def _linf_floor(posterior: Posterior) -> list[Check]:
    """The floor hides this conflict from `prior_conflict`."""
    biology = posterior.inputs.biology
    if np.mean(posterior.draws["linf"] < biology.linf_floor_cm) <= MOST_DRAWS:
        return []
    message = (
        f"The lengths would fit a smaller Linf than {biology.linf_cm:.3g} cm. It is held near "
        f"{biology.linf_floor_cm:.3g} cm, so the lack of large fish is read as mortality or a dome. If Linf "
        "is borrowed from another stock, say how unsure it is with linf_cm_cv."
    )
    return [Check(name="linf_floor", verdict="warn", message=message, lowers_grade=True)]


def _linf_sensitivity(posterior: Posterior) -> list[Check]:
    """A smaller Linf and heavy fishing explain the same lack of large fish."""
    settings, prior_cm = posterior.inputs.settings, posterior.inputs.biology.linf_cm
    linf_cm, spr = (float(np.median(posterior.draws[name])) for name in ("linf", "spr"))
    if linf_cm >= (1 - _LINF_DROP) * prior_cm:
        return []
    held = float(np.mean([_spr_with_linf_held(fit.model) for fit in posterior.fits]))
    if not any(held < threshold <= spr for threshold in (settings.spr_limit, settings.spr_target)):
        return []
    message = (
        f"The status rests on a fitted Linf of {linf_cm:.3g} cm. With Linf held at {prior_cm:.3g} cm, "
        f"SPR is {held:.0%} and not {spr:.0%}. Confirm Linf from ages or from lightly fished grounds."
    )
    return [Check(name="linf_sensitivity", verdict="warn", message=message, lowers_grade=True)]


def _spr_with_linf_held(model: Model) -> float:
    reals, scale = model.target.reals.copy(), model.prior_sd
    views(reals, model.target.integers)[0].sd[at.LINF] = scale[at.LINF] = (
        _HELD_LINF_CV * model.prior_mean[at.LINF]
    )
    mode = find_mode(replace(model.target, reals=reals), model.prior_mean, scale)
    return float(model.quantities(mode.theta[None])["spr"][0])
