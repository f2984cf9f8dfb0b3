"""Tests of a finished fit: did it converge, does it match the data, and did the data matter?"""

from collections.abc import Mapping

import numpy as np

from ilish import Check, Floats, Verdict, percent
from ilish.inference import convergence_check
from ilish.lengths import MISPLACED_FAIL, MISPLACED_WARN, misplaced_fish
from ilish_plugins.blicc._fitting import Fit
from ilish_plugins.blicc._kernel import layout as at
from ilish_plugins.blicc._posterior import Posterior
from ilish_plugins.blicc._reference_points import HIGHEST_F_M

_PREDICTIVE_P_WARN = 0.01
_PRIOR_WIDTH_WARN = 0.75
_SHIFT_WARN_SDS, _SHIFT_FAIL_SDS = 2.5, 4.0


def fit_checks(posterior: Posterior, replicated: Floats, prior_spr: Floats) -> list[Check]:
    return [
        *_convergence(posterior),
        _fit_to_data(posterior, replicated),
        _prior_dominance(posterior.draws["spr"], prior_spr),
        _prior_conflict(posterior),
    ]


def _convergence(posterior: Posterior) -> list[Check]:
    if samples := [fit.sample for fit in posterior.fits if fit.sample]:
        return [convergence_check(samples)]
    if not all(fit.modes[0].converged for fit in posterior.fits):
        found = Check(
            name="convergence", verdict="fail", message='The search found no peak. Set fit = "mcmc".'
        )
    elif any(len(fit.modes) > 1 for fit in posterior.fits):
        message = 'The posterior has a second peak that this answer ignores. Set fit = "mcmc".'
        found = Check(name="convergence", verdict="warn", message=message, lowers_grade=True)
    else:
        found = Check(name="convergence", verdict="pass", message="The search reached the posterior's peak.")
    message = (
        'The normal approximation misstates risk, most of all for small samples. Set fit = "mcmc" for advice.'
    )
    return [found, Check(name="approximation", verdict="warn", message=message, lowers_grade=True)]


def _fit_to_data(posterior: Posterior, replicated: Floats) -> Check:
    """Judge by the share of fish in the wrong bin, since any large sample rejects a steady state."""
    counts, expected = posterior.inputs.counts, posterior.expected
    misplaced = misplaced_fish(counts, expected.mean(axis=0))
    overall = misplaced.sum() / counts.sum()
    by_gear = misplaced / np.maximum(counts.sum(axis=1), 1)
    pearson = [
        ((values - expected) ** 2 / posterior.variance).sum(axis=(1, 2)) for values in (counts, replicated)
    ]
    p_value = float(np.mean(pearson[1] >= pearson[0]))
    message = f"Beyond chance, the fit puts {overall:.0%} of the fish in the wrong length bin"
    if len(by_gear) > 1:
        message += f" ({by_gear.max():.0%} for {posterior.inputs.gears[int(by_gear.argmax())].name})"
    message += f", and {percent(p_value)} of samples simulated from it fit as badly."
    advice = " Sample all seasons and sizes evenly, or try another selectivity curve."
    if overall > MISPLACED_FAIL:
        return Check(name="fit_to_data", verdict="fail", message=message + advice)
    poor = bool(by_gear.max() > MISPLACED_WARN)
    if poor or p_value < _PREDICTIVE_P_WARN:
        return Check(name="fit_to_data", verdict="warn", message=message + advice, lowers_grade=poor)
    return Check(name="fit_to_data", verdict="pass", message=message)


def _prior_dominance(spr: Floats, prior_spr: Floats) -> Check:
    after, before = (float(np.ptp(np.quantile(values, [0.1, 0.9]))) for values in (spr, prior_spr))
    message = f"The 80% interval of SPR is {after / before:.0%} as wide as the priors alone would make it."
    if after > _PRIOR_WIDTH_WARN * before:
        message += " The answer mostly restates them. Measure more fish, or narrow the prior on Linf."
        return Check(name="prior_dominance", verdict="warn", message=message, lowers_grade=True)
    return Check(name="prior_dominance", verdict="pass", message=message)


def _largest_shift(fit: Fit) -> tuple[float, str]:
    """The CV counts too: it can absorb a wrong Linf, which then hardly moves."""
    return max(
        (abs(fit.point[index] - fit.model.prior_mean[index]) / fit.model.prior_sd[index], name)
        for index, name in ((at.LINF, "Linf"), (at.LOG_ALPHA, "the CV of Linf"), (at.LOG_M_K, "M/K"))
    )


def _prior_conflict(posterior: Posterior) -> Check:
    """A conflict under only one reading of a gear speaks against that reading, and so cannot fail."""
    by_reading = [
        max(_largest_shift(fit) for fit in posterior.fits if fit.model.held == held)
        for held in {fit.model.held for fit in posterior.fits}
    ]
    shift, name = max(by_reading)
    message = f"The data move {name} {shift:.1f} standard deviations from its prior."
    if shift <= _SHIFT_WARN_SDS:
        return Check(name="prior_conflict", verdict="pass", message=message)
    message += " Check that the life history belongs to this stock and length type."
    verdict: Verdict = "fail" if min(by_reading)[0] > _SHIFT_FAIL_SDS else "warn"
    return Check(name="prior_conflict", verdict=verdict, message=message, lowers_grade=True)


def reference_point_checks(kept: Mapping[str, Floats]) -> list[Check]:
    cases = {
        f"no F up to {HIGHEST_F_M:g} M brings SPR down to 20%": kept["f_k_spr20"] == np.inf,
        "none brings it down to 40% (F/F40 then counts as 0)": kept["f_k_spr40"] == np.inf,
        "SPR is above 40% at any size of capture": kept["s40"] == -np.inf,
        "no size of capture up to Linf reaches SPR 40%": kept["s40"] == np.inf,
    }
    parts = [f"in {percent(float(hit.mean()))} of draws {words}" for words, hit in cases.items() if hit.any()]
    if not parts:
        return []
    message = f"Some reference points do not exist: {'; '.join(parts)}."
    common = bool(np.mean(np.isinf(kept["f_k_spr20"]) | (kept["s40"] == np.inf)) > 0.1)
    return [Check(name="reference_points", verdict="warn" if common else "pass", message=message)]
