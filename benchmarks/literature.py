"""Hides real studies from the method `literature`, and scores how well it predicts them.

Run it from the checkout: python benchmarks/literature.py FOLDER [--every N] [--out CSV] [--samples FOLDER]

FOLDER holds FishBase's popgrowth, maturity, popchar, popll, species and families. Three tests are run:
  species  every study of a species is hidden, and only its maximum length and its name are left
  study    one study is hidden, of each species that has others of the same trait
  small    as `species`, but only 40 other species are loaded
Species are hidden a tenth at a time, so the variances too are estimated without them. Each species is scored
on one of its studies, drawn at random, whose country is taken as home.
"""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from ilish import TABLES, Floats, IlishError, Registry, StockData
from ilish.biology import formulas
from ilish.life_history import resolve
from ilish_plugins.literature import Literature, LiteratureSettings
from ilish_plugins.literature._beliefs import TRAITS
from ilish_plugins.literature._inputs import gather
from ilish_plugins.literature._library import library_of
from ilish_plugins.literature._report import predicted
from ilish_services import Workspace

GROUPS = {"growth": ("linf_cm", "growth_k"), "maturity": ("l50_cm",)}
FOLDS, SMALL_LOADS, SMALL_SPECIES, SMALL_TARGETS = 10, 10, 40, 40
Z80, Z95 = 1.2816, 1.96


def load(folder: Path) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The studies, each row with its `species`, and the taxa that they need."""
    with tempfile.TemporaryDirectory() as home:
        workspace = Workspace(Path(home), registry=Registry([]))
        workspace.load(folder)
        studies, taxa = (
            pl.concat([TABLES[name].empty(), workspace.export(name)], how="diagonal").select(
                TABLES[name].names
            )
            for name in ("studies", "taxa")
        )
    studies = studies.filter(pl.col("lw_b").is_null(), pl.col("database") == "FishBase")
    is_sized = pl.any_horizontal(pl.col("linf_cm", "l50_cm").is_not_null())
    codes = studies.filter(is_sized)["spec_code"].implode()
    studies, taxa = (
        rows.filter(pl.col("spec_code").is_in(codes).fill_null(True)) for rows in (studies, taxa)
    )
    return library_of(studies, taxa).taxonomy.named(studies, "studied_species").drop_nulls("species"), taxa


def without(studies: pl.DataFrame, species: list[str]) -> pl.DataFrame:
    """Even the oldest ages go, since they often come from the growth studies."""
    is_hidden = pl.col("species").is_in(species)
    kept = studies.filter(~is_hidden | pl.col("max_length_cm").is_not_null() | pl.col("to_b").is_not_null())
    return kept.with_columns(max_age=pl.when(~is_hidden).then("max_age"))


def ageless(taxa: pl.DataFrame) -> pl.DataFrame:
    return taxa.with_columns(max_age=pl.lit(None, pl.Float64))


def scored(
    test: str, studies: pl.DataFrame, taxa: pl.DataFrame, targets: pl.DataFrame
) -> Iterator[dict[str, Any]]:
    tables = {"studies": studies.drop("species"), "taxa": ageless(taxa)}
    shown = library_of(*tables.values()).pool("FishBase", "total").observed
    lines = plain_lines(shown)
    for target in targets.iter_rows(named=True):
        settings = LiteratureSettings(home_waters=list(filter(None, [target["country"]])), nearby_waters=[])
        try:
            inputs = gather(StockData(target["species"], tables), settings)
        except IlishError:
            continue
        case = next(case for case in inputs.cases if case.pool.measure == "total")
        if not case.has_size:
            continue
        belief = predicted(inputs, case).belief
        guess = plain_guess(case.studies, lines)
        for name in GROUPS[target["group"]]:
            at = TRAITS.index(name)
            yield {key: target[key] for key in ("species", "country", "kind")} | {
                "test": test,
                "trait": name,
                "error": belief.mean[at] - target[name],
                "sd": belief.covariance[at, at] ** 0.5,
                "plain_error": guess[name] - target[name],
                "has_home_study": "home" in case.studies["waters"],
            }


def plain_lines(observed: pl.DataFrame) -> dict[str, Floats]:
    """Each trait's least-squares line on the maximum length, in logs, over the loaded species."""
    species = observed.group_by("species").agg(pl.col(*TRAITS).median())
    names = (name for names in GROUPS.values() for name in names)
    return {
        name: np.polyfit(*species.select("max_length_cm", name).drop_nulls().to_numpy().T, 1)
        for name in names
    }


def plain_guess(own: pl.DataFrame, lines: dict[str, Floats]) -> dict[str, float]:
    """The median of the species' studies, or else the line at its maximum length."""
    found = own.select(pl.col(*TRAITS).median()).row(0, named=True)
    return {
        name: found[name] or np.polyval(line, found["max_length_cm"] or np.nan)
        for name, line in lines.items()
    }


def beside_lengths(folder: Path, studies: pl.DataFrame, taxa: pl.DataFrame) -> pl.DataFrame:
    """Errors against the curves that fishbase_growth.py takes as true, with their species hidden."""
    lives = pl.read_csv(folder / "life_history.csv").drop_nulls(["linf_cm", "growth_k"])
    codes = pl.read_csv(folder / "samples.csv").select("stock", "length_type").rows()
    types = {stock: {"FL": "fork", "SL": "standard"}.get(code, "total") for stock, code in codes}
    method, errors = Literature(), []
    for part in (lives.gather_every(3, start) for start in range(3)):
        tables = {"studies": without(studies, part["stock"].to_list()).drop("species"), "taxa": ageless(taxa)}
        for row in part.iter_rows(named=True):
            with suppress(IlishError):
                upstream = {method.name: method.fit(StockData(row["stock"], tables), method.settings(), 0)}
                life = resolve(StockData(row["stock"], upstream=upstream), length_type=types[row["stock"]])
                linf_error = life.require("linf_cm", "phi_prime")["linf_cm"] / row["linf_cm"] - 1
                errors.append(
                    (linf_error, life["phi_prime"] - formulas.phi_prime(row["linf_cm"], row["growth_k"]))
                )
    linf, phi = pl.col("linf"), pl.col("phi").abs()
    return pl.DataFrame(errors, ["linf", "phi"], orient="row").select(
        species=pl.len(),
        phi_error=phi.median(),
        phi_within_0_2=(phi <= 0.2).mean(),
        linf_bias=linf.median(),
        linf_error=linf.abs().median(),
    )


def trials(studies: pl.DataFrame, taxa: pl.DataFrame, every: int) -> Iterator[dict[str, Any]]:
    observed = library_of(studies.drop("species"), taxa).pool("FishBase", "total").observed
    observed = observed.sample(fraction=1, shuffle=True, seed=0)
    targets = pl.concat(
        observed.drop_nulls(names)
        .with_columns(group=pl.lit(group), papers=pl.col("paper").n_unique().over("species"))
        .unique("species", keep="first", maintain_order=True)
        for group, names in GROUPS.items()
    )
    species = np.random.default_rng(0).permutation(targets["species"].unique().sort().to_list()).tolist()

    def of(names: list[str]) -> pl.DataFrame:
        return targets.filter(pl.col("species").is_in(names))

    for fold in range(0, FOLDS, every):
        yield from scored("species", without(studies, species[fold::FOLDS]), taxa, of(species[fold::FOLDS]))
    for group in GROUPS:
        own = targets.filter(pl.col("papers") > 1, group=group)
        shown = studies.join(own.select("species", source="paper"), on=["species", "source"], how="anti")
        yield from scored("study", shown, taxa, own.gather_every(every))
    size = SMALL_SPECIES + SMALL_TARGETS
    for start in range(0, SMALL_LOADS * size, every * size):
        loaded, hidden = species[start : start + size], species[start : start + SMALL_TARGETS]
        yield from scored(
            "small", without(studies.filter(pl.col("species").is_in(loaded)), hidden), taxa, of(hidden)
        )


def summary(rows: pl.DataFrame, *by: str) -> pl.DataFrame:
    error, plain = pl.col("error"), pl.col("plain_error").fill_nan(None)
    return (
        rows.group_by(*by, "trait")
        .agg(
            species=pl.len(),
            cover_80=(error.abs() < Z80 * pl.col("sd")).mean(),
            cover_95=(error.abs() < Z95 * pl.col("sd")).mean(),
            log_sd=pl.median("sd"),
            bias=error.median(),
            error=error.abs().median(),
            plain_error=plain.abs().median(),
            rmse=(error**2).mean().sqrt(),
            plain_rmse=(plain**2).mean().sqrt(),
        )
        .sort(*by, "trait")
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, help="score every Nth species")
    parser.add_argument("--out", type=Path, help="write a row for each prediction")
    parser.add_argument(
        "--samples", type=Path, help="also score the species of this fishbase_growth.py folder"
    )
    arguments = parser.parse_args()
    if arguments.every < 1 or not arguments.folder.is_dir():
        parser.error("name a folder of exports, and an --every of at least 1")
    studies, taxa = load(arguments.folder)
    if studies.is_empty():
        parser.error(f"{arguments.folder} must hold FishBase's popgrowth and species")
    rows = pl.DataFrame(list(trials(studies, taxa, arguments.every)), infer_schema_length=None)
    if arguments.out:
        rows.write_csv(arguments.out)
    bay = LiteratureSettings().home_waters + LiteratureSettings().nearby_waters
    parts = {
        "All hidden studies": rows,
        "Those that FishBase does not flag": rows.filter(pl.col("kind") != "doubtful"),
        "Those from the Bay of Bengal's countries": rows.filter(pl.col("country").is_in(bay)),
    }
    print("Errors are of the natural log. Bias is the median, and error the median absolute value.")
    with pl.Config(
        tbl_cols=-1, tbl_rows=-1, tbl_width_chars=200, float_precision=3, tbl_formatting="NOTHING"
    ):
        for title, part in parts.items():
            print(title, summary(part, "test"), sep="\n")
        if arguments.samples:
            print(
                "As fishbase_growth.py scores elefan",
                beside_lengths(arguments.samples, studies, taxa),
                sep="\n",
            )


if __name__ == "__main__":
    main()
