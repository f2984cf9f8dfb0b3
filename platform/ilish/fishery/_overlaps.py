"""Finds totals that stand beside their own parts, so that no catch is counted twice."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

import polars as pl

from ilish._contract.errors import IlishError, shortlist
from ilish.fishery._settings import Overlap
from ilish.fishery._subtotals import ROUNDING, is_named_total, parts_of
from ilish.fishery._years import year_spans

_TOTAL_NAMES = {"", "total", "totals", "grand total", "all", "all fleets", "sum"}


class Source(NamedTuple):
    """Whose catch a row gives. `fleet` is empty when the row names none."""

    stock: str
    fleet: str

    def __str__(self) -> str:
        return f"{self.stock} ({self.fleet})" if self.fleet else self.stock


Catches = Mapping[Source, Mapping[int, float]]  # tonnes by year


class Nesting:
    """Which sources lie within which: fleets within their stock's total, and members within their groups."""

    def __init__(self, groups: pl.DataFrame, catches: Catches) -> None:
        self._direct: dict[str, set[str]] = defaultdict(set)
        for stock, member in groups.select("stock", "member").iter_rows():
            self._direct[stock].add(member)
        self._members = {stock: self._all_members(stock) for stock in sorted(self._direct)}
        self._totals = {source for source in catches if _is_total(source, catches)}
        self._subtotals = _subtotals(
            {source: catches[source] for source in catches if source not in self._totals}
        )
        self.within = {outer: {inner for inner in catches if self._holds(outer, inner)} for outer in catches}

    def members(self, stock: str) -> set[str]:
        return self._members.get(stock, set())

    def outermost(self, sources: Iterable[Source]) -> set[Source]:
        present = set(sources)
        return present.difference(*(self.within[source] for source in present))

    def innermost(self, sources: Iterable[Source]) -> set[Source]:
        present = set(sources)
        return {source for source in present if not self.within[source] & present}

    def share_catch(self, one: Source, other: Source) -> bool:
        """Whether both may hold the same fish, though neither lies within the other."""
        totals = {one, other} & self._totals
        if one.stock == other.stock:
            return len(totals) == 2
        related = self.members(one.stock) | {one.stock}, self.members(other.stock) | {other.stock}
        return bool(related[0] & related[1]) and (bool(totals) or one.fleet == other.fleet)

    def _holds(self, outer: Source, inner: Source) -> bool:
        if outer.stock == inner.stock:
            is_part = inner.fleet in self._subtotals.get(outer, ())
            return is_part or (outer in self._totals and inner not in self._totals)
        same_fleets = outer in self._totals or outer.fleet == inner.fleet
        return same_fleets and inner.stock in self.members(outer.stock)

    def _all_members(self, stock: str) -> set[str]:
        found: set[str] = set()
        waiting = [stock]
        while waiting:
            more = self._direct.get(waiting.pop(), set()) - found
            found |= more
            waiting += more
        if stock in found:
            raise IlishError(f"The group {stock} is among its own members. Correct the groups table.")
        return found


def _is_total(source: Source, catches: Catches) -> bool:
    """By its name, or because in three or more years it is never anything but the sum of the other fleets."""
    if source.fleet.strip().casefold() in _TOTAL_NAMES:
        return True
    others = [years for other, years in catches.items() if other.stock == source.stock and other != source]
    matches = []
    for year, catch_t in catches[source].items():
        parts_t = [years[year] for years in others if years.get(year)]
        if len(parts_t) >= 2:
            matches.append(math.isclose(catch_t, math.fsum(parts_t), rel_tol=ROUNDING))
    return len(matches) >= 3 and all(matches)


def _subtotals(catches: Catches) -> dict[Source, list[str]]:
    """The fleets that are sums of some of their stock's others, such as "Artisanal total", with those."""
    fleets: dict[str, dict[str, Mapping[int, float]]] = defaultdict(dict)
    for source in sorted(catches):
        fleets[source.stock][source.fleet] = dict(sorted(catches[source].items()))
    found = {}
    for stock, own in fleets.items():
        for fleet, years in own.items():
            others = {
                name: series for name, series in own.items() if name != fleet and not is_named_total(name)
            }
            if parts := parts_of(years, others, is_named_total(fleet)):
                found[Source(stock, fleet)] = parts
    return found


@dataclass
class Counted:
    """The sources to add up in each year, and the years in which a total stood beside its parts."""

    sources: dict[int, set[Source]] = field(default_factory=dict)
    agreeing: dict[Source, list[int]] = field(default_factory=lambda: defaultdict(list))
    differing: dict[Source, list[int]] = field(default_factory=lambda: defaultdict(list))


def count_once(catches: Catches, nesting: Nesting, overlap: Overlap | None) -> Counted:
    counted = Counted()
    shared: dict[tuple[Source, Source], list[int]] = defaultdict(list)
    for year in sorted({year for years in catches.values() for year in years}):
        present = {source for source, years in catches.items() if year in years}
        for total in sorted(present):
            if parts := nesting.outermost(nesting.within[total] & present):
                parts_t = math.fsum(catches[part][year] for part in parts)
                agrees = math.isclose(catches[total][year], parts_t, rel_tol=ROUNDING)
                (counted.agreeing if agrees else counted.differing)[total].append(year)
        if overlap == "add":
            counted.sources[year] = present
            continue
        kept = nesting.innermost(present) if overlap == "parts" else nesting.outermost(present)
        counted.sources[year] = kept
        for pair in _sharing(kept, nesting):
            shared[pair].append(year)
    if counted.differing and overlap is None:
        raise IlishError(
            f"A total differs from the fleets or members loaded beside it: {describe(counted.differing)}. "
            'Correct the rows, or set catch_overlap to "totals", "parts" or "add".'
        )
    if shared:
        pairs = (f"{one} and {other} in {year_spans(years)}" for (one, other), years in shared.items())
        raise IlishError(
            f"These rows may hold the same catch: {shortlist(pairs, most=3)}. Load one of each pair, "
            'or set catch_overlap = "add" if they are separate catches.'
        )
    return counted


def _sharing(kept: set[Source], nesting: Nesting) -> list[tuple[Source, Source]]:
    # Only a group's rows, or two of one stock, can share fish. Skipping the rest keeps large groups quick.
    return [
        (one, other)
        for one, other in combinations(sorted(kept), 2)
        if (one.stock == other.stock or nesting.members(one.stock) or nesting.members(other.stock))
        and nesting.share_catch(one, other)
    ]


def describe(years: Mapping[Source, list[int]]) -> str:
    return shortlist(f"{source} in {year_spans(found)}" for source, found in sorted(years.items()))
