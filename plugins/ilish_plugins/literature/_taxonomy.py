"""Gives each study its species, and each species its relatives."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from ilish import closest

RANKS = ("order", "family", "genus", "species")
_CODE = ["database", "spec_code"]


class Lineage(NamedTuple):
    """Only animals of one `realm` are compared: the fishes, or one class of SeaLifeBase."""

    species: str
    genus: str
    family: str | None
    order: str | None
    realm: str | None
    class_name: str | None = None


def spelt(name: pl.Expr) -> pl.Expr:
    """A scientific name with one capital, and without a subgenus or other words in brackets."""
    plain = name.str.replace_all(r"\([^)]*\)|_", " ").str.replace_all(r"\s+", " ").str.strip_chars()
    return plain.str.head(1).str.to_uppercase() + plain.str.slice(1).str.to_lowercase()


def _first(*names: str) -> list[pl.Expr]:
    """Whatever the order of the rows."""
    return [pl.col(name).min() for name in names]


@dataclass(frozen=True)
class Taxonomy:
    """`species` has the columns of a `Lineage`. `accepted` gives the `species` of every known `name`."""

    species: pl.DataFrame
    accepted: pl.DataFrame
    by_code: pl.DataFrame

    def named(self, rows: pl.DataFrame, name: str) -> pl.DataFrame:
        """The rows with their `species`: by the code where that is known, and else by the column `name`."""
        rows = rows.with_columns(name=spelt(pl.col(name)))
        for names, key in ((self.by_code, _CODE), (self.accepted, ["name"])):
            rows = rows.join(names, on=key, how="left", maintain_order="left")
        return rows.with_columns(species=pl.coalesce("coded", "species")).drop("coded", "name")

    def find(self, stock: str, synonyms: str | None, family: str | None) -> tuple[Lineage, list[str]]:
        """The stock's lineage, and the listed species that its names stand for."""
        given = [stock, *re.split("[;,|/]", synonyms or "")]
        *names, family = (
            pl.Series([*given, family], dtype=pl.String).to_frame("n").select(spelt(pl.col("n")))["n"]
        )
        names = [name for name in names if name]
        known = dict(self.accepted.filter(pl.col("name").is_in(names)).rows())
        own = list(dict.fromkeys(known[name] for name in names if name in known))
        # One word is more likely a common name than a genus: the hilsa is no Hilsa.
        genera = [name.split()[0] for name in names if " " in name]
        unlisted = Lineage(stock, next(iter(genera), ""), family, None, None)
        for rank, wanted in (("species", own), ("genus", genera), ("family", [family])):
            if found := self._first(rank, wanted):
                break
        else:
            return unlisted, own
        if rank != "species":
            found = found._replace(
                species=unlisted.species, genus=found.genus if rank == "genus" else unlisted.genus
            )
        if found.family is None and family:
            kin = self._first("family", [family])
            found = found._replace(family=family)
            if kin:
                found = found._replace(order=kin.order, class_name=kin.class_name)
        return found, own

    def suggestion(self, name: str) -> str:
        """A question about a listed name that differs from this one by a slip, or nothing."""
        alike = self.accepted["name"].filter(self.accepted["name"].str.starts_with(name[:3])).sort()
        near = None if name in alike else closest(name, alike.to_list(), cutoff=0.9)
        return f" Is it {near}?" if near else ""

    def _first(self, rank: str, wanted: Sequence[str | None]) -> Lineage | None:
        for name in filter(None, wanted):
            if (rows := self.species.filter(pl.col(rank) == name)).height:
                return Lineage(*rows.row(0))
        return None


def classify(studies: pl.DataFrame, taxa: pl.DataFrame) -> Taxonomy:
    taxa = taxa.with_columns(name=spelt(pl.col("listed_name")))
    listed = taxa.filter(pl.col("listed_in").is_in(["species", "taxa"]))
    studied = (
        studies.select(*_CODE, "family", name=spelt(pl.col("studied_species"))).drop_nulls("name").unique()
    )
    coded = (rows.drop_nulls(_CODE).group_by(_CODE).agg(coded=pl.min("name")) for rows in (listed, studied))
    by_code = pl.concat(coded).unique(_CODE, keep="first", maintain_order=True)
    renamed = pl.concat([rows.select(*_CODE, "name") for rows in (taxa, studied)]).join(by_code, on=_CODE)
    synonyms = renamed.group_by("name").agg(pl.min("coded"), meanings=pl.n_unique("coded")).filter(meanings=1)
    accepted = pl.concat(
        [
            listed.select("name", species="name"),
            synonyms.select("name", species="coded"),
            studied.select("name", species="name"),
        ]
    ).unique("name", keep="first", maintain_order=True)
    rows = pl.concat(
        [listed, studied.with_columns(typed=pl.col("family"), family=None)], how="diagonal_relaxed"
    )
    return Taxonomy(
        _lineages(rows.join(accepted, on="name"), taxa.filter(listed_in="families")), accepted, by_code
    )


def _lineages(rows: pl.DataFrame, families: pl.DataFrame) -> pl.DataFrame:
    """What a species' own rows leave open is taken from its genus, and then from its family."""
    higher = ("order_name", "class_name", "database")
    key = ["database", "family_code"]
    coded = families.group_by(key).agg(by_code=pl.min("name"))
    species = rows.group_by("species").agg(_first("family", "typed", "family_code", *higher))
    species = species.join(coded, on=key, how="left").with_columns(
        genus=pl.col("species").str.split(" ").list.first(),
        family=spelt(
            pl.coalesce("family", "by_code", pl.format("family {} of {}", "family_code", "database"))
        ),
    )
    # A database's family comes before a typed one, so that a genus is not split between two names for it.
    of_genus = (pl.col(name).fill_null(pl.col(name).min().over("genus")) for name in ("family", "database"))
    typed = spelt(pl.coalesce(pl.col("typed").min().over("genus")))
    species = species.with_columns(of_genus).with_columns(pl.col("family").fill_null(typed))
    above = pl.concat([families.select(*higher, family="name"), species.select(*higher, "family")])
    species = species.join(above.group_by("family").agg(_first(*higher)), on="family", how="left")
    order, of_class, database = (pl.coalesce(name, f"{name}_right") for name in higher)
    realm = pl.when(database == "SeaLifeBase").then(pl.coalesce(of_class, database)).otherwise(database)
    return species.select("species", "genus", "family", order=order, realm=realm, class_name=of_class).sort(
        "species"
    )
