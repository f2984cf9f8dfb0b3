"""Each species' fork, standard and carapace length as a share of its total length."""

from collections.abc import Mapping

import polars as pl

from ilish.life_history._length_types import Converter

# A share outside these is an entry error. A carapace has no usual share: a crab's is nearly all of it.
_POSSIBLE = {"fork": (0.6, 1.0), "standard": (0.5, 1.0), "carapace": (0.05, 1.0)}
USUAL_SHARES = {"fork": 0.92, "standard": 0.83}
_FEWEST_SPECIES = 10  # to replace a usual share
_KEY = ["species", "length_type"]


def sizes(rows: pl.DataFrame) -> pl.DataFrame:
    """A large animal of each species in each type of length, at which a line becomes a share."""
    size_cm = pl.coalesce("linf_cm", "max_length_cm", "l50_cm").median()
    return rows.group_by(_KEY).agg(size_cm=size_cm).drop_nulls()


def published_shares(rows: pl.DataFrame, species: pl.DataFrame) -> pl.DataFrame:
    """`share` by species and `length_type`, from its own relations or else its relatives'."""
    own = _own(rows).join(species, on="species")
    found = species.join(pl.DataFrame({"length_type": list(_POSSIBLE)}), how="cross")
    for rank in ("species", "genus", "family"):
        median = own.group_by(rank, "length_type").agg(pl.median("share").alias(f"of_{rank}"))
        found = found.join(median, on=[rank, "length_type"], how="left")
    overall = own.group_by("length_type").agg(pl.median("share"), pl.len()).rows()
    usual = USUAL_SHARES | {
        kind: share for kind, share, count in overall if kind in USUAL_SHARES and count >= _FEWEST_SPECIES
    }
    share = pl.coalesce(
        "of_species", "of_genus", "of_family", pl.col("length_type").replace_strict(usual, default=None)
    )
    return found.select(*_KEY, share=share, is_guessed=pl.col("of_species").is_null()).drop_nulls("share")


def _own(rows: pl.DataFrame) -> pl.DataFrame:
    size = sizes(rows)
    lines = rows.drop_nulls(["to_b", "to_type", "length_type"]).select(*_KEY, "to_type", "to_a", "to_b")
    lines = lines.join(size, on=_KEY, how="left").join(
        size.rename({"length_type": "to_type", "size_cm": "to_cm"}), on=["species", "to_type"], how="left"
    )
    a_cm, b = pl.col("to_a").fill_null(0.0), pl.col("to_b")
    ratio = b + (a_cm / pl.coalesce("size_cm", (pl.col("to_cm") - a_cm) / b)).fill_null(0.0)
    shares = pl.concat(
        [
            lines.filter(length_type="total").select("species", length_type="to_type", share=ratio),
            lines.filter(to_type="total").select(*_KEY, share=1 / ratio),
        ]
    )
    is_possible = pl.any_horizontal(
        (pl.col("length_type") == kind) & pl.col("share").is_between(*limits)
        for kind, limits in _POSSIBLE.items()
    )
    return shares.filter(is_possible).group_by(_KEY).agg(pl.median("share"))


def local_shares(converter: Converter, size_cm: Mapping[str, float]) -> dict[str, float]:
    """From the stock's own relations to total length. `size_cm` is by type of length."""
    found = {}
    for kind in _POSSIBLE:
        if line := converter.line(kind):
            a_cm, b = line
            own_cm = size_cm.get(kind) or ((size_cm["total"] - a_cm) / b if "total" in size_cm else None)
            if own_cm is None or (own_cm > 0 and a_cm + b * own_cm > 0):
                found[kind] = 1 / (b + a_cm / own_cm) if own_cm else 1 / b
    return found
