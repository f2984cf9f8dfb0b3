"""Nameless stocks, spread over the true statuses, for testing the methods under one case."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from ilish_services.simulation._cases import Case
from ilish_services.simulation._catalogue import life_history_table
from ilish_services.simulation._catch import catch_table
from ilish_services.simulation._files import write_table
from ilish_services.simulation._index import index_table
from ilish_services.simulation._lengths import lengths_table
from ilish_services.simulation._life import Life, draw_life
from ilish_services.simulation._scenario import EASED, RISING, Scenario
from ilish_services.simulation._species import Species, read_species
from ilish_services.simulation._stock import Stock, fish_stock
from ilish_services.simulation._truth import Truth, indicators

_SPR_BANDS = ((0.10, 0.20), (0.20, 0.40), (0.40, 0.75))  # stocks take these in turn
_SETTLED = {1986: 0.1, 2010: 1.0, 2025: 1.0}
_LEAST_EASED_SPR = 0.3  # a stock more depleted even now would not have outlived the peak
_CATCH_T = 5000
_FISH_MEASURED = 2000
# Sharks would collapse at the lowest SPRs, and the eels have no catch of their own.
_LEFT_OUT = ("shark", "eel")


def simulate_case(folder: Path, case: Case, stocks: int, seed: int) -> tuple[list[Path], dict[str, Truth]]:
    """Write the files to load, and return them with each stock's truth.

    Each stock and each of its tables has its own random stream, which the cases share. So a table that a
    case does not touch has the baseline's bytes, and a stock does not depend on how many there are.
    """
    species = [one for one in read_species() if one.life_style not in _LEFT_OUT]
    observed, truths = [], {}
    for number in range(stocks):
        stock_rng, data_rng = np.random.default_rng([seed, 2, number]).spawn(2)
        stock = _stock(number, species, case, stock_rng)
        observed.append(_observe(stock, case, data_rng))
        truths[stock.species.stock] = indicators(stock)
    folder.mkdir(parents=True, exist_ok=True)
    tables = {name: pl.concat(own[name] for own in observed) for name in observed[0]}
    return [write_table(rows, folder / f"{name}.csv") for name, rows in tables.items()], truths


def _stock(number: int, species: list[Species], case: Case, rng: np.random.Generator) -> Stock:
    life_rng, history_rng = rng.spawn(2)
    spr = rng.uniform(*_SPR_BANDS[number % len(_SPR_BANDS)])
    histories = [RISING, _SETTLED, *([EASED] if spr > _LEAST_EASED_SPR else [])]
    history = histories[rng.integers(len(histories))]
    scenario = Scenario(
        _CATCH_T, spr, case.f_shares, history, _FISH_MEASURED, recruit_log_sd=case.recruit_log_sd
    )
    like, life = _life_within(case.m_range, species, life_rng)
    return fish_stock(replace(like, stock=f"Simulated {number + 1:04}"), life, scenario, history_rng)


def _life_within(
    m_range: tuple[float, float], species: list[Species], rng: np.random.Generator
) -> tuple[Species, Life]:
    while True:
        like = species[rng.integers(len(species))]
        life = draw_life(like, rng)
        if m_range[0] <= life.m <= m_range[1]:
            return like, life


def _observe(stock: Stock, case: Case, rng: np.random.Generator) -> dict[str, pl.DataFrame]:
    life_rng, catch_rng, index_rng, lengths_rng = rng.spawn(4)
    return {
        "life_history": life_history_table([stock], life_rng, case.linf_bias, case.m_bias),
        "catch": catch_table([stock], catch_rng, case.last_reported),
        "index": index_table(stock, index_rng, case.index_power),
        "lengths": lengths_table([stock], lengths_rng),
    }
