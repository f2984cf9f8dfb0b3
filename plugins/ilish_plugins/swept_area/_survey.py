"""One survey's hauls, as densities in the years that cover enough of its area."""

from dataclasses import dataclass

import polars as pl

from ilish import Check, IlishError, StockData, shortlist, suggest
from ilish.fishery import Events, species_of, year_spans
from ilish_plugins.swept_area._settings import SweptAreaSettings

_ROUNDING = 1e-12  # a sum of areas must not miss a coverage that it equals


@dataclass(frozen=True)
class Survey:
    """`hauls` has date, year, stratum, area_km2 and density_t_km2. `coverage` has every year, kept or not."""

    name: str
    hauls: pl.DataFrame
    coverage: dict[int, float]
    checks: list[Check]


def gather(data: StockData, settings: SweptAreaSettings) -> Survey:
    species = species_of(data, "hauls", settings.species)
    name = _survey_name(data.table("hauls"), settings.survey)
    events = Events(data.table("hauls").filter(survey=name), ("haul", "date"))
    strata = data.table("strata").filter(survey=name).select("stratum", "area_km2")
    _require_strata(data.table("hauls").filter(survey=name)["stratum"], strata, name)
    every = pl.DataFrame([events.column(column) for column in ("date", "stratum", "swept_km2")]).with_columns(
        catch_kg=pl.Series(events.catch_kg(species), nan_to_null=True), year=pl.col("date").dt.year()
    )
    every = every.filter(pl.col("year").is_in([y for y in every["year"].unique() if settings.covers(y)]))
    hauls = every.drop_nulls().filter(pl.col("swept_km2") > 0).join(strata, "stratum", maintain_order="left")
    if hauls.is_empty():
        raise IlishError(f"No haul of {name} in the years chosen has a catch and a swept area. Load them.")
    coverage = dict.fromkeys(every["year"].unique().sort(), 0.0) | _coverage(hauls, strata)
    kept = [year for year, share in coverage.items() if share >= settings.min_coverage - _ROUNDING]
    if not kept:
        raise IlishError(
            f"No year of {name} samples {settings.min_coverage:.0%} of its area: the most is "
            f"{max(coverage.values()):.0%}. Load the other strata's hauls, or lower min_coverage."
        )
    checks = [_left_out(every.height, hauls.height), *events.overlap_checks(species, "hauls")]
    density = pl.col("catch_kg") / 1000 / pl.col("swept_km2") / settings.catchability
    hauls = hauls.filter(pl.col("year").is_in(kept)).with_columns(density_t_km2=density)
    if not (hauls["catch_kg"] > 0).any():
        raise IlishError(f"No usable haul of {name} in {year_spans(kept)} caught this stock.")
    return Survey(name, hauls, coverage, checks)


def _survey_name(hauls: pl.DataFrame, chosen: str | None) -> str:
    names: list[str] = hauls["survey"].unique().sort().to_list()
    if chosen is None and len(names) > 1:
        raise IlishError(f"There are several surveys: {shortlist(names)}. Set survey to one of them.")
    if chosen is not None and chosen not in names:
        raise IlishError(f"There is no survey '{chosen}'. {suggest(chosen, names)}")
    return chosen or names[0]


def _require_strata(sampled: pl.Series, strata: pl.DataFrame, survey: str) -> None:
    if unknown := sorted(set(sampled.unique()) - set(strata["stratum"])):
        raise IlishError(
            f"The strata table has no area for {shortlist(unknown)}, where {survey} has hauls. "
            "Load their areas, or correct the hauls' stratum."
        )


def _coverage(hauls: pl.DataFrame, strata: pl.DataFrame) -> dict[int, float]:
    sampled = hauls.unique(["year", "stratum"], maintain_order=True)
    return dict(sampled.group_by("year").agg(pl.col("area_km2").sum() / strata["area_km2"].sum()).rows())


def _left_out(every: int, usable: int) -> Check:
    if every == usable:
        return Check(name="hauls", verdict="pass", message=f"All {every:,} hauls are usable.")
    message = (
        f"{every - usable:,} of {every:,} hauls are left out: they lack a catch or a positive swept area, "
        "or their rows disagree on the stratum or the swept area."
    )
    return Check(name="hauls", verdict="warn", message=message)
