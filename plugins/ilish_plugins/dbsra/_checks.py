"""Guards against the mistakes that have reached print."""

from collections.abc import Iterator

import numpy as np

from ilish import Check, Row, Verdict
from ilish.fishery import figure
from ilish_plugins.dbsra._inputs import INPUTS, Inputs
from ilish_plugins.dbsra._model import Draws

_MUCH_CUT, _MANY_AT_BOUND, _OTHER_M = 0.1, 0.05, 1.5
_ENOUGH_DRAWS, _FEWEST_DRAWS, _LEAST_SHARE = 1000, 30, 0.01
_ESTABLISHED = 0.25  # of the largest catch: a first catch this large is no new fishery


def prior_rows(inputs: Inputs, draws: Draws) -> list[Row]:
    """Each prior as it was drawn from, truncation included, beside the accepted draws' median."""
    shares = {"median": 0.5, "q025": 0.025, "q25": 0.25, "q75": 0.75, "q975": 0.975}
    return [
        {
            "prior": INPUTS[name],
            "setting": f"{name}_prior",
            "dist": prior.dist,
            **dict(zip(shares, prior.quantiles(list(shares.values())).tolist(), strict=True)),
            "cut_off": 1 - prior.kept,
            "accepted_median": float(np.median(draws.values[name][draws.accepted])),
        }
        for name, prior in inputs.priors.items()
    ]


def rejection_rows(draws: Draws) -> list[Row]:
    return [
        {"reason": reason, "draws": int(own.sum()), "share": float(own.mean())}
        for reason, own in draws.rejected.items()
    ]


def rejections(draws: Draws) -> str:
    rows = sorted(rejection_rows(draws), key=lambda row: -row["draws"])
    return "; ".join(f"{row['draws']:,} as {row['reason']}" for row in rows if row["draws"])


def checks(inputs: Inputs, draws: Draws, priors: list[Row]) -> list[Check]:
    return [
        *inputs.catch.checks,
        *inputs.life_history_checks(),
        _printed_back(priors),
        _status_prior(inputs),
        *_truncation(priors),
        *_mortality(inputs, priors[0]["median"]),
        *_start(inputs),
        _acceptance(draws),
        _k_bounds(inputs, draws),
        _selection(priors),
    ]


def _warning(name: str, message: str, lowers_grade: bool = True) -> Check:
    return Check(name=name, verdict="warn", message=message, lowers_grade=lowers_grade)


def _printed_back(priors: list[Row]) -> Check:
    listed = "; ".join(
        f"{row['prior']} {row['median']:.3g} "
        + ("(fixed)" if row["dist"] == "fixed" else f"({row['q025']:.3g} to {row['q975']:.3g})")
        for row in priors
    )
    return Check(name="priors", verdict="pass", message=f"The priors' medians and 95% ranges: {listed}.")


def _status_prior(inputs: Inputs) -> Check:
    if not inputs.depletion_stated:
        return _warning(
            "status_prior",
            "No depletion_prior is set, so B / K is assumed to be about 0.4. The status only restates that "
            "default and says nothing about this stock. Collect lengths from the catch or an index of "
            "abundance, or set depletion_prior from other evidence.",
        )
    message = f"The status only restates the priors on Bmsy / K and on depletion in {inputs.depletion_year}"
    later = inputs.depletion_year <= inputs.catch.last_year
    return _warning("stated_prior", message + (", carried on through the later catches." if later else "."))


def _truncation(priors: list[Row]) -> Iterator[Check]:
    if cut := [f"{row['cut_off']:.0%} of {row['setting']}" for row in priors if row["cut_off"] > _MUCH_CUT]:
        yield _warning("truncation", f"low and high cut off {' and '.join(cut)}. Check their units.")


def _mortality(inputs: Inputs, median: float) -> Iterator[Check]:
    m = inputs.life_history.get("m")
    if m and max(median / m, m / median) > _OTHER_M:
        message = f"The median of m_prior is {median:.3g}, but the life history has M = {m:.3g}. Correct one."
        yield _warning("m_prior", message)
    if median > 1:
        message = (
            f"With M near {median:.3g} most of the stock turns over in a year, so yearly steps are crude."
        )
        yield _warning("time_step", message, lowers_grade=False)


def _start(inputs: Inputs) -> Iterator[Check]:
    catch = inputs.catch
    share = catch.catch_t[0] / catch.catch_t.max()
    if share > _ESTABLISHED and inputs.priors["start_depletion"].quantiles(0.5) == 1:
        yield _warning(
            "start",
            f"The stock is taken as unfished in {catch.first_year}, when the catch was already {share:.0%} "
            "of its peak. Load earlier catches, or set start_depletion_prior.",
            lowers_grade=False,
        )


def _acceptance(draws: Draws) -> Check:
    count, share = int(draws.accepted.sum()), float(draws.accepted.mean())
    message = f"{count:,} of {draws.accepted.size:,} draws are accepted."
    if share < 1:
        message += f" Rejected: {rejections(draws)}."
    if count >= _ENOUGH_DRAWS and share >= 0.5:
        return Check(name="acceptance", verdict="pass", message=message)
    remedy = "Raise draws." if share >= 0.5 else "The priors or the bounds on K do not suit the catches."
    verdict: Verdict = "fail" if count < _FEWEST_DRAWS or share < _LEAST_SHARE else "warn"
    return Check(name="acceptance", verdict=verdict, message=f"{message} {remedy}", lowers_grade=True)


def _k_bounds(inputs: Inputs, draws: Draws) -> Check:
    bounds = dict(zip(("k_low_t", "k_high_t"), inputs.k_range_t, strict=True))
    shares = {name: float(np.mean(draws.values["k"] == bound_t)) for name, bound_t in bounds.items()}
    listed = " and ".join(
        f"{share:.1%} at {name} = {figure(bounds[name])} t" for name, share in shares.items() if share
    )
    if sum(shares.values()) > _MANY_AT_BOUND:
        # With most accepted draws at a bound, the estimate of K is that bound.
        pinned = np.isin(draws.values["k"][draws.accepted], inputs.k_range_t).mean() > 0.5
        message = f"A bound on K cuts the answer: of the draws, {listed}. Widen it, or check the depletion."
        return Check(
            name="k_bounds", verdict="fail" if pinned else "warn", message=message, lowers_grade=True
        )
    message = f"Few draws end at a bound on K: {listed}." if listed else "No draw ends at a bound on K."
    return Check(name="k_bounds", verdict="pass", message=message)


def _selection(priors: list[Row]) -> Check:
    moved = [
        f"{row['prior']} from {row['median']:.3g} to {row['accepted_median']:.3g}"
        for row in priors
        if not row["q25"] <= row["accepted_median"] <= row["q75"]
    ]
    if moved:
        message = f"Rejection moves a median out of the middle half of its prior: {'; '.join(moved)}."
        return _warning("selection", message)
    message = "The accepted inputs follow their priors, so Fmsy too only restates them."
    return Check(name="selection", verdict="pass", message=message)
