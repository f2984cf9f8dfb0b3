"""A prior on recent F/Fmsy from the stock's length assessment."""

import math

from ilish import Check, IlishError, StockData
from ilish.fishery import AnnualCatch
from ilish.production import Lognormal, StatusPrior

SOURCE = "blicc"
_Z_90 = 1.281552
_MOST_YEARS_LATE = 2  # lengths reflect the fishing of the years just before they were measured
_REMEDY = "or set f_prior_from_lengths = false."


def length_prior(data: StockData, catch: AnnualCatch, proxy_cv: float) -> tuple[StatusPrior, Check]:
    """F/F40 stands in for F/Fmsy in the middle year of the samples, widened for being a stand-in."""
    if SOURCE in data.withheld:
        raise IlishError(f"The length assessment failed a check: {data.withheld[SOURCE]} Mend it, {_REMEDY}")
    result = data.upstream.get(SOURCE)
    if result is None or result.finding is None:
        raise IlishError(f"There is no length assessment to give a prior on F/Fmsy. Load lengths, {_REMEDY}")
    ratio = result.quantities["f_f40"]
    if not ratio.median or not ratio.q90:
        raise IlishError(
            f"The length assessment has no F40, so it gives no prior. Give a status_prior, {_REMEDY}"
        )
    year = math.ceil((result.finding.first_year + result.finding.last_year) / 2)
    if not catch.first_year <= year <= catch.last_year + _MOST_YEARS_LATE:
        raise IlishError(
            f"The lengths date from about {year}, which has no catch. Load that catch, {_REMEDY}"
        )
    # The wider side of the 80% interval, since the ratio is seldom symmetric on the log scale.
    log_sd = max(abs(math.log(end / ratio.median)) for end in (ratio.q10, ratio.q90) if end) / _Z_90
    prior = Lognormal(ratio.median, math.hypot(log_sd, Lognormal.from_cv(1.0, proxy_cv).log_sd))
    year, (low, high) = min(year, catch.last_year), prior.interval
    message = (
        f"F/Fmsy in {year} has a prior of {prior.median:.2g} ({low:.2g} to {high:.2g}) from the length "
        "assessment, so the two assessments are not independent."
    )
    doubted = any(check.lowers_grade and check.verdict != "pass" for check in result.checks)
    if doubted:
        message += " That assessment is itself in doubt."
    check = Check(
        name="length_prior", verdict="warn" if doubted else "pass", message=message, lowers_grade=doubted
    )
    return StatusPrior("f_fmsy", year, prior), check
