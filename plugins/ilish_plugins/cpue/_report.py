"""Puts the fleets' indices into one result."""

import numpy as np

from ilish import Check, Floats, Quantity, Result, Row
from ilish.fishery import index_rows
from ilish.projections import last_of
from ilish_plugins.cpue._charts import charts
from ilish_plugins.cpue._checks import checks
from ilish_plugins.cpue._fleets import Fleet
from ilish_plugins.cpue._models import Index, standardise


def assess(fleets: list[Fleet], logbook_checks: list[Check], delta: bool) -> Result:
    """The plain names hold the first fleet that passes its checks. One that fails costs only itself."""
    parts = {fleet.name: _one_fleet(fleet, delta) for fleet in fleets}
    passed = [part for part in parts.values() if not part.failures]
    main = next(iter(passed or parts.values()))
    found = [check for part in parts.values() for check in part.checks]
    if passed:
        found = [_excused(check) if check.verdict == "fail" else check for check in found]
    by_fleet = {
        f"{name}:{fleet}": series
        for fleet, part in parts.items()
        for name, series in part.series.items()
        if fleet
    }
    return Result(
        quantities=main.quantities,
        labels=main.labels,
        headline=["index", "index_cv"],
        checks=[*logbook_checks, *found],
        series=main.series | by_fleet,
        tables={
            "indices": [row for part in passed for row in part.tables["indices"]],
            "years": [row for part in parts.values() for row in part.tables["years"]],
            "influence": [row for part in parts.values() for row in part.tables["influence"]],
        },
        charts=[chart for part in parts.values() for chart in part.charts],
    )


def _excused(check: Check) -> Check:
    return Check(name=check.name, verdict="warn", message=f"{check.message} This index is not handed on.")


def _one_fleet(fleet: Fleet, delta: bool) -> Result:
    sample, name = fleet.sample, fleet.index_name
    index, years = standardise(sample, delta), sample.years
    trips = sample.year.totals(np.ones(sample.cpue.size))
    caught = sample.year.totals(sample.caught.astype(np.float64))
    mean_cpue = sample.year.totals(sample.cpue) / trips
    nominal = mean_cpue / mean_cpue.mean()
    reach = np.exp(np.minimum(1.96 * index.log_se, 30.0))
    series = _by_year(years, estimate=index.values, q025=index.values / reach, q975=index.values * reach)
    counts = _by_year(years, trips=trips.astype(int), with_catch=caught.astype(int), kg_per_effort=mean_cpue)
    return Result(
        quantities={
            "index": last_of(series),
            "index_cv": Quantity(estimate=index.log_se[-1]),
            "trips": Quantity(estimate=trips.sum()),
            "zero_share": Quantity(estimate=1 - caught.sum() / trips.sum()),
            "residual_sd": Quantity(estimate=index.residual_sd),
        },
        labels={
            "index": f"{name} in {years[-1]} (mean of 1)",
            "index_cv": f"Standard error of log {name} in {years[-1]}",
            "trips": f"Trips behind {name}",
            "zero_share": "Share of those trips that caught none",
            "residual_sd": "Residual sd of their log catch rates",
        },
        checks=checks(fleet, index, delta),
        series={
            "index": series,
            "index_cv": _by_year(years, estimate=index.log_se),
            "nominal": _by_year(years, estimate=nominal),
        },
        tables={
            "indices": index_rows(name, years, index.values, index.log_se),
            "years": [{"index": name, **row} for row in counts],
            "influence": _influence_rows(name, years, index),
        },
        charts=charts(fleet, index, series, nominal),
    )


def _by_year(years: list[int], **columns: Floats) -> list[Row]:
    return [
        {"year": year} | {name: values[position].item() for name, values in columns.items()}
        for position, year in enumerate(years)
    ]


def _influence_rows(name: str, years: list[int], index: Index) -> list[Row]:
    """`overall` is the mean size of a covariate's influence, and `trend` its change in a year."""
    centred = np.array(years) - np.mean(years)
    return [
        {
            "index": name,
            "covariate": covariate,
            "overall": float(np.expm1(np.abs(np.log(factors)).mean())),
            "trend": float(np.expm1(centred @ np.log(factors) / (centred @ centred))),
        }
        for covariate, factors in index.influence.items()
    ]
