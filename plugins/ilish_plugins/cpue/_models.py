"""The lognormal and logistic parts of the model, and the index that they give."""

from dataclasses import dataclass

import numpy as np

from ilish import Floats
from ilish_plugins.cpue._design import Design, Mask
from ilish_plugins.cpue._sample import Sample

_MOST_STEPS = 100
_SETTLED = 1e-10  # relative change in the deviance
_RIDGE = 1e-13  # of the trips: keeps the information invertible as a level's coefficient runs off


@dataclass(frozen=True)
class YearEffects:
    """On the log scale, up to a constant."""

    log_values: Floats
    covariance: Floats


@dataclass(frozen=True)
class Index:
    """`influence` is by covariate and year. `residuals` are of the trips with a catch, in sd."""

    values: Floats
    log_se: Floats
    influence: dict[str, Floats]
    residuals: Floats
    residual_sd: float
    converged: bool


def standardise(sample: Sample, delta: bool) -> Index:
    design, log_cpue = sample.positive, np.log(sample.cpue[sample.caught])
    gram = design.gram(np.ones(design.size))
    coefficients = design.solve(gram, design.totals(log_cpue))
    residuals = log_cpue - design.predict(coefficients)
    variance = float(residuals @ residuals) / (design.size - design.rank)
    years = np.eye(design.year.width, design.kept.size, design.blocks[-1].start)
    parts = [YearEffects(years @ coefficients, variance * years @ design.solve(gram, years.T))]
    converged = True
    if delta and not sample.caught.all():
        every = Design(sample.year, sample.covariates)
        log_odds, converged = _logistic(every, sample.caught)
        parts.append(_chance_of_a_catch(every, log_odds))
    values, log_se = _scaled(parts)
    sd = variance**0.5
    return Index(values, log_se, _influence(design, coefficients), residuals / (sd or 1.0), sd, converged)


def _scaled(parts: list[YearEffects]) -> tuple[Floats, Floats]:
    """The index with a mean of 1, and the standard error of its log by the delta method."""
    log_values = np.sum([part.log_values for part in parts], axis=0)
    values = np.exp(log_values - log_values.max())
    values /= values.mean()
    slopes = np.eye(values.size) - values / values.size
    variance = np.diag(slopes @ np.sum([part.covariance for part in parts], axis=0) @ slopes.T)
    return values, np.sqrt(np.maximum(variance, 0.0))


def _influence(design: Design, coefficients: Floats) -> dict[str, Floats]:
    """The factor by which a covariate raises a year's catch rates above the average (Bentley et al. 2012)."""
    trips, found = design.year.totals(np.ones(design.size)), {}
    for term, block in zip(design.covariates, design.blocks[1:-1], strict=True):
        if design.kept[block].any():
            effect = term.effect(coefficients[block])
            found[term.name] = np.exp(design.year.totals(effect) / trips - effect.mean())
    return found


def _chance(log_odds: Floats) -> Floats:
    return 1 / (1 + np.exp(-np.clip(log_odds, -700, 700)))


def _information(design: Design, chance: Floats) -> Floats:
    return design.gram(chance * (1 - chance)) + _RIDGE * design.size * np.eye(design.rank)


def _logistic(design: Design, caught: Mask) -> tuple[Floats, bool]:
    """Newton's method, until the deviance settles: a level with one outcome has no finite coefficient."""
    sign = np.where(caught, np.float32(1), np.float32(-1))
    coefficients, log_odds = np.zeros(design.kept.size), np.zeros(design.size)
    deviance = 2 * np.log(2) * design.size
    for _ in range(_MOST_STEPS):
        chance = _chance(log_odds)
        step = design.solve(_information(design, chance), design.totals(caught - chance))
        before, slack = deviance, _SETTLED * (deviance + 0.1)
        for _ in range(30):
            log_odds = design.predict(coefficients + step)
            deviance = -2 * np.log(_chance(sign * log_odds)).sum()
            if deviance <= before + slack:
                break
            step /= 2
        coefficients += step
        if abs(before - deviance) <= slack:
            return coefficients, True
    return coefficients, False


def _chance_of_a_catch(design: Design, coefficients: Floats) -> YearEffects:
    """The mean chance over all trips, had they all been made in each year."""
    years = design.blocks[-1]
    log_odds = design.predict(coefficients)
    information = _information(design, _chance(log_odds))
    log_odds -= design.year.effect(coefficients[years])
    means, slopes = np.empty(design.year.width), np.empty((design.year.width, design.kept.size))
    for year, effect in enumerate(coefficients[years]):
        chance = _chance(log_odds + effect)
        slope = design.totals(chance * (1 - chance)) / chance.sum()
        slope[years] = 0.0
        slope[years.start + year] = slope[0]  # the year's column is now all ones, like the intercept's
        means[year], slopes[year] = chance.mean(), slope
    return YearEffects(np.log(means), slopes @ design.solve(information, slopes.T))
