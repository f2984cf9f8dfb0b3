"""Priors against posteriors: what the data taught, and where the two clash."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ilish._contract.result import Check, Floats, Row
from ilish.fishery import figure
from ilish.production._inputs import Inputs
from ilish.production._priors import Lognormal

if TYPE_CHECKING:  # importing it compiles the density
    from ilish.production._posterior import Posterior

_UNTAUGHT_VARIANCE = 0.7  # of the prior's, on the log scale
_UNTAUGHT_SHIFT = 0.5  # prior sds
_CLASHING_SHIFT = 3.0


def prior_table(inputs: Inputs, posterior: "Posterior") -> list[Row]:
    """Each prior in natural units, so that a slip in a setting is seen."""
    rows = [
        _row(name, prior, posterior.parameters[name]) | {"default": name in inputs.defaults}
        for name, prior in inputs.priors.items()
    ]
    paths = posterior.paths(inputs.catch.catch_t) if inputs.model.status_priors else {}
    for status in inputs.model.status_priors:
        draws = paths[status.quantity][:, status.year - inputs.catch.first_year]
        rows.append(_row(f"{status.quantity} in {status.year}", status.prior, draws) | {"default": False})
    return rows


def _row(name: str, prior: Lognormal, draws: Floats) -> Row:
    median = float(np.median(draws))
    return {
        "parameter": name,
        "prior_median": prior.median,
        "prior_q025": prior.interval[0],
        "prior_q975": prior.interval[1],
        "posterior_median": median,
        "shift_sds": math.log(median / prior.median) / prior.log_sd,
        "variance_ratio": float(np.log(draws).var()) / prior.log_sd**2,
    }


def prior_checks(table: Sequence[Row]) -> list[Check]:
    return [_restating_check(table), _clash_check(table)]


def _restating_check(table: Sequence[Row]) -> Check:
    """psi is left aside: only an index from the first years can inform it, and a scenario tests it."""
    untaught = [
        row
        for row in table
        if row["parameter"] != "psi"
        and row["variance_ratio"] > _UNTAUGHT_VARIANCE
        and abs(row["shift_sds"]) < _UNTAUGHT_SHIFT
    ]
    if not untaught:
        return Check(name="prior_posterior", verdict="pass", message="The data moved or narrowed r and k.")
    sentences = [
        f"{row['parameter']} only restates its {'default ' if row['default'] else ''}prior of {_prior(row)}."
        for row in untaught
    ]
    return Check(
        name="prior_posterior",
        verdict="warn",
        message=" ".join([*sentences, "The answer is only as good as that assumption."]),
        # A considered prior on r is how these models are meant to work. Any other stands in for data.
        lowers_grade=any(row["default"] or row["parameter"] != "r" for row in untaught),
    )


def _clash_check(table: Sequence[Row]) -> Check:
    sentences = [
        f"The data put {row['parameter']} at {figure(row['posterior_median'])}, far from its "
        f"prior of {_prior(row)}."
        for row in table
        if abs(row["shift_sds"]) > _CLASHING_SHIFT
    ]
    if not sentences:
        return Check(name="prior_conflict", verdict="pass", message="No estimate lies far outside its prior.")
    message = " ".join([*sentences, "The prior is holding the answer back: check it, and the data's units."])
    return Check(name="prior_conflict", verdict="warn", message=message, lowers_grade=True)


def _prior(row: Row) -> str:
    return f"{figure(row['prior_median'])} ({figure(row['prior_q025'])} to {figure(row['prior_q975'])})"
