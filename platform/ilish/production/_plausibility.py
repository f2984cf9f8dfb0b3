"""Checks that a converged fit still describes a stock."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ilish._contract.result import Check, Floats
from ilish.fishery import AnnualCatch, year_spans
from ilish.production._priors import Noise

if TYPE_CHECKING:  # importing it compiles the density
    from ilish.production._posterior import Posterior

_LEAST_INDEX_YEARS = 5
_STALE_YEARS = 3
_PRESSED = 0.25  # the share of draws beyond a soft bound at which the bound shapes the answer
_MOST_MEAN_DEVIATION = 3.0  # standard errors
_OSCILLATING_R = 1.0
_SPIKE = 5.0


def plausibility_checks(posterior: "Posterior", deviations: Floats) -> list[Check]:
    return [
        _coverage_check(posterior),
        _bounds_check(posterior),
        _process_check(posterior, deviations),
        *_step_checks(posterior),
    ]


def spike_checks(catch: AnnualCatch) -> list[Check]:
    """The stock must have held the largest catch, so one slip of unit makes it look large and healthy."""
    second_t, largest_t = np.sort(catch.catch_t)[-2:]
    message = (
        f"The catch of {catch.years[catch.catch_t.argmax()]} is over {_SPIKE:g} times any other, so it alone "
        "sets the size of the stock. Check its unit."
    )
    return [_check("catch_spike", message, True)] if largest_t > _SPIKE * second_t else []


def _coverage_check(posterior: "Posterior") -> Check:
    model = posterior.model
    years = sorted({year for index in model.indices for year in index.years.tolist()})
    message, faults = f"The indices cover {year_spans(years)}.", []
    if len(years) < _LEAST_INDEX_YEARS:
        faults.append(f"Under {_LEAST_INDEX_YEARS} years cannot show how the stock answers to fishing.")
    if model.years[-1] - years[-1] >= _STALE_YEARS:
        faults.append(
            f"The status in {model.years[-1]} is carried forward from {years[-1]} by catches alone."
        )
    return _check("index_coverage", " ".join([message, *faults]), bool(faults))


def _bounds_check(posterior: "Posterior") -> Check:
    model, faults = posterior.model, []
    bounds, first = model.bounds, int(model.bounds.first_year_free)
    b_k = posterior.b_k[posterior.kept, first:]
    for beyond, limit in ((b_k < bounds.low, bounds.low), (b_k > bounds.high, bounds.high)):
        if years := model.years[first:][beyond.mean(axis=0) > _PRESSED].tolist():
            faults.append(f"B/k presses on its bound of {limit:g} in {year_spans(years)}.")
    noises = {"sigma_proc": model.sigma} | {f"tau[{index.name}]": model.tau for index in model.indices}
    for name, noise in noises.items():
        if isinstance(noise, Noise) and np.mean(posterior.parameters[name] > noise.cap) > _PRESSED:
            faults.append(f"{name} presses on its bound of {noise.cap:g}.")
    if not faults:
        return _check("bounds", "The bounds on biomass and error do not shape the answer.", False)
    return _check("bounds", " ".join([*faults, "The data ask for more than the model allows."]), True)


def _process_check(posterior: "Posterior", deviations: Floats) -> Check:
    """Process errors that lean one way are standing in for production or catch that the model lacks."""
    mean = float(np.median(deviations.mean(axis=1)))
    error = float(np.median(posterior.parameters["sigma_proc"])) / math.sqrt(deviations.shape[1])
    message, leaning = f"Process error averages {mean:+.1%} a year.", abs(mean) > _MOST_MEAN_DEVIATION * error
    if leaning:
        message += " That is beyond chance, so production and catch do not explain the trend."
    return _check("process_error", message, leaning)


def _step_checks(posterior: "Posterior") -> list[Check]:
    r = float(np.median(posterior.parameters["r"]))
    message = (
        f"r is about {r:.2f}. Above {_OSCILLATING_R:g} a yearly step overshoots and oscillates, so single "
        "years and projections are less sure than they look."
    )
    return [Check(name="time_step", verdict="warn", message=message)] if r > _OSCILLATING_R else []


def _check(name: str, message: str, faulty: bool) -> Check:
    return Check(name=name, verdict="warn" if faulty else "pass", message=message, lowers_grade=faulty)
