"""Ties the catch table's fleets to the gears whose fish were measured."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import Check, Floats, IlishError, StockData, shortlist, suggest
from ilish.fishery._estimated import estimate_of
from ilish.fishery._names import words_of
from ilish_plugins.integrated._history import History

_ROUNDING = 0.01


@dataclass(frozen=True)
class Shares:
    """Each gear's share of each year's catch, the gears whose share is a guess, and what was done."""

    by_gear: Mapping[str, Floats]
    guessed: frozenset[str]
    checks: tuple[Check, ...]


def catch_shares(
    data: StockData, history: History, measured_weight: Mapping[str, float], stated: Mapping[str, float]
) -> Shares:
    """Catch that names no measured gear goes to the gears that no fleet names, or else to all alike."""
    gears = list(measured_weight)
    for name in stated.keys() - set(gears):
        raise IlishError(
            f"catch_shares names '{name}', which is no fishing gear with lengths. {suggest(name, gears)}"
        )
    rows = data.table("catch").filter(pl.col("stock") == data.stock, pl.col("catch_t") > 0)
    rows = pl.concat(
        [rows.select("fleet", "year", "catch_t"), _estimated_fleets(data, history, rows, stated)]
    )
    owners = _owners(sorted(rows["fleet"].drop_nulls().unique()), gears, data.table("gears"))
    known = ~np.isnan(history.catch_t)
    total_t, catch_t = history.catch_t[known], np.zeros((len(gears), known.sum()))
    for fleet, year, tonnes in rows.select("fleet", "year", "catch_t").sort(pl.all()).rows():
        if fleet in owners and 0 <= (column := year - history.years[0]) < total_t.size:
            catch_t[gears.index(owners[fleet]), column] += tonnes
    rest_t = np.maximum(total_t - catch_t.sum(axis=0), 0.0)
    rest_share = float(rest_t.sum() / total_t.sum())
    unnamed = [
        name for name, own in zip(gears, catch_t, strict=True) if not own.any() and rest_share > _ROUNDING
    ]
    stated = stated or _estimated_weights(data, unnamed)
    given = [name for name in unnamed if name in stated]
    if given and len(given) < len(unnamed):
        raise IlishError(
            f"catch_shares lacks {shortlist(sorted(set(unnamed) - set(given)))}. State every share, or none."
        )
    weights = np.array(
        [(stated if given else measured_weight)[name] if name in unnamed else 0.0 for name in gears]
    )
    if unnamed:
        # Where the fleets are named only in later years, the earlier totals are everyone's.
        alone = catch_t.sum(axis=0) == 0
        catch_t += np.outer(weights / weights.sum(), rest_t * (~alone | alone.all()))
    overall = catch_t.sum(axis=1, keepdims=True) / catch_t.sum()
    shares = catch_t + 0.02 * overall * rest_t + 1e-9 * overall * total_t.mean()
    shares = np.pad(shares / shares.sum(axis=0), ((0, 0), (0, (~known).sum())), mode="edge")
    guessed = frozenset(unnamed if len(unnamed) > 1 and not given else ())
    notes = _notes(owners, unnamed, guessed, rest_share if len(gears) > 1 or owners else 0.0)
    return Shares(dict(zip(gears, shares, strict=True)), guessed, notes)


def _estimated_weights(data: StockData, gears: Sequence[str]) -> dict[str, float]:
    """Each gear's estimated catch over all years, if every one of them has some."""
    rows = estimate.rows if (estimate := estimate_of(data)) else []
    found = {
        gear: sum(row["catch_t"] for row in rows if words_of(row["gear"]) == words_of(gear)) for gear in gears
    }
    return found if all(found.values()) else {}


def _estimated_fleets(
    data: StockData, history: History, loaded: pl.DataFrame, stated: Mapping[str, float]
) -> pl.DataFrame:
    """The totals of years that name no fleet, split as `raising` or `apportion` splits them by gear."""
    estimate = None if stated else estimate_of(data)
    named = set(loaded.drop_nulls("fleet")["year"])
    totals_t = dict(zip(history.years.tolist(), np.nan_to_num(history.catch_t).tolist(), strict=True))
    own_t = estimate.catch_t if estimate else {}
    rows = [
        (row["gear"], year, row["catch_t"] * totals_t[year] / own_t[year])
        for row in (estimate.rows if estimate else [])
        if (year := row["year"]) in totals_t and year not in named and row["gear"] and row["catch_t"]
    ]
    return pl.DataFrame(rows, loaded.select("fleet", "year", "catch_t").schema, orient="row")


def _owners(fleets: Sequence[str], gears: Sequence[str], table: pl.DataFrame) -> dict[str, str]:
    """By name or alias, and then by whole words that only one gear, itself still unmatched, shares."""
    names = {words_of(gear): gear for gear in gears}
    for gear, aliases in table.select("gear", "aliases").drop_nulls().rows():
        names = {words_of(alias): gear for alias in re.split("[;,|]", aliases) if gear in gears} | names
    owners = {fleet: names[words_of(fleet)] for fleet in fleets if words_of(fleet) in names}
    free = {name: gear for name, gear in names.items() if gear not in owners.values()}
    for fleet in (fleet for fleet in fleets if fleet not in owners):
        own = words_of(fleet)
        near = {gear for name, gear in free.items() if name in own or own in name}
        if len(near) == 1 and not re.search(" (non|not|other) ", own):
            owners[fleet] = near.pop()
    return owners


def _notes(
    owners: Mapping[str, str], unnamed: Sequence[str], guessed: frozenset[str], rest: float
) -> tuple[Check, ...]:
    sentences = []
    if renamed := [f"{fleet} as {gear}" for fleet, gear in owners.items() if fleet != gear]:
        sentences.append(f"These fleets were read as gears: {shortlist(renamed)}.")
    if guessed:
        sentences.append(
            f"{rest:.0%} of the catch is not split by gear, so the shares of {shortlist(unnamed)} are "
            "guessed from the weight measured, and the intervals allow for that. Load the catch by gear, or "
            "set catch_shares."
        )
    elif rest > _ROUNDING:
        like = shortlist(unnamed) if unnamed else "the gears that were measured"
        sentences.append(
            f"{rest:.0%} of the catch names no measured gear, and is taken to be like that of {like}."
        )
    check = Check(name="fleets", verdict="warn" if guessed else "pass", message=" ".join(sentences))
    return (check,) if sentences else ()
