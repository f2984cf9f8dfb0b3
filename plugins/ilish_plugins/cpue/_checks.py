"""The checks of one fleet's index."""

from collections.abc import Iterator

import numpy as np

from ilish import Check
from ilish.fishery import year_spans
from ilish_plugins.cpue._fleets import Fleet
from ilish_plugins.cpue._models import Index
from ilish_plugins.cpue._sample import Sample, describe

_FEWEST_TRIPS, _FEWEST_A_YEAR = 20, 10  # with a catch
_WIDE_LOG_SE, _USELESS_LOG_SE = 0.5, 1.0
_MANY_ZEROS = 0.1
_FAR_SDS, _MANY_FAR = 4.0, 0.005


def checks(fleet: Fleet, index: Index, delta: bool) -> list[Check]:
    sample = fleet.sample
    found = [
        _trips(sample),
        _covariates(fleet),
        _sample_size(sample),
        _zeros(sample, delta),
        _precision(sample, index),
        _residuals(index),
        *_convergence(index),
    ]
    if not fleet.name:
        return found
    return [
        Check(
            name=f"{check.name}:{fleet.name}", verdict=check.verdict, message=f"{fleet.name}: {check.message}"
        )
        for check in found
    ]


def _trips(sample: Sample) -> Check:
    sentences = []
    if sample.left_out:
        sentences.append(f"Left out: {describe(sample.left_out)} (blank, out of range or differing by row).")
    if sample.empty_years:
        sentences.append(f"No usable trip caught this stock in {year_spans(sample.empty_years)}: no index.")
    if sample.thin_years:
        thin = year_spans(sample.thin_years)
        sentences.append(f"Fewer than three vessels caught it in {thin}, which is withheld as confidential.")
    message = " ".join([f"{sample.cpue.size:,} trips are used.", *sentences])
    return Check(name="trips", verdict="warn" if sentences else "pass", message=message)


def _covariates(fleet: Fleet) -> Check:
    design = fleet.sample.positive
    fitted = [term.name for term in fleet.sample.covariates if term.name not in design.redundant]
    sentences = [f"Fitted beside the year: {', '.join(fitted)}." if fitted else "Only the year is fitted."]
    if design.redundant:
        sentences.append(f"Dropped for repeating others or never varying: {', '.join(design.redundant)}.")
    sentences += [f"Not fitted, for {why}: {', '.join(names)}." for why, names in fleet.passed_over.items()]
    doubtful = fleet.passed_over or not fitted
    if doubtful:
        sentences.append("Changes in what is not fitted stay in the index.")
    return Check(name="covariates", verdict="warn" if doubtful else "pass", message=" ".join(sentences))


def _sample_size(sample: Sample) -> Check:
    counts = sample.year.totals(sample.caught.astype(np.float64))
    if counts.sum() < _FEWEST_TRIPS:
        message = f"Only {counts.sum():.0f} trips caught this stock, and an index needs {_FEWEST_TRIPS}."
        return Check(name="sample_size", verdict="fail", message=message)
    if thin := year_spans(np.compress(counts < _FEWEST_A_YEAR, sample.years).tolist()):
        message = f"Fewer than {_FEWEST_A_YEAR} trips caught this stock in {thin}."
        return Check(name="sample_size", verdict="warn", message=message)
    message = f"At least {counts.min():,.0f} trips caught this stock in every year."
    return Check(name="sample_size", verdict="pass", message=message)


def _zeros(sample: Sample, delta: bool) -> Check:
    share = 1 - sample.caught.mean()
    message = f"{share:.0%} of the trips caught none."
    if delta or share <= _MANY_ZEROS:
        return Check(name="zeros", verdict="pass", message=message)
    message += ' The lognormal model ignores them, and can miss a decline. Set model = "delta_lognormal".'
    return Check(name="zeros", verdict="warn", message=message)


def _precision(sample: Sample, index: Index) -> Check:
    typical = float(np.median(index.log_se))
    message = f"The median standard error of the log index is {typical:.2g}."
    if not typical <= _USELESS_LOG_SE:
        return Check(name="precision", verdict="fail", message=f"{message} That is too wide to show a trend.")
    if wide := year_spans(np.compress(index.log_se > _WIDE_LOG_SE, sample.years).tolist()):
        return Check(
            name="precision", verdict="warn", message=f"{message} It is over {_WIDE_LOG_SE} in {wide}."
        )
    return Check(name="precision", verdict="pass", message=message)


def _residuals(index: Index) -> Check:
    far = np.abs(index.residuals) > _FAR_SDS
    message = f"{far.sum():,} of {far.size:,} catch rates lie over {_FAR_SDS:g} sd from their fitted values."
    if far.mean() <= _MANY_FAR:
        return Check(name="residuals", verdict="pass", message=message)
    return Check(name="residuals", verdict="warn", message=f"{message} Check the units of catch and effort.")


def _convergence(index: Index) -> Iterator[Check]:
    if not index.converged:
        message = "The model of which trips catch the stock did not settle. Use fewer factors."
        yield Check(name="convergence", verdict="fail", message=message)
