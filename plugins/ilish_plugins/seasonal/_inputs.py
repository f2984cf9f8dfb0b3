"""Decides whether a stock needs the model, and builds it from the stock's data and settings."""

import math
from dataclasses import dataclass

import numpy as np

from ilish import Check, Floats, IlishError, StockData
from ilish.biology.production import SCHAEFER
from ilish.fishery import AnnualCatch, year_spans
from ilish.fishery._pooling import CARRIED
from ilish.life_history import resolve
from ilish.life_history._priors import log_sd
from ilish.production import Lognormal
from ilish.production._stated import starting_state
from ilish_plugins._froese.rules import R_BY_RESILIENCE
from ilish_plugins.seasonal._catches import made_months, monthly_catch
from ilish_plugins.seasonal._indices import loaded_by_month, made_by_month, usable_series
from ilish_plugins.seasonal._model import MONTHS, Model
from ilish_plugins.seasonal._settings import SeasonalSettings

_OVERSHOOTING_R, _UNSTABLE_R = 1.0, 2.0  # in a yearly Schaefer step
_FMSY_M = 0.87  # for bony fishes (Zhou et al. 2012)
_R_SCALE, _R_LOG_SD = 0.7, 0.68  # the lean and the error of such rules on assessed stocks, as in jabba
_UNKNOWN_R = Lognormal(0.6, 1.0)
_MOST_R = 10.0
_MOST_PSI = 1.5
_LEAST_YEARS = 5
_ASK = 'Set when = "always" to fit it anyway.'


@dataclass(frozen=True)
class Inputs:
    """`shared_log_sd` is the part of an estimated catch's error that is the same in every year."""

    model: Model
    catch: AnnualCatch
    settings: SeasonalSettings
    checks: list[Check]
    shared_log_sd: float


def gather(data: StockData, settings: SeasonalSettings) -> Inputs:
    """Raises IlishError, with the remedy, when the model is not needed or cannot be built."""
    _refuse_if_needless(data, settings)
    catch = monthly_catch(data, settings)
    annual = catch.annual
    if len(annual.years) < _LEAST_YEARS:
        raise IlishError(
            f"The catch covers only {year_spans(annual.years.tolist())}. Load {_LEAST_YEARS} years or more."
        )
    if problems := settings.plan_problems(annual.last_year):
        raise IlishError(problems[0])
    own_log_sd, shared_log_sd, error_checks = _estimate_errors(annual)
    catches = catch.in_steps(settings.steps, np.hypot(own_log_sd, settings.catch_cv))
    months = len(catches.catch_t) * MONTHS // settings.steps
    series, index_checks = usable_series(data, annual.first_year, months, settings.indices)
    if settings.season == "growth" and not any(index.shows_seasons for index in series):
        raise IlishError(
            'season = "growth" needs an index with values in two or more months of the year. Load one, or '
            "remove the setting."
        )
    r, basis = _r_prior(data, settings)
    model = Model(
        first_year=annual.first_year,
        seasons=settings.steps,
        catches=catches,
        indices=tuple(series),
        r=r,
        scale=settings.k_prior.lognormal
        if settings.k_prior
        else Lognormal.from_cv(annual.catch_t.max(), 1.0),
        scale_is_msy=not settings.k_prior,
        psi=(settings.psi_prior or starting_state(annual)).lognormal,
        sigma=settings.sigma_prior.lognormal,
        seasonal_growth=settings.season == "growth",
        seasonal_catchability=settings.season == "catchability",
    )
    _refuse_slips(model)
    checks = [*annual.checks, *catch.checks, *error_checks, *index_checks, *_r_checks(r, basis, settings)]
    return Inputs(model, annual, settings, checks, shared_log_sd)


def _refuse_if_needless(data: StockData, settings: SeasonalSettings) -> None:
    if settings.when == "never":
        raise IlishError('It is turned off. Remove when = "never" to fit it.')
    several_a_year = loaded_by_month(data).select("index", "year").is_duplicated().any()
    if settings.when == "always" or settings.r_prior or several_a_year or len(data.table("catch_by_month")):
        return
    has_monthly_index = not made_by_month(data).is_empty()
    if not made_months(data) and not has_monthly_index:
        raise IlishError(f"It needs catches or an index by month, and jabba fits those by year. {_ASK}")
    r, basis = _r_prior(data, settings)
    # Beside a yearly index, short steps add stability and little else.
    least_r = _OVERSHOOTING_R if has_monthly_index else _UNSTABLE_R
    if r.median < least_r and data.life_history.resilience != "high":
        why = f"r is near {r.median:.2g}, from {basis}" if basis else "nothing says that this one is"
        raise IlishError(
            f"It is for fast-growing stocks, and {why}. With these data it adds little to jabba where r is "
            f"under {least_r:g}. {_ASK}"
        )


def _r_prior(data: StockData, settings: SeasonalSettings) -> tuple[Lognormal, str]:
    """With what a default was read from. Fmsy is r / 2 as an instantaneous rate, so M needs no conversion."""
    if settings.r_prior:
        return settings.r_prior.lognormal, ""
    known, resilience, rates, m_log_sd = resolve(data), data.life_history.resilience, {}, 0.0
    if resilience:
        rates[f"{resilience.replace('_', ' ')} resilience"] = math.sqrt(
            math.prod(R_BY_RESILIENCE[resilience])
        )
    if m := known.get("m"):
        rates[f"M = {m:.3g} ({known.origin('m')})"] = SCHAEFER * _FMSY_M * m
        m_log_sd = log_sd(known, "m") / len(rates)
    if not rates:
        return _UNKNOWN_R, ""
    median = min(_R_SCALE * math.prod(rates.values()) ** (1 / len(rates)), _MOST_R)
    return Lognormal(median, math.hypot(_R_LOG_SD, m_log_sd)), " and ".join(rates)


def _r_checks(r: Lognormal, basis: str, settings: SeasonalSettings) -> list[Check]:
    if settings.r_prior:
        return []
    source = (
        f"from {basis}." if basis else "for want of a life history. Load resilience or M, or set r_prior."
    )
    message = f"The prior puts r near {r.median:.2g} a year, {source}"
    return [Check(name="default_priors", verdict="pass" if basis else "warn", message=message)]


def _estimate_errors(catch: AnnualCatch) -> tuple[Floats, float, list[Check]]:
    """The log sd of an estimated catch that is each year's own, and that which all years share."""
    if catch._estimate is None:
        return np.zeros(len(catch.years)), 0.0, []
    drawn_t, pad_t = catch._estimate.draws_t(catch.years.tolist(), catch.catch_t), 0.01 * catch.catch_t.max()
    errors = np.log((drawn_t + pad_t) / (catch.catch_t + pad_t))
    shared = errors.mean(axis=1, keepdims=True)
    check = Check(name=CARRIED, verdict="pass", message="The model holds the estimated catch's error.")
    return (errors - shared).std(axis=0), float(shared.std()), [check]


def _refuse_slips(model: Model) -> None:
    """Priors that can only be in the wrong unit."""
    if not model.scale_is_msy and (most_t := model.scale.interval[1]) < model.catches.catch_t.max():
        raise IlishError(
            f"k_prior puts the unfished stock under {most_t:,.0f} t, less than one step's catch of "
            f"{model.catches.catch_t.max():,.0f} t. Give both in tonnes."
        )
    if model.psi.median > _MOST_PSI:
        raise IlishError(f"psi_prior is about {model.psi.median:g}. Give a share of k, such as 0.9.")
    if model.r.median > _MOST_R:
        raise IlishError(f"r_prior is about {model.r.median:g}. Give a rate a year of at most {_MOST_R:g}.")
    if model.sigma.median > 1:
        raise IlishError(f"sigma_prior is about {model.sigma.median:g}. Give a log sd, such as 0.2.")
