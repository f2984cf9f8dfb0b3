"""One member's part of its group's catch."""

import numpy as np

from ilish import Check, IlishError, Quantity, Result, StockData
from ilish.fishery import year_spans
from ilish.fishery._estimated import CatchRow
from ilish_plugins.apportion._charts import catch_chart, series_of
from ilish_plugins.apportion._handed import About, Handed
from ilish_plugins.apportion._sorted import LEAST_SIGHTINGS

_LEAST_SORTED_YEARS = 3
_MOST_IMPUTED = 0.5
_IDENTIFIED = "Identified catch"


def own_part(data: StockData) -> Result:
    """Raises IlishError, with the remedy, unless a group that holds the stock was split."""
    handed = _smallest_group(data)
    about, place = handed.about, handed.about["members"].index(data.stock)
    years, draws_t = about["years"], np.ascontiguousarray(handed.members_t[:, place])
    imputed_t, identified_t = handed.imputed_t[place], handed.identified_t[place]
    catch_t = imputed_t.sum(axis=0) + identified_t
    series = series_of(years, catch_t, draws_t)
    # A loaded total is measured, whatever the shares were.
    assumed = [year for year in about["assumed_years"] if imputed_t[:, years.index(year)].any()]
    imputed = float(1 - identified_t.sum() / (catch_t.sum() or 1.0))
    catches = [
        CatchRow(
            year=year,
            gear=gear,
            catch_t=tonnes,
            cv=series[column]["cv"],
            imputed_share=float(gear != _IDENTIFIED),
            assumed=year in assumed,
            with_loaded=True,
        )
        for column, year in enumerate(years)
        for gear, tonnes in zip(
            [*about["gears"], _IDENTIFIED],
            [*imputed_t[:, column].tolist(), float(identified_t[column])],
            strict=True,
        )
        if tonnes or (gear == _IDENTIFIED and not catch_t[column])
    ]
    # The same trips must not give two indices.
    indices = [] if "cpue" in data.upstream else about["indices"][place]
    return Result(
        quantities={
            "catch": Quantity.from_draws(draws_t[:, -1], float(catch_t[-1])),
            "share": Quantity.from_draws(
                draws_t[:, -1] / np.maximum(handed.members_t[..., -1].sum(axis=1), 1e-300)
            ),
            "imputed_share": Quantity(estimate=imputed),
        },
        labels={
            "catch": f"Catch in {years[-1]} (t)",
            "share": f"Share of {about['group']} in {years[-1]}",
            "imputed_share": "Share of the whole history that is imputed",
        },
        headline=["catch", "share"],
        checks=[
            _trend_check(about),
            _imputed_check(about, place, imputed),
            *map(Check.model_validate, about["concerns"]),
        ],
        series={"catch": series},
        tables={"catches": [dict(row) for row in catches], **({"indices": indices} if indices else {})},
        charts=[catch_chart(f"Its part of {about['group']}", series, assumed)],
        draws={"catch": draws_t},
    )


def _smallest_group(data: StockData) -> Handed:
    """Of groups that overlap, the one with fewest members says most."""
    groups = [
        found for name in sorted(data.upstream) if "@" in name and (found := Handed.of(data.upstream[name]))
    ]
    if own := [found for found in groups if data.stock in found.about["members"]]:
        return min(own, key=lambda found: len(found.about["members"]))
    if groups:
        raise IlishError(
            f"It is in under {LEAST_SIGHTINGS} of the site-days and hauls in which "
            f"{groups[0].about['group']} was sorted. Sort more."
        )
    raise IlishError(
        "No group that holds this stock has been split. That takes a groups table, the group's catch, and "
        "trips or hauls that were sorted to its members."
    )


def _trend_check(about: About) -> Check:
    years = about["sorted_years"]
    message = f"Its share of {about['group']} was measured in {year_spans(years)}."
    if len(years) >= _LEAST_SORTED_YEARS:
        return Check(name="share_trend", verdict="pass", message=message)
    message += (
        f" With under {_LEAST_SORTED_YEARS} such years its history is a copy of the group's, so no "
        "assessment uses it. Load sorted trips or hauls of more years."
    )
    return Check(name="share_trend", verdict="fail", message=message)


def _imputed_check(about: About, place: int, imputed: float) -> Check:
    sightings = about["sightings"][place]
    message = (
        f"{imputed:.0%} of its catch is imputed, from the {sightings:,} site-days and hauls that had it."
    )
    return Check(name="imputed", verdict="warn" if imputed > _MOST_IMPUTED else "pass", message=message)
