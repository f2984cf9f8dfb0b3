"""Finds what the loaded studies hold on one stock, without fitting."""

from dataclasses import dataclass

import polars as pl

from ilish import IlishError, StockData, shortlist
from ilish.life_history._length_types import converter_for
from ilish_plugins.literature._library import Library, Pool, library_of, with_shares
from ilish_plugins.literature._observations import LENGTHS, STUDIED, converted, observations
from ilish_plugins.literature._ratios import USUAL_SHARES, local_shares, sizes
from ilish_plugins.literature._settings import LiteratureSettings
from ilish_plugins.literature._taxonomy import Lineage
from ilish_plugins.literature._waters import waters

_CARAPACES: dict[str | None, str] = {"length": "carapace", "width": "carapace width"}
_FEWEST_STRANGERS = 10  # unrelated species that must have a trait before it is predicted from size alone


@dataclass(frozen=True)
class Case:
    """The stock in one type of length. `grounds` says, for each trait that can be predicted, from what."""

    pool: Pool
    studies: pl.DataFrame
    grounds: dict[str, str]

    @property
    def has_size(self) -> bool:
        return any(self.studies[name].is_not_null().any() for name in LENGTHS)


@dataclass(frozen=True)
class Inputs:
    """`rows` are the species' own. `shares` are its other lengths over its total length."""

    library: Library
    lineage: Lineage
    names: list[str]  # under which it is listed
    rows: pl.DataFrame
    shares: dict[str, float]
    cases: list[Case]
    settings: LiteratureSettings


def gather(data: StockData, settings: LiteratureSettings) -> Inputs:
    """Raises IlishError, saying what to load, when nothing can be borrowed."""
    if "studies" not in data.tables or data.tables["studies"].is_empty():
        raise IlishError("Load published studies, typed in or exported from FishBase or SeaLifeBase.")
    if data.members:
        raise IlishError(
            "A group of species has no life history of its own. Load the values to assume for it."
        )
    library = library_of(data.table("studies"), data.table("taxa"))
    names = next(data.table("species").iter_rows(named=True), {})
    lineage, own = library.taxonomy.find(data.stock, names.get("synonyms"), names.get("family"))
    rows = library.rows.filter(pl.col("species").is_in(own)).with_columns(species=pl.lit(lineage.species))
    rows = _without(rows, settings.exclude_sources)
    shares = _shares(data, library, lineage, rows)
    rows = with_shares(rows, shares).with_columns(waters=waters(settings.home_waters, settings.nearby_waters))
    usual = library.carapaces.get(lineage.family or lineage.genus)
    carapace = _CARAPACES.get(settings.carapace, usual) or (
        "carapace" if "carapace" in shares["length_type"] else None
    )
    measures = _measures(rows, carapace)
    cases = [_case(library.pool(lineage.realm, measure), lineage, rows, own) for measure in measures]
    cases = [case for case in cases if case.grounds]
    if not cases:
        raise IlishError(_why_not(data.stock, library, lineage, bool(own)))
    return Inputs(
        library, lineage, own, rows, dict(shares.select("length_type", "share").rows()), cases, settings
    )


def _without(rows: pl.DataFrame, sources: list[str]) -> pl.DataFrame:
    known = rows["source"].drop_nulls().unique().sort().to_list() if sources else []
    if absent := [f"'{source}'" for source in sources if source not in known]:
        raise IlishError(
            f"exclude_sources names {shortlist(absent)}, of which this species has no study. Its sources "
            f"are: {shortlist(known) or 'none'}."
        )
    return rows.filter(~pl.col("source").is_in(sources).fill_null(False)) if sources else rows


def _shares(data: StockData, library: Library, lineage: Lineage, rows: pl.DataFrame) -> pl.DataFrame:
    """The stock's own relations come before the published ones."""
    published = library.shares.filter(species=lineage.species).drop("species").rows()
    found = {kind: (share, True) for kind, share in USUAL_SHARES.items()}
    found |= {kind: (share, is_guessed) for kind, share, is_guessed in published}
    converter = converter_for(data, "total")
    if converter.relations.height or converter.fitted:
        local = local_shares(converter, dict(sizes(rows).drop("species").rows()))
        found |= {kind: (share, False) for kind, share in local.items()}
    listed = [(lineage.species, kind, *rest) for kind, rest in sorted(found.items())]
    return pl.DataFrame(listed, library.shares.schema, orient="row")


def _measures(rows: pl.DataFrame, carapace: str | None) -> list[str]:
    """A carapace is too unlike the other lengths to be a mere share. The type with more studies leads."""
    if carapace is None:
        return ["total"]
    types = rows.filter(pl.any_horizontal(pl.col(*LENGTHS).is_not_null()))["taken_as"]
    return (
        [carapace, "total"] if (types == carapace).sum() > (types == "total").sum() else ["total", carapace]
    )


def _case(pool: Pool, lineage: Lineage, rows: pl.DataFrame, own: list[str]) -> Case:
    studies = observations(converted(rows, pool.measure), ["waters"])
    others = pool.species.filter(~pl.col("species").is_in(own))
    kin = {
        f"{rank} {name}": others.filter(pl.col(rank) == name)
        for rank, name in (("genus", lineage.genus), ("family", lineage.family))
        if name
    }
    has_record = studies["max_length_cm"].is_not_null().any()
    is_placed = not studies.is_empty() or any(species.height for species in kin.values())
    grounds = {}
    for name in STUDIED:
        related = [(taxon, int(species[name].sum())) for taxon, species in kin.items() if species[name].any()]
        if count := studies[name].count():
            grounds[name] = f"{count} {'study' if count == 1 else 'studies'} of {lineage.species}"
        elif related:
            grounds[name] = "{1} species of the {0}".format(*related[0])
        elif is_placed and (count := int(others[name].sum())) >= _FEWEST_STRANGERS:
            grounds[name] = f"{count:,} species of other families"
        elif name == "linf_cm" and has_record:
            grounds[name] = "the longest on record"
    return Case(pool, studies, grounds)


def _why_not(stock: str, library: Library, lineage: Lineage, is_listed: bool) -> str:
    if library.unnamed and not is_listed:
        return (
            f"{library.unnamed:,} rows of studies have a SpecCode and no name. Load the table species or "
            "taxa of the same database."
        )
    if is_listed:
        return (
            f"No study of {lineage.species} or of a relative gives growth, maturity or mortality in the "
            "wild. Load one, or its max_length_cm with its length_type."
        )
    return (
        f"No study names {stock} or a relative.{library.taxonomy.suggestion(stock)} Give its scientific "
        "name as a synonym in the table species, with its family, or load a study of it."
    )
