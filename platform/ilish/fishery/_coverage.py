"""Finds fleets and members that are missing from some years' sums."""

import math
from collections.abc import Mapping

import numpy as np

from ilish._contract.errors import IlishError, shortlist
from ilish._contract.result import Check
from ilish.fishery._overlaps import Catches, Counted, Nesting, Source, describe

_MATERIAL = 0.05  # of a year's catch: about the error of good landing statistics


def coverage_checks(
    catches: Catches, counted: Counted, nesting: Nesting, totals_t: Mapping[int, float]
) -> list[Check]:
    """Warn of sources that start late or stop early. Refuse holes that would lower a year's sum much."""
    late: dict[Source, list[int]] = {}
    early: dict[Source, list[int]] = {}
    holes: dict[Source, list[int]] = {}
    for source, absent in _absences(counted, nesting).items():
        first, last = min(catches[source]), max(catches[source])
        for year in absent:
            kind = late if year < first else early if year > last else holes
            kind.setdefault(source, []).append(year)
    if _material(holes, catches, totals_t):
        raise IlishError(
            f"No catch is loaded for {describe(holes)}, so the sum would be too low. "
            "Load those years (0 if nothing was caught), or set first_year or last_year."
        )
    texts = {
        "catch_holes": (holes, "Small parts of the catch have gaps"),
        "catch_starts_late": (late, "Some records start late"),
        "catch_stops_early": (early, "Some records stop early"),
    }
    return [
        Check(
            name=name,
            verdict="warn",
            message=f"{text}, so the sum lacks {describe(years)}. Load those years, as 0 if none was caught.",
            lowers_grade=_material(years, catches, totals_t),
        )
        for name, (years, text) in texts.items()
        if years
    ]


def unreported_members(members: tuple[str, ...], catches: Catches, nesting: Nesting) -> list[Check]:
    """Warn of members that have no catch, of their own or within a group's."""
    stocks = {source.stock for source in catches}
    reported = stocks.union(*map(nesting.members, stocks))
    absent = [name for name in members if name not in reported and not nesting.members(name)]
    if not absent:
        return []
    message = f"No catch is loaded for {len(absent)} of the group's members: {shortlist(absent)}."
    return [Check(name="catch_members", verdict="warn", message=message)]


def _absences(counted: Counted, nesting: Nesting) -> dict[Source, list[int]]:
    """The years in which a source that counts elsewhere is there neither itself, in a total nor as parts."""
    used = set().union(*counted.sources.values())
    covered = {
        year: kept.union(*(nesting.within[source] for source in kept))
        for year, kept in counted.sources.items()
    }
    found = {
        source: [
            year
            for year, there in covered.items()
            if source not in there and not nesting.within[source] & there
        ]
        for source in sorted(used)
    }
    # A total and its parts go missing together, and are one loss.
    return {
        source: [
            year
            for year in years
            if not any(source in nesting.within[outer] and year in found[outer] for outer in used)
        ]
        for source, years in found.items()
    }


def _material(absent: Mapping[Source, list[int]], catches: Catches, totals_t: Mapping[int, float]) -> bool:
    """Whether the absent catch, judged by the nearest years, matters in any year. No sum ever includes it."""
    lost_t: dict[int, list[float]] = {}
    for source, years in absent.items():
        known = sorted(catches[source])
        guesses_t = np.interp(years, known, [catches[source][year] for year in known])
        for year, guess_t in zip(years, guesses_t, strict=True):
            lost_t.setdefault(year, []).append(guess_t)
    return any(math.fsum(lost) > _MATERIAL * totals_t[year] for year, lost in lost_t.items())
