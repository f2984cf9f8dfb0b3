"""How often apportion's intervals hold each species' true catch, with 70% of trips unsorted.

python benchmarks/apportion_coverage.py [--groups N] [--seed FIRST] [--logbook CSV]

Without --logbook the groups are simulated. A real logbook that names every species is taken as one group's
whole catch, and the species of 70% of its site-days are hidden.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import polars as pl

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from ilish_plugins.apportion import Apportion, ApportionSettings
from mixed_catches import GROUP, Mixed, mixed_catches, table


def hidden(logbook, seed):
    rows = logbook.drop_nulls(["catch_kg", "species", "date"]).with_columns(year=pl.col("date").dt.year())
    visit = rows.select(pl.concat_str("date", "area").rank("dense")).to_series().to_numpy()
    is_hidden = pl.Series(np.random.default_rng(seed).random(visit.max() + 1)[visit] < 0.7)
    tonnes, years = pl.col("catch_kg").sum() / 1000, np.unique(rows["year"])
    true_t = {
        name: np.array([own.filter(year=year).select(tonnes).item() for year in years])
        for (name,), own in rows.partition_by("species", as_dict=True).items()
    }
    totals = rows.group_by("year", fleet="gear").agg(catch_t=tonnes).with_columns(stock=pl.lit(GROUP))
    every = totals.select("stock", "year").unique().join(totals.select("fleet").unique(), how="cross")
    named = pl.when(is_hidden).then(pl.lit(GROUP)).otherwise("species")
    tables = {
        "logbook": table("logbook", rows.drop("year").with_columns(species=named)),
        "catch": table("catch", every.join(totals, ["stock", "year", "fleet"], how="left").fill_null(0)),
        "groups": table("groups", [{"stock": GROUP, "member": name} for name in true_t]),
    }
    return Mixed(tables, years, true_t)


def scores(mixed, seed):
    """A row for each species and year with a catch. The plain guess is equal shares."""
    result = Apportion().fit(mixed.data, ApportionSettings(), seed)
    about, draws_t = result.model["apportioned"], result.draws["members_t"]
    whole_t = sum(mixed.true_t.values())
    kept = [place for place, name in enumerate(about["members"]) if name in mixed.true_t]
    true_t = np.array([mixed.true_t[about["members"][place]] for place in kept])
    ends = np.quantile(draws_t[:, kept], [0.025, 0.1, 0.5, 0.9, 0.975], axis=0)
    caught = true_t > 0
    columns = {
        "years": np.where(np.isin(mixed.years, about["sorted_years"]), "sorted", "not sorted"),
        "in 80%": (ends[1] <= true_t) & (true_t <= ends[3]),
        "in 95%": (ends[0] <= true_t) & (true_t <= ends[4]),
        "|ln error|": np.abs(np.log(ends[2] / np.where(caught, true_t, 1))),
        "of a guess": np.abs(np.log(whole_t / len(kept) / np.where(caught, true_t, 1))),
        "gap in sum": np.abs(draws_t.sum(axis=1) / whole_t - 1).max(),
    }
    return pl.DataFrame({name: np.broadcast_to(own, true_t.shape)[caught] for name, own in columns.items()})


def report(title, frames):
    means = pl.exclude("gap in sum").mean().round(2)
    print(title, pl.concat(frames).group_by("years").agg(means, pl.max("gap in sum"), pl.len()).sort("years"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--groups", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--logbook", type=Path)
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.groups)
    if options.logbook:
        real = pl.read_csv(options.logbook, try_parse_dates=True, schema_overrides={"trip": pl.String})
        report(options.logbook, [scores(hidden(real, seed), seed) for seed in seeds])
    for species, visits in () if options.logbook else ((2, 24), (5, 8), (5, 24), (20, 24)):
        title = f"Simulated: {species} species, {visits} site-days a gear and year, 10 of 30 years sorted"
        report(title, [scores(mixed_catches(seed, species, 30, 10, visits), seed) for seed in seeds])
