"""All that DB-SRA takes from a stock's data and settings, with the defaults filled in."""

import math
from dataclasses import dataclass

from ilish import Check, IlishError, StockData
from ilish.fishery import AnnualCatch, annual_catch, year_spans
from ilish.life_history import Resolved, resolve
from ilish.life_history._priors import log_sd
from ilish_plugins._froese.priors import loaded_range
from ilish_plugins.dbsra._priors import Beta, Lognormal, Prior, Uniform
from ilish_plugins.dbsra._settings import DbsraSettings

# The drawn inputs. Each has a setting of its name followed by _prior.
INPUTS = {
    "m": "M (per year)",
    "fmsy_m": "Fmsy / M",
    "bmsy_k": "Bmsy / K",
    "depletion": "Depletion, B / K",
    "start_depletion": "Starting B / K",
}
_DEFAULT_DEPLETION = Beta(mean=0.4, sd=0.1, low=0.01, high=0.99)
_FEWEST_YEARS = 5


@dataclass(frozen=True)
class Inputs:
    """`lag_years` is the age at maturity in whole years."""

    catch: AnnualCatch
    life_history: Resolved
    lag_years: int
    priors: dict[str, Prior]
    depletion_year: int
    k_range_t: tuple[float, float]
    settings: DbsraSettings
    depletion_stated: bool

    def life_history_checks(self) -> list[Check]:
        """Say which values were derived, and how."""
        known = self.life_history
        sentences = [
            f"{row['parameter']} = {row['value']:.3g} is {row['origin']}: {row['source']}."
            for row in known.rows()
            if row["parameter"] in ("m", "age_maturity") and row["origin"] != "loaded"
        ]
        derived = bool(sentences)
        if self.lag_years != known["age_maturity"]:
            sentences.append(
                f"The age at maturity, {known['age_maturity']:.3g}, is rounded to {self.lag_years}."
            )
        own = Check(name="derived", verdict="warn" if derived else "pass", message=" ".join(sentences))
        return [*([own] if sentences else []), *known.checks()]


def gather(data: StockData, settings: DbsraSettings) -> Inputs:
    """Raises IlishError with all that must be supplied or corrected."""
    catch = annual_catch(data, settings)
    stated, depletion_year = _stated_depletion(data, catch, settings)
    k_range_t = (
        settings.k_low_t or float(catch.catch_t.max()) / 2,
        settings.k_high_t or 100 * float(catch.catch_t.sum()),
    )
    faults = _faults(catch, settings, depletion_year, k_range_t)
    try:
        known = resolve(data).require("age_maturity", *(() if settings.m_prior else ("m",)))
    except IlishError as error:
        raise IlishError(" ".join([*faults, str(error)])) from None
    lag_years = math.floor(known["age_maturity"] + 0.5)
    if lag_years >= max(catch.years.size, _FEWEST_YEARS):
        faults.append(f"Nothing matures within the years of catch. Load more than {lag_years} years.")
    if faults:
        raise IlishError(" ".join(faults))
    priors = {name: getattr(settings, f"{name}_prior") for name in INPUTS}
    priors["m"] = settings.m_prior or _m_prior(known)
    priors["depletion"] = stated or _DEFAULT_DEPLETION
    return Inputs(catch, known, lag_years, priors, depletion_year, k_range_t, settings, stated is not None)


def _stated_depletion(
    data: StockData, catch: AnnualCatch, settings: DbsraSettings
) -> tuple[Prior | None, int]:
    """The prior that is set, or else the priors table's range for the last year, with its year."""
    row = next(data.table("priors").iter_rows(named=True), {})
    year = row.get("last_year") or catch.last_year
    applies = settings.depletion_year in (None, year) and year <= catch.last_year + 1
    if settings.depletion_prior is None and applies and (ends := loaded_range(row, "end")):
        return Uniform(low=ends[0], high=ends[1]), year
    year = catch.last_year + 1 if settings.depletion_year is None else settings.depletion_year
    return settings.depletion_prior, year


def _m_prior(known: Resolved) -> Lognormal:
    return Lognormal(median=known["m"], sd_log=log_sd(known, "m"), low=0.001, high=3.0)


def _faults(
    catch: AnnualCatch, settings: DbsraSettings, depletion_year: int, k_range_t: tuple[float, float]
) -> list[str]:
    faults = settings.plan_problems(catch.last_year)
    if catch.years.size < _FEWEST_YEARS:
        years = year_spans(catch.years.tolist())
        faults.append(f"The catch covers only {years}. Load at least {_FEWEST_YEARS} years in a row.")
    first_caught = int(catch.years[catch.catch_t > 0][0])
    if not first_caught < depletion_year <= catch.last_year + 1:
        faults.append(
            f"depletion_year = {depletion_year} must be from {first_caught + 1} to {catch.last_year + 1}, "
            "the years after the first and the last catch. Correct it."
        )
    if k_range_t[0] >= k_range_t[1]:
        faults.append(f"k_low_t = {k_range_t[0]:g} must be below k_high_t = {k_range_t[1]:g}. Correct one.")
    if settings.projection_years and settings.projection_catch_t is None:
        faults.append("projection_years needs a catch. Set projection_catch_t.")
    return faults
