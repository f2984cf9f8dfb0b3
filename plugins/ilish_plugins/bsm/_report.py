"""Summarises the posterior as Froese et al. (2017) do, and checks how much it owes to the ranges."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ilish import Check, Floats, Quantity, Result, Verdict, percent
from ilish.production import Inputs
from ilish.production.fitting import Summary, posterior_of, report, summarise
from ilish_plugins._froese.charts import biomass_chart, cloud_chart
from ilish_plugins._froese.priors import Priors

_TRIMMED = ("r", "k", "msy", "b_msy", "f_msy")
_FEW_KEPT, _TOO_FEW_KEPT = 0.8, 0.1  # shares of the draws
_PRESSING = 0.25  # of the draws outside a range
_FILLING = 0.6  # of the end range, by the 95% interval


def assess(inputs: Inputs, priors: Priors, seed: int) -> Result:
    posterior = posterior_of(inputs, seed)
    summary = summarise(inputs, posterior)
    r = summary.draws["r"]
    kept = (r >= 0.5 * priors.r_range[0]) & (r <= 1.5 * priors.r_range[1])
    summary = _as_published(summary, inputs, kept if kept.mean() >= _TOO_FEW_KEPT else np.ones_like(kept))
    result = report(inputs, posterior, summary, seed, biomass_chart(summary.series["b_bmsy"], priors))
    if (q := f"q[{inputs.model.indices[0].name}]") in result.quantities:
        result = result.extended(quantities={"q": result.quantities[q]}, labels={"q": result.labels[q]})
    caption = "Dots are draws. The cross marks the estimates and their 95% limits."
    return result.extended(
        checks=[
            _kept_check(float(kept.mean())),
            _ranges_check(priors, posterior.b_k),
            _status_check(priors, posterior.b_k[:, -1]),
        ],
        tables={"ranges": priors.rows()},
        charts=[cloud_chart(r, summary.draws["k"], summary.quantities, caption)],
    )


def _as_published(summary: Summary, inputs: Inputs, kept: NDArray[np.bool_]) -> Summary:
    """Geometric means for the parameters, and F/Fmsy from the point estimates with each draw's limits."""
    draws = {name: summary.draws[name][kept] for name in _TRIMMED}
    draws |= {name: values for name, values in summary.draws.items() if name.startswith("q[")}
    quantities = summary.quantities | {name: _geometric(values) for name, values in draws.items()}
    r, k_t = (np.array(quantities[name].estimate) for name in ("r", "k"))
    b_k = np.array([row["estimate"] for row in summary.series["b_k"]])
    f_fmsy = (inputs.catch.catch_t / (k_t * b_k) / inputs.model.curve.harvest_limit(b_k, r)).tolist()
    quantities["f_fmsy"] = quantities["f_fmsy"].model_copy(update={"estimate": f_fmsy[-1]})
    rows = [row | {"estimate": value} for row, value in zip(summary.series["f_fmsy"], f_fmsy, strict=True)]
    return replace(summary, quantities=quantities, series=summary.series | {"f_fmsy": rows})


def _geometric(draws: Floats) -> Quantity:
    mean, sd = float(np.log(draws).mean()), float(np.log(draws).std(ddof=1))
    points = {"estimate": 0.0, "q025": -1.96, "q10": -1.2816, "q90": 1.2816, "q975": 1.96}
    return Quantity.from_draws(draws).model_copy(
        update={name: math.exp(mean + score * sd) for name, score in points.items()}
    )


def _kept_check(share: float) -> Check:
    message = f"Of the draws, {percent(share)} have an r from half the foot of r_range to 1.5 times its top."
    if share >= _FEW_KEPT:
        return Check(name="r_range", verdict="pass", message=message)
    message += " The estimates use only those, so the range cuts the answer. Check the resilience."
    verdict: Verdict = "warn" if share >= _TOO_FEW_KEPT else "fail"
    return Check(name="r_range", verdict=verdict, message=message, lowers_grade=True)


def _ranges_check(priors: Priors, b_k: Floats) -> Check:
    faults = []
    for year, (low, high) in priors.b_k_ranges:
        draws = b_k[:, year - priors.catch.first_year]
        for side, share in (("below", np.mean(draws < low)), ("above", np.mean(draws > high))):
            if share > _PRESSING:
                faults.append(f"in {year}, {percent(float(share))} lie {side} {low:.2g} to {high:.2g}")
    if not faults:
        return Check(name="b_k_ranges", verdict="pass", message="B/k lies within its three prior ranges.")
    message = f"The data pull the draws of B/k out of its ranges: {'; '.join(faults)}. Check those ranges."
    return Check(name="b_k_ranges", verdict="warn", message=message, lowers_grade=True)


def _status_check(priors: Priors, last_b_k: Floats) -> Check:
    low, high = priors.end_b_k
    filled = float(np.ptp(np.clip(np.quantile(last_b_k, [0.025, 0.975]), low, high))) / (high - low)
    message = f"The 95% interval of the last B/k fills {filled:.0%} of end_b_k, {low:.2g} to {high:.2g}."
    if priors.origins["end_b_k"] == "default":
        # On assessed stocks the status followed this range, however little of it the interval filled.
        message += (
            " That range was read from the catches and overrules the index, so the status says little of "
            "this stock. Collect lengths from the catch, or set end_b_k from other evidence."
        )
        return Check(name="status_prior", verdict="warn", message=message, lowers_grade=True)
    if filled < _FILLING:
        return Check(name="stated_prior", verdict="pass", message=message)
    message += " The status does little more than restate that prior."
    return Check(name="stated_prior", verdict="warn", message=message, lowers_grade=True)
