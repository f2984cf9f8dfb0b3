"""Writes the files that a poor office would have on the simulated fishery."""

from pathlib import Path

import numpy as np
import polars as pl

from ilish_services.demo._config import HEADER
from ilish_services.demo._fishery import Fishery, simulate_stocks
from ilish_services.simulation._catalogue import gears_table, groups_table, species_table
from ilish_services.simulation._files import write_table, write_tables
from ilish_services.simulation._gears import GEARS
from ilish_services.simulation._survey import hauls_table, strata_table
from ilish_services.simulation._truth import truth_table
from ilish_services.simulation.office._categories import categories, nested_groups, species_of_groups
from ilish_services.simulation.office._fleets import draw_fleets, fleet_table
from ilish_services.simulation.office._landings import survey_tables
from ilish_services.simulation.office._measurements import measured_tables
from ilish_services.simulation.office._statistics import statistics_tables, true_catch_table
from ilish_services.simulation.office._studies import life_history_tables

_SURVEY_YEARS = (2016, 2017, 2019, 2022, 2023, 2025)


def simulate_office(folder: Path, seed: int = 0, species: int | None = None) -> Fishery:
    """Write the populations of `simulate` as a poor office knows them, with no settings."""
    stocks = simulate_stocks(seed, species)
    named = [stock.species for stock in stocks]
    life_rng, catch_rng, fleet_rng, trip_rng, hauls_rng, lengths_rng = np.random.default_rng([seed, 2]).spawn(
        6
    )
    fleets = draw_fleets(stocks, fleet_rng)
    shapes = pl.Series(["domed" if gear.domed else "flat" for gear in GEARS])
    tables = {
        "species": species_table(named),
        "gears": gears_table().with_columns(shape=shapes),
        "groups": groups_table(nested_groups(named)),
        **life_history_tables(stocks, life_rng),
        **statistics_tables(stocks, catch_rng),
        "fleet": fleet_table(fleets),
        **survey_tables(fleets, categories(named), trip_rng),
        "strata": strata_table(),
        "hauls": hauls_table(stocks, hauls_rng, _SURVEY_YEARS, all_common=False),
        **measured_tables(stocks, lengths_rng),
    }
    return Fishery(
        files=write_tables(tables, folder),
        config=f"{HEADER}\n",
        truth=write_table(truth_table(stocks, species_of_groups(named)), folder / "truth.csv"),
        true_catch=write_table(true_catch_table(stocks), folder / "truth_catch.csv"),
    )
