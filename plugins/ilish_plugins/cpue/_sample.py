"""The trips that one index rests on, and whether they can tell the years apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ilish import Floats, IlishError
from ilish.fishery import year_spans
from ilish_plugins.cpue._design import Codes, Design, Mask, Term
from ilish_plugins.cpue._logbook import Covariate, Logbook

MOST_COEFFICIENTS = 3000  # the normal equations are dense


@dataclass(frozen=True)
class Sample:
    """`left_out` counts trips by the first thing that they lack. `empty_years` have no trip with a catch.

    In `thin_years`, too few vessels had one for a figure to be published.
    """

    years: list[int]
    year: Term
    covariates: list[Term]
    cpue: Floats
    left_out: dict[str, int]
    empty_years: list[int]
    thin_years: list[int]
    vessel: Codes

    @cached_property
    def caught(self) -> Mask:
        return self.cpue > 0

    @cached_property
    def positive(self) -> Design:
        """The design of the trips with a catch."""
        return Design(self.year.rows(self.caught), [term.rows(self.caught) for term in self.covariates])


def usable(logbook: Logbook, trips: Mask, covariates: Sequence[Covariate]) -> tuple[Mask, dict[str, int]]:
    """The trips that have all that the model needs, and counts of the others."""
    needs = [("date", logbook.year > 0), ("effort or catch", np.isfinite(logbook.cpue))]
    left_out: dict[str, int] = {}
    for name, known in [*needs, *((covariate.name, covariate.known) for covariate in covariates)]:
        if count := int((trips & ~known).sum()):
            left_out[name] = left_out.get(name, 0) + count
        trips = trips & known
    return trips, left_out


def take(logbook: Logbook, trips: Mask, covariates: Sequence[Covariate]) -> Sample:
    """Raises IlishError unless two years have a catch."""
    kept, left_out = usable(logbook, trips, covariates)
    caught = kept & (logbook.cpue > 0)
    years = np.unique(logbook.year[caught]).tolist()
    thin_years = [year for year in years if logbook.is_confidential(caught & (logbook.year == year))]
    years = [year for year in years if year not in thin_years]
    if len(years) < 2:
        when = f"only in {years[0]}" if years else "in no year"
        lacking = f" Left out: {describe(left_out)}." if left_out else ""
        subject = "Three or more vessels" if thin_years else "Usable trips"
        raise IlishError(
            f"{subject} caught this stock {when}, and an index needs two years. Load more.{lacking}"
        )
    empty_years = sorted(set(np.unique(logbook.year[trips]).tolist()) - {0, *years, *thin_years})
    kept = kept & np.isin(logbook.year, years)
    terms = [covariate.term(kept) for covariate in covariates]
    year, vessel = Term.factor("year", logbook.year[kept]), logbook.vessel[kept]
    return Sample(years, year, terms, logbook.cpue[kept], left_out, empty_years, thin_years, vessel)


def describe(left_out: dict[str, int]) -> str:
    return ", ".join(f"{count:,} with no usable {name}" for name, count in left_out.items())


def require_estimable(sample: Sample) -> None:
    """Refuse a model whose year effects, or their errors, the trips with a catch cannot give."""
    widest = max(sample.covariates, key=lambda term: term.width, default=sample.year)
    if sum(term.width for term in sample.covariates) > MOST_COEFFICIENTS:
        raise IlishError(
            f"{widest.name} has {widest.width:,} levels, and the model can hold {MOST_COEFFICIENTS:,} in "
            "all. Group them, or use columns that describe them."
        )
    design = sample.positive
    if not design.separates_years:
        require_overlap(sample.years, design.year, design.covariates)
    if design.size <= design.rank:
        raise IlishError(
            f"The {design.size:,} trips with a catch are too few for {design.rank:,} coefficients. "
            "Load more trips, or use fewer factors."
        )


def require_overlap(years: list[int], year: Term, covariates: Sequence[Term]) -> None:
    """Refuse covariates that can stand in for the year, and name those at fault."""
    if Design(year, covariates).separates_years:
        return
    alone = [term.name for term in covariates if not Design(year, [term]).separates_years]
    names = " and ".join(alone) or f"{', '.join(term.name for term in covariates)} together"
    if "month" in alone:
        why, remedy = "some years share no month with the others", "the same months of different years"
    else:
        why, remedy = (
            "they do not overlap between years",
            "which they overlap, or leave them out of the model",
        )
    raise IlishError(
        f"No annual index can be made from the trips of {year_spans(years)}: the effects of {names} cannot "
        f"be told from a change in the stock, since {why}. Load trips in {remedy}."
    )
