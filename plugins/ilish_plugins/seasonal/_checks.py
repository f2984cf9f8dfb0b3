"""Whether a converged fit learnt anything from its indices, and whether it describes the data."""

import math
from collections.abc import Mapping

import numpy as np

from ilish import Check, Floats, Row, Verdict
from ilish.fishery import year_spans
from ilish.production import Index
from ilish.production._residuals import conflict_checks, misfit_checks, residual_table, runs_check
from ilish_plugins.seasonal._model import Model, Series
from ilish_plugins.seasonal._posterior import Histories, Posterior

_WIDEST = 2.9  # between the ends of an 80% interval whose log sd is half that of the default prior on MSY
_SURELY_LOW = 0.9
_LEAST_CONTRAST = 2.0  # standard errors
_LEAST_INDEX_YEARS = 5
_STALE_YEARS = 2  # a fast stock's biomass says little of that two years on
_MOST_MEAN_DEVIATION = 3.0  # standard errors
_MOST_CATCH_MISS = 0.25  # of all the tonnes


def learning_check(posterior: Posterior, by_year: Mapping[str, Floats]) -> Check:
    """Any index narrows B/Bmsy by tracking its ups and downs, so F/Fmsy is what shows the level is known.

    The priors alone lean to a stock above Bmsy. One that is surely below it is therefore a finding too.
    """
    last_fished = np.flatnonzero(posterior.histories.model.catches.level_t)[-1]
    low, high = np.quantile(by_year["f_fmsy"][last_fished], [0.1, 0.9])
    if _contrast(posterior) < _LEAST_CONTRAST:
        fault = "The indices are too few or too rough to see the changes in biomass that the fit has."
    elif high > _WIDEST * low and np.mean(by_year["b_bmsy"][-1] < 1) < _SURELY_LOW:
        fault = f"F/Fmsy is anywhere from {low:.2g} to {high:.2g}."
    else:
        return _check("status_prior", "The data, and not the priors alone, place the stock.", "")
    remedy = "It takes years in which fishing changed and an index answered."
    return _check("status_prior", fault, f"So the status only restates the priors. {remedy}")


def _contrast(posterior: Posterior) -> float:
    """The fitted ups and downs of biomass, in standard errors of all the index values together."""
    found, squares = posterior.histories, 0.0
    path = np.median(np.log(found.b_k), axis=1)
    for index in found.model.indices:
        seen = found.model.links(index) @ path
        precision = 1 / (index.log_sd**2 + np.median(posterior.tau(index)) ** 2)
        squares += float(precision @ (seen - np.average(seen, weights=precision)) ** 2)
    return math.sqrt(squares)


def plausibility_checks(found: Histories) -> list[Check]:
    return [_coverage_check(found.model), _process_check(found), _catch_check(found)]


def _coverage_check(model: Model) -> Check:
    years, faults = sorted({year for index in model.indices for year in index.years.tolist()}), []
    if len(years) < _LEAST_INDEX_YEARS:
        faults.append(f"Under {_LEAST_INDEX_YEARS} years cannot show how the stock answers to fishing.")
    if model.years[-1] - years[-1] >= _STALE_YEARS:
        faults.append(
            f"The status in {model.years[-1]} is carried forward from {years[-1]} by catches alone."
        )
    return _check("index_coverage", f"The indices cover {year_spans(years)}.", " ".join(faults))


def _process_check(found: Histories) -> Check:
    """Process errors that lean one way are standing in for production or catch that the model lacks."""
    years = found.model.steps / found.model.seasons
    mean = float(np.median(found.deviations.sum(axis=0))) / years
    is_leaning = abs(mean) > _MOST_MEAN_DEVIATION * np.median(found.sigma) / math.sqrt(years)
    fault = "That is beyond chance, so production and catch do not explain the trend." if is_leaning else ""
    return _check("process_error", f"Process error averages {mean:+.1%} a year.", fault)


def _catch_check(found: Histories) -> Check:
    reported_t = found.model.catches.catch_t
    miss = float(np.abs(np.median(found.catch_t, axis=1) - reported_t).sum() / reported_t.sum())
    fault = "The seasons of fishing differ too much between years for one pattern. Check the months' tonnes."
    message = f"The fitted catches miss those of the steps by {miss:.0%} on average."
    return _check("catch_fit", message, fault if miss > _MOST_CATCH_MISS else "")


def _check(name: str, message: str, fault: str) -> Check:
    verdict: Verdict = "warn" if fault else "pass"
    return Check(name=name, verdict=verdict, message=f"{message} {fault}".strip(), lowers_grade=bool(fault))


def residual_checks(posterior: Posterior, residuals: Mapping[str, Floats]) -> tuple[list[Check], list[Row]]:
    """With the table of each index's fit."""
    table = residual_table(residuals)
    yearly = [_by_year(index, posterior) for index in posterior.histories.model.indices]
    checks = [runs_check(table), *misfit_checks(yearly, table), *conflict_checks(yearly)]
    return checks, [{"values" if key == "years" else key: own for key, own in row.items()} for row in table]


def _by_year(index: Series, posterior: Posterior) -> Index:
    """Each year's geometric mean, less the seasons of catchability, so that indices can be compared."""
    effects = posterior.histories.model.terms(index) @ np.median(posterior.slots[index.name][1:], axis=1)
    years, place, counts = np.unique(index.years, return_inverse=True, return_counts=True)
    means = np.bincount(place, np.log(index.values) - effects) / counts
    return Index(index.name, years, np.exp(means), np.sqrt(np.bincount(place, index.log_sd**2)) / counts)
