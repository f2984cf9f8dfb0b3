"""Simulates the fishery and writes its files."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ilish_services.demo._config import config_text
from ilish_services.simulation._catalogue import gears_table, groups_table, life_history_table, species_table
from ilish_services.simulation._catch import catch_table
from ilish_services.simulation._files import write_table, write_tables
from ilish_services.simulation._lengths import lengths_table
from ilish_services.simulation._logbook import logbook_table
from ilish_services.simulation._species import groups, read_species
from ilish_services.simulation._stock import Stock, simulate_stock
from ilish_services.simulation._survey import hauls_table, strata_table
from ilish_services.simulation._truth import truth_table


@dataclass(frozen=True)
class Fishery:
    """The CSV files to load and the text for ilish.toml. The true status and catches are not for loading."""

    files: list[Path]
    config: str
    truth: Path
    true_catch: Path | None = None


def simulate(folder: Path, seed: int = 0, species: int | None = None) -> Fishery:
    """Write a well-recorded fishery into `folder`. `species` keeps that many, from the top of the list."""
    stocks = simulate_stocks(seed, species)
    named = [stock.species for stock in stocks]
    members = groups(named)
    logged = [stock for stock in stocks if stock.scenario.logged]
    life_rng, catch_rng, logbook_rng, hauls_rng, lengths_rng = np.random.default_rng([seed, 1]).spawn(5)
    tables = {
        "species": species_table(named),
        "gears": gears_table(),
        "groups": groups_table(members),
        "life_history": life_history_table(stocks, life_rng),
        "catch": catch_table(stocks, catch_rng),
        "logbook": logbook_table(logged, logbook_rng),
        "strata": strata_table(),
        "hauls": hauls_table(logged, hauls_rng),
        "lengths": lengths_table(stocks, lengths_rng),
    }
    return Fishery(
        files=write_tables(tables, folder),
        config=config_text(stocks),
        truth=write_table(truth_table(stocks, members), folder / "truth.csv"),
    )


def simulate_stocks(seed: int, species: int | None) -> list[Stock]:
    """Each species has its own random stream, so its history does not depend on how many are kept."""
    if species is not None and species < 1:
        raise ValueError(f"species must be 1 or more, not {species}")
    named = read_species()[:species]
    streams = np.random.default_rng([seed, 0]).spawn(len(named))
    return [simulate_stock(one, rng) for one, rng in zip(named, streams, strict=True)]
