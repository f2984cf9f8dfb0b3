"""Whether CMSY's answer says more than its priors did."""

import math

import numpy as np

from ilish import Check, Floats, Quantity
from ilish.fishery import figure
from ilish_plugins._froese.limits import limits
from ilish_plugins._froese.priors import Priors
from ilish_plugins.cmsy._search import ENOUGH, Pool

_FEWEST_PAIRS, _FEWEST_KEPT = 10, 10
_NEAR_BOUND, _MANY_NEAR = 1.1, 0.05
_SAME_R = 0.03  # of the prior's width on the log scale: about two bins


def checks(
    priors: Priors, pool: Pool, found: dict[str, Quantity], last_b_k: Floats, target: float
) -> list[Check]:
    return [
        *priors.checks(),
        _viable(pool, last_b_k.size),
        _k_bounds(pool),
        _r_prior(priors, found["r"]),
        _status_prior(priors, last_b_k, target),
    ]


def _viable(pool: Pool, kept: int) -> Check:
    pairs = int(pool.leads.sum())
    message = (
        f"{len(pool):,} trajectories of {pairs:,} pairs of r and k are viable, and {kept:,} lie within the "
        "limits of both."
    )
    if len(pool) > ENOUGH and kept >= ENOUGH / 10:
        return Check(name="viable", verdict="pass", message=message)
    hopeless = pairs < _FEWEST_PAIRS or kept < _FEWEST_KEPT
    message += " So few mean that the priors barely fit the catches. Check the resilience and the B/k ranges."
    return Check(name="viable", verdict="fail" if hopeless else "warn", message=message, lowers_grade=True)


def _k_bounds(pool: Pool) -> Check:
    """Judged on the faster half of the pairs, which give the estimates."""
    r, k_t = pool.r[pool.leads], pool.k_t[pool.leads]
    k_t = k_t[r >= math.sqrt(r.min() * r.max())]
    low_t, high_t = min(row["k_low_t"] for row in pool.log), max(row["k_high_t"] for row in pool.log)
    near = {
        f"lower bound, {figure(low_t)} t": np.mean(k_t < _NEAR_BOUND * low_t),
        f"upper bound, {figure(high_t)} t": np.mean(k_t > high_t / _NEAR_BOUND),
    }
    bound = max(near, key=near.__getitem__)
    if near[bound] <= _MANY_NEAR:
        return Check(name="k_bounds", verdict="pass", message="Few of the pairs used lie near a bound on k.")
    message = (
        f"{near[bound]:.0%} of the pairs used have k within 10% of its {bound}, which cuts the answer. "
        "The bounds follow from r_range and end_b_k."
    )
    return Check(name="k_bounds", verdict="warn", message=message, lowers_grade=True)


def _r_prior(priors: Priors, r: Quantity) -> Check:
    """If every r in the range is viable, the estimate is the range's 75% point whatever the catches."""
    low, high = np.log(priors.r_range)
    from_prior = low + 0.75 * (high - low)
    assert r.estimate is not None
    described = f"r = {r.estimate:.3g} ({limits(r)[0]:.3g} to {limits(r)[1]:.3g})"
    if abs(math.log(r.estimate) - from_prior) > _SAME_R * (high - low):
        message = f"The catches move {described} from the {math.exp(from_prior):.3g} of its prior alone."
        return Check(name="r_prior", verdict="pass", message=message)
    message = f"{described} only restates its prior: the catches say nothing of it, nor of Fmsy."
    return Check(name="r_prior", verdict="warn", message=message, lowers_grade=True)


def _status_prior(priors: Priors, last_b_k: Floats, target: float) -> Check:
    """Compares the trajectories with an even spread over the last range."""
    low, high = priors.end_b_k
    before = float(np.clip((target / 2 - low) / (high - low), 0, 1))
    after = float(np.mean(2 * last_b_k < target))
    message = (
        f"B/Bmsy is confined to {2 * low:.2g} to {2 * high:.2g} by end_b_k. That range alone gives a "
        f"{before:.0%} chance of being below the target, and the fit {after:.0%}."
    )
    if priors.origins["end_b_k"] == "default":
        message += (
            " The range was read from the catches, which say little of a stock's state. Collect lengths from "
            "the catch or an index of abundance, or set end_b_k from other evidence."
        )
        return Check(name="status_prior", verdict="warn", message=message, lowers_grade=True)
    if (before >= 0.5) != (after >= 0.5) and abs(after - before) > 0.2:
        return Check(name="stated_prior", verdict="pass", message=message)
    message += " The status only restates that prior."
    return Check(name="stated_prior", verdict="warn", message=message, lowers_grade=True)
