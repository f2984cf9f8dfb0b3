"""Turns a stock's data and settings into the model of Winker et al. (2018)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ilish import Check, IlishError, StockData
from ilish.fishery import AnnualCatch, annual_catch, year_spans
from ilish.production import (
    Bounds,
    Curve,
    Index,
    Inputs,
    Lognormal,
    Noise,
    StateSpace,
    StatusPrior,
    usable_indices,
)
from ilish_plugins.jabba._defaults import choose
from ilish_plugins.jabba._length_prior import length_prior
from ilish_plugins.jabba._settings import JabbaSettings

_BOUNDS = Bounds(floor=0.001, low=0.02, high=1.3, stiffness=500.0)
_MOST_SIGMA = 0.2
_TAU = Noise(shape=0.001, rate=0.001, cap=1.0)
_LEAST_YEARS = 5
_LEAST_FIXED_SD = 0.01
_MOST_CV = 5.0  # beyond it a cv is surely a percentage or a standard error in the index's unit
_MOST_R = 3.0  # at which the Schaefer step is chaotic


def gather(data: StockData, settings: JabbaSettings) -> Inputs:
    """Raises IlishError, with the remedy, when the model cannot be built."""
    catch = annual_catch(data, settings)
    if len(catch.years) < _LEAST_YEARS:
        raise IlishError(
            f"The catch covers only {year_spans(catch.years.tolist())}. Load {_LEAST_YEARS} years or more."
        )
    if problems := settings.plan_problems(catch.last_year):
        raise IlishError(problems[0])
    indices, index_checks = usable_indices(data, catch, settings.indices)
    status_priors, prior_checks = _status_priors(data, catch, settings)
    chosen = choose(data, catch, settings)
    variance = chosen.proc_var_prior
    model = StateSpace(
        years=catch.years,
        removal_t=catch.catch_t,
        indices=tuple(_with_errors(index, settings) for index in indices),
        curve=Curve(chosen.m),
        bounds=_BOUNDS,
        r=chosen.r_prior.lognormal,
        k=settings.k_prior.lognormal if settings.k_prior else Lognormal.from_cv(8 * catch.catch_t.max(), 1.0),
        psi=chosen.psi_prior.lognormal,
        q=settings.q_prior,
        sigma=settings.sigma_proc or Noise(variance.shape, variance.rate, _MOST_SIGMA),
        tau=_TAU if settings.estimate_obs_sd else None,
        catch_log_sd=settings.catch_cv,
        status_priors=status_priors,
    )
    _refuse_slips(model)
    defaults = [name for name in ("r", "k", "psi") if getattr(settings, f"{name}_prior") is None]
    checks = (*catch.checks, *index_checks, *_blank_cv_checks(indices), *prior_checks, *chosen.checks)
    return Inputs(model, catch, settings, checks, tuple(defaults))


def _with_errors(index: Index, settings: JabbaSettings) -> Index:
    cv = np.nan_to_num(index.log_sd)
    if cv.max() > _MOST_CV:
        raise IlishError(
            f"The index '{index.name}' has a cv of {cv.max():g}. Give the standard error of the log index, "
            "such as 0.2 for 20%."
        )
    log_sd = np.hypot(cv, settings.fixed_obs_sd)
    if not settings.estimate_obs_sd and (exact := index.years[log_sd < _LEAST_FIXED_SD].tolist()):
        raise IlishError(
            f"The index '{index.name}' would have almost no error in {year_spans(exact)}. Give it a cv, "
            f"set fixed_obs_sd to {_LEAST_FIXED_SD} or more, or set estimate_obs_sd = true."
        )
    return replace(index, log_sd=log_sd)


def _blank_cv_checks(indices: Sequence[Index]) -> list[Check]:
    mixed = [
        f"'{index.name}' in {year_spans(index.years[blank].tolist())}"
        for index in indices
        if (blank := np.isnan(index.log_sd)).any() and not blank.all()
    ]
    message = (
        f"There is no cv for {'; '.join(mixed)}, though other years have one. A blank counts as 0, so those "
        "values weigh the most. Fill it in."
    )
    return [Check(name="index_cv", verdict="warn", message=message)] if mixed else []


def _status_priors(
    data: StockData, catch: AnnualCatch, settings: JabbaSettings
) -> tuple[tuple[StatusPrior, ...], list[Check]]:
    priors, checks = [], []
    if given := settings.status_prior:
        if not catch.first_year <= given.year <= catch.last_year:
            years = year_spans(catch.years.tolist())
            raise IlishError(
                f"status_prior is for {given.year}, but the catch is for {years}. Correct its year."
            )
        priors.append(StatusPrior(given.quantity, given.year, Lognormal.from_cv(given.median, given.cv)))
    if settings.f_prior_from_lengths:
        prior, check = length_prior(data, catch, settings.f_proxy_cv)
        priors.append(prior)
        checks.append(check)
    for prior in priors:
        if prior.quantity == "f_fmsy" and not catch.catch_t[prior.year - catch.first_year]:
            raise IlishError(f"The catch of {prior.year} is 0, so F/Fmsy then can have no prior. Remove it.")
    return tuple(priors), checks


def _refuse_slips(model: StateSpace) -> None:
    """Priors that can only be in the wrong unit."""
    if (most_t := model.k.interval[1]) < model.removal_t.max():
        raise IlishError(
            f"k_prior puts the unfished stock under {most_t:,.0f} t, less than one year's catch of "
            f"{model.removal_t.max():,.0f} t. Give both in tonnes."
        )
    if model.psi.interval[0] > model.bounds.high or model.psi.interval[1] < model.bounds.low:
        raise IlishError(f"psi_prior is about {model.psi.median:g}. Give a share of k, such as 0.9.")
    if model.r.median > _MOST_R:
        raise IlishError(f"r_prior is about {model.r.median:g}. Give a rate a year of at most {_MOST_R:g}.")
