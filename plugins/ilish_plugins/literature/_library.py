"""All the loaded studies, sorted out once and shared by every stock that a process fits."""

from dataclasses import dataclass, field

import polars as pl

from ilish_plugins.literature._model import Model, fit_model
from ilish_plugins.literature._observations import STUDIED, converted, observations
from ilish_plugins.literature._ratios import published_shares
from ilish_plugins.literature._taxonomy import Taxonomy, classify
from ilish_plugins.literature._waters import countries

_VALUES = (*STUDIED, "max_length_cm", "max_age", "lw_a", "lw_b", "to_b")


@dataclass(frozen=True)
class Pool:
    """The species of one realm, in one type of length. `species` says which traits each has studies of."""

    observed: pl.DataFrame
    species: pl.DataFrame
    measure: str
    _fitted: list[Model] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.measure if self.measure.endswith("width") else f"{self.measure} length"

    @property
    def model(self) -> Model:
        if not self._fitted:
            self._fitted.append(fit_model(self.observed, self.measure))
        return self._fitted[0]


@dataclass(frozen=True)
class Library:
    """`rows` are the studies and the species' records. `unnamed` counts those whose code has no name."""

    taxonomy: Taxonomy
    rows: pl.DataFrame
    shares: pl.DataFrame
    unnamed: int
    carapaces: dict[str, str]  # how each family or lone genus that has one is mostly measured
    _pools: dict[tuple[str | None, str], Pool] = field(default_factory=dict)

    def pool(self, realm: str | None, measure: str) -> Pool:
        """Typed studies of species that no database lists join every realm."""
        if (realm, measure) not in self._pools:
            rows = self.rows.filter(pl.col("realm").is_null() | pl.col("realm").eq_missing(realm))
            rows = rows.filter(pl.any_horizontal(pl.col(*STUDIED).is_not_null()).any().over("species"))
            observed = observations(converted(rows, measure)).join(
                self.taxonomy.species, on="species", maintain_order="left"
            )
            has = pl.col(*STUDIED).is_not_null().any()
            species = observed.group_by("species", "genus", "family", maintain_order=True).agg(has)
            self._pools[realm, measure] = Pool(observed, species, measure)
        return self._pools[realm, measure]


_LAST: dict[tuple[int, ...], Library] = {}


def library_of(studies: pl.DataFrame, taxa: pl.DataFrame) -> Library:
    """The last one is remembered by its content, so a fit stays a pure function of its tables."""
    key = tuple(int(rows.hash_rows().sum()) for rows in (studies, taxa))
    if key not in _LAST:
        library = _sorted_out(studies, taxa)
        _LAST.clear()
        _LAST[key] = library
    return _LAST[key]


def _sorted_out(studies: pl.DataFrame, taxa: pl.DataFrame) -> Library:
    taxonomy = classify(studies, taxa)
    rows = taxonomy.named(studies, "studied_species").with_columns(country=countries(studies["country"]))
    records = taxonomy.named(taxa.drop_nulls("listed_name").filter(listed_in="species"), "listed_name")
    records = records.select("species", "max_length_cm", "length_type", "max_age", "simulated")
    unnamed = rows["species"].null_count()
    rows = pl.concat([_each_once(rows.drop_nulls("species").drop("family")), records], how="diagonal")
    rows = rows.filter(pl.any_horizontal(pl.col(*_VALUES).is_not_null()))
    rows = rows.join(
        taxonomy.species.select("species", "genus", "family", "realm"), on="species", maintain_order="left"
    )
    shares = published_shares(rows, taxonomy.species.join(rows, on="species", how="semi"))
    shelled = rows.filter(pl.col("length_type").str.starts_with("carapace"), pl.col("to_b").is_null())
    carapaces = shelled.group_by(pl.coalesce("family", "genus")).agg(pl.col("length_type").mode().min())
    return Library(taxonomy, with_shares(_typed(rows), shares), shares, unnamed, dict(carapaces.rows()))


def _each_once(rows: pl.DataFrame) -> pl.DataFrame:
    """A curve that was typed in and is in an export too counts once."""
    curve = pl.struct("species", pl.col("linf_cm", "growth_k").round_sig_figs(3))
    is_typed, has_curve = pl.col("spec_code").is_null(), pl.col("linf_cm", "growth_k").is_not_null()
    is_copy = is_typed & pl.all_horizontal(has_curve) & (~is_typed).any().over(curve)
    return rows.filter(~is_copy).sort("species", "study")


def _typed(rows: pl.DataFrame) -> pl.DataFrame:
    """A length of no stated type is taken as the type that most of its species' lengths have."""
    sized = rows.filter(pl.any_horizontal(pl.col("linf_cm", "l50_cm", "max_length_cm").is_not_null()))
    counts = sized.drop_nulls("length_type").group_by("species", usual="length_type").len()
    usual = counts.sort("len", "usual").unique("species", keep="last").drop("len")
    rows = rows.join(usual, on="species", how="left", maintain_order="left")
    return rows.with_columns(taken_as=pl.coalesce("length_type", "usual", pl.lit("total"))).drop("usual")


def with_shares(rows: pl.DataFrame, shares: pl.DataFrame) -> pl.DataFrame:
    """The rows with the shares that `converted` takes."""
    carapace = shares.filter(length_type="carapace").select("species", carapace_share="share")
    rows = rows.drop("share", "is_guessed", "carapace_share", strict=False)
    rows = rows.join(
        shares.rename({"length_type": "taken_as"}),
        on=["species", "taken_as"],
        how="left",
        maintain_order="left",
    )
    return rows.join(carapace, on="species", how="left", maintain_order="left")
