"""What in a survey could pass for a change in the stock."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import polars as pl

from ilish import Check, shortlist
from ilish.fishery import year_spans
from ilish_plugins.swept_area._survey import Survey

_SAME_CRUISE_DAYS = 21
_SEASON_DAYS = 45
_YEAR_DAYS = 365.25
_FEWEST_YEARS_CAUGHT = 0.5  # a share: with more zeros than this, the other years are lucky hauls


def checks(survey: Survey, years: pl.DataFrame) -> list[Check]:
    lone = years.filter(pl.col("lone_strata") > 0)["year"]
    dominated = years.filter(pl.col("largest_haul_t") > 0.5 * pl.col("biomass_t"))["year"]
    return [
        *survey.checks,
        _coverage(survey.coverage, set(years["year"])),
        *_encounters(years),
        *_warning("lone_hauls", lone, "In {} a stratum has one haul, so its variance is not its own."),
        *_warning("large_haul", dominated, "In {} one haul gives over half of the biomass."),
        *_warning(
            "new_year", _split_cruises(survey.hauls), "A cruise runs over New Year into {}, and is split."
        ),
        *_warning(
            "season",
            _out_of_season(survey.hauls),
            f"In {{}} the survey ran over {_SEASON_DAYS} days from its usual season.",
        ),
    ]


def _warning(name: str, years: Iterable[int], sentence: str) -> list[Check]:
    spans = year_spans(years)
    return [Check(name=name, verdict="warn", message=sentence.format(spans))] if spans else []


def _coverage(coverage: dict[int, float], kept: set[int]) -> Check:
    left_out = [f"{year} ({share:.0%})" for year, share in coverage.items() if year not in kept]
    partial = [f"{year} ({coverage[year]:.1%})" for year in sorted(kept) if coverage[year] < 1 - 1e-9]
    sentences = []
    if left_out:
        sentences.append(f"Left out for sampling too little of the area: {shortlist(left_out, 20)}.")
    if partial:
        sentences.append(f"Unsampled strata add nothing to the biomass in {shortlist(partial, 20)}.")
    message = " ".join(sentences) or "Every stratum was sampled in every year."
    return Check(name="coverage", verdict="warn" if sentences else "pass", message=message)


def _encounters(years: pl.DataFrame) -> list[Check]:
    empty = years.filter(pl.col("biomass_t") == 0)["year"]
    if len(empty) <= (1 - _FEWEST_YEARS_CAUGHT) * years.height:
        return _warning("encounters", empty, "No haul caught this stock in {}.")
    message = (
        f"The survey caught this stock in only {years.height - len(empty)} of {years.height} years, "
        "which is too few for an index."
    )
    return [Check(name="encounters", verdict="fail", message=message)]


def _split_cruises(hauls: pl.DataFrame) -> list[int]:
    spans = hauls.group_by("year").agg(first=pl.col("date").min(), last=pl.col("date").max()).sort("year")
    return [
        after["year"]
        for before, after in pairwise(spans.iter_rows(named=True))
        if (after["first"] - before["last"]).days <= _SAME_CRUISE_DAYS
    ]


def _out_of_season(hauls: pl.DataFrame) -> list[int]:
    """Days are taken round a circle, on which December lies beside January."""
    middles = hauls.group_by("year").agg(pl.col("date").dt.ordinal_day().median()).sort("year")
    day = middles["date"].to_numpy()
    apart = np.abs((day[:, None] - day + _YEAR_DAYS / 2) % _YEAR_DAYS - _YEAR_DAYS / 2)
    usual = apart.sum(axis=1).argmin()
    return middles["year"].filter(apart[usual] > _SEASON_DAYS).to_list()
