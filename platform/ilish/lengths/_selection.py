"""Selects the rows to fit, and screens them for what would give a confident wrong answer."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish._contract.errors import IlishError, shortlist
from ilish._contract.life_history import LifeHistory
from ilish._contract.result import Check
from ilish.lengths._counts import AMPLE_FISH
from ilish.lengths._grid import FEW_FISH
from ilish.lengths._settings import LengthSettings

_IMPOSSIBLE_RATIO = 1.5  # five standard deviations of Linf among fish, at the usual CV
_LONGEST_SPAN_YEARS = 5


@dataclass(frozen=True)
class Samples:
    """Rows of the `lengths` table that hold fish, in a fixed order, and the checks made in choosing them."""

    rows: pl.DataFrame
    checks: list[Check]

    @property
    def years(self) -> tuple[int, int]:
        """The first and the last."""
        years = self.rows["date"].dt.year().to_numpy()
        return int(years.min()), int(years.max())

    @property
    def largest_cm(self) -> float:
        """The middle of the highest bin."""
        return float((self.rows["length_cm"] + self.rows["bin_cm"] / 2).to_numpy().max())

    def by_year(self) -> dict[int, pl.DataFrame]:
        """The rows of each calendar year, earliest first."""
        years = self.rows["date"].dt.year()
        return {year: self.rows.filter(years == year) for year in sorted(years.unique())}


def select(
    lengths: pl.DataFrame, life_history: LifeHistory, settings: LengthSettings, *, pooled: bool = True
) -> Samples:
    """The rows to fit. Raises IlishError, saying what to supply, when there are none or they are unusable.

    A method that keeps the years apart passes `pooled=False`, and is not warned of a long span.
    """
    lengths = lengths.filter(pl.col("count") > 0)
    if lengths.is_empty():
        raise IlishError(
            f"No fish have been measured. Load lengths of at least {AMPLE_FISH} fish from the catch."
        )
    # Sums of fractional counts depend on the order of the rows.
    lengths = lengths.sort("date", "gear", "length_cm", "bin_cm", "count")
    lengths, window_checks = _in_window(lengths, settings.window_years)
    lengths, type_checks = _of_one_type(lengths)
    _require_one_type(lengths, life_history)
    lengths, length_checks = _possible(lengths, life_history.linf_cm)
    samples = Samples(lengths, [*window_checks, *type_checks, *length_checks])
    return Samples(lengths, samples.checks + span_checks(samples)) if pooled else samples


def _in_window(lengths: pl.DataFrame, window_years: int | None) -> tuple[pl.DataFrame, list[Check]]:
    years = lengths["date"].dt.year().to_numpy()
    if window_years is None or (first := int(years.max()) - window_years + 1) <= int(years.min()):
        return lengths, []
    older = lengths.filter(years < first)["count"].sum()
    message = f"window_years = {window_years} leaves out {older:,.0f} fish measured before {first}."
    return lengths.filter(years >= first), [Check(name="window", verdict="pass", message=message)]


def span_checks(samples: Samples) -> list[Check]:
    """A warning if these samples, once pooled, span too long to describe today."""
    first, last = samples.years
    if last - first < _LONGEST_SPAN_YEARS:
        return []
    message = (
        f"Samples from {first} to {last} are pooled, so the answer is an average over those years and not "
        f"today's. Set window_years to {_LONGEST_SPAN_YEARS} or fewer."
    )
    return [Check(name="sample_span", verdict="warn", message=message)]


def usual_type(lengths: pl.DataFrame) -> str | None:
    """The type of length in which all but a few of the fish that have a type were measured."""
    fish = lengths.drop_nulls("length_type").group_by("length_type").agg(pl.col("count").sum()).rows()
    total = sum(count for _, count in fish)
    return next((kind for kind, count in fish if count >= (1 - FEW_FISH) * total > 0), None)


def describe_types(lengths: pl.DataFrame) -> str | None:
    """What methods will make of one stock's types of length, if it has several."""
    if len(types := sorted(lengths["length_type"].drop_nulls().unique())) < 2:
        return None
    if (usual := usual_type(lengths)) is None:
        return (
            f"The samples mix {' and '.join(types)} lengths, which methods refuse unless length_pairs or "
            "length_relations links them. Load one of those, or convert them to one type."
        )
    odd = lengths.filter(pl.col("length_type") != usual)["count"].sum()
    return (
        f"{odd:g} fish are not measured in {usual} length, as the others are. They are left out of fits, "
        "unless length_pairs or length_relations converts them."
    )


def _of_one_type(lengths: pl.DataFrame) -> tuple[pl.DataFrame, list[Check]]:
    if (message := describe_types(lengths)) is None or (usual := usual_type(lengths)) is None:
        return lengths, []
    kept = lengths.filter(pl.col("length_type").fill_null(usual) == usual)
    return kept, [Check(name="odd_length_types", verdict="warn", message=message)]


def _require_one_type(lengths: pl.DataFrame, life_history: LifeHistory) -> None:
    types = {*lengths["length_type"].drop_nulls().unique(), life_history.length_type} - {None}
    if len(types) > 1:
        raise IlishError(
            f"The samples and life history mix {' and '.join(sorted(types))} lengths. "
            "Convert them to one type, or load length_pairs or length_relations."
        )


def _possible(lengths: pl.DataFrame, linf_cm: float | None) -> tuple[pl.DataFrame, list[Check]]:
    edges_cm, counts = lengths["length_cm"].to_numpy(), lengths["count"].to_numpy()
    p99_cm = float(np.quantile(edges_cm, 0.99, weights=counts, method="inverted_cdf"))
    if linf_cm and p99_cm > _IMPOSSIBLE_RATIO * linf_cm:
        raise IlishError(
            f"Over 1% of the fish are {p99_cm:g} cm or longer, against linf_cm = {linf_cm:g}. "
            "Check the unit, the length type and the species, or load a Linf for this stock."
        )
    longest_cm = _IMPOSSIBLE_RATIO * max(linf_cm or 0.0, p99_cm)
    impossible = lengths.filter(pl.col("length_cm") > longest_cm)
    if impossible.is_empty():
        return lengths, []
    examples = (f"{length:g} cm on {date}" for length, date in impossible.select("length_cm", "date").rows())
    message = (
        f"{impossible['count'].sum():g} fish over {longest_cm:.3g} cm were left out as impossible: "
        f"{shortlist(examples)}. Correct these rows."
    )
    warning = Check(name="impossible_lengths", verdict="warn", message=message)
    return lengths.filter(pl.col("length_cm") <= longest_cm), [warning]
