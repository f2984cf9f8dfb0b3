"""A seed's stocks, their tables and their truth."""

import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from ilish import IlishError, Row
from ilish_services.simulation._files import write_table
from ilish_services.simulation.hard._design import FAULTS, case_of, draw_design
from ilish_services.simulation.hard._records import catch_table, index_table
from ilish_services.simulation.hard._samples import lengths_table
from ilish_services.simulation.hard._stock import LAST_YEAR, HardStock, draw_stock
from ilish_services.simulation.hard._studies import life_history_table

_DEVELOPED = 0.8  # a record starts in a developed fishery if less than this share of spawners is left
_LIVES = {"short": 0.8, "medium": 0.25, "long": 0.0}  # by least M


def hard_stock(seed: int, number: int, cases: Sequence[str] = ()) -> HardStock:
    """The true stock of this number, counted from 0. It depends on no other, nor on how many there are."""
    case, turn = case_of(number, cases)
    rng = _stream(seed, case, number, "truth")
    return draw_stock(f"Simulated {seed}-{number + 1:04}", draw_design(case, turn, rng), rng)


def write_hard(folder: Path, stocks: int, seed: int, cases: Sequence[str] = ()) -> Path:
    """Write ordinary tables and truth.csv, whose path is returned."""
    if stocks < 1 or seed < 0:
        raise IlishError("A study needs at least one stock, and a seed of 0 or more.")
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise IlishError(
            f"{folder} is not empty, and simulated files must not replace real ones. Name a new folder."
        )
    tables, truth = defaultdict(list), []
    for number in range(stocks):
        stock = hard_stock(seed, number, cases)
        observed = observe(stock, _stream(seed, stock.design.case, number, "data"))
        truth.append(_truth_row(stock, observed))
        for name, rows in observed.items():
            tables[name].append(rows)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, parts in tables.items():
            write_table(pl.concat(parts), folder / f"{name}.csv")
        return write_table(pl.DataFrame(truth, infer_schema_length=None), folder / "truth.csv")
    except OSError as error:
        raise IlishError(f"{folder} cannot be written: {error}. Name another folder.") from None


def observe(stock: HardStock, rng: np.random.Generator) -> dict[str, pl.DataFrame]:
    life_rng, catch_rng, index_rng, lengths_rng = rng.spawn(4)
    tables = {"life_history": life_history_table(stock, life_rng)}
    if stock.design.has("catch"):
        tables["catch"] = catch_table(stock, catch_rng)
    if stock.design.has("index"):
        tables["index"] = index_table(stock, tables["catch"]["year"].n_unique(), index_rng)
    if stock.design.has("lengths"):
        tables["lengths"] = lengths_table(stock, lengths_rng)
    return tables


def _stream(seed: int, case: str, number: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng([seed, number, zlib.crc32(f"{case} {purpose}".encode())])


def _truth_row(stock: HardStock, observed: Mapping[str, pl.DataFrame]) -> Row:
    """No column has a name from a table, so a load of the folder passes over the truth."""
    design, world = stock.design, stock.world
    catch_years = observed["catch"]["year"].n_unique() if "catch" in observed else 0
    developed = catch_years < stock.fished_years and stock.past.depletion[-catch_years] < _DEVELOPED
    return {
        "stock": stock.name,
        "case": design.case,
        "faults": "+".join(fault for fault in FAULTS if fault in design.faults) or "none",
        "data": design.data,
        "history": stock.history,
        "life": next(name for name, least in _LIVES.items() if world.cohort.life.m >= least),
        "fleets": len(world.fleets),
        "catch_years": catch_years,
        "catch_start": ("developed" if developed else "early") if catch_years else None,
        "length_years": observed["lengths"]["date"].dt.year().n_unique() if "lengths" in observed else 0,
        "last_year": LAST_YEAR,
        "spr": stock.spr,
        "b_bmsy": stock.b_bmsy,
        "depletion": stock.past.depletion[-1],
        "f_fmsy": 1 / world.effort_msy,
        "msy_t": world.steady(world.effort_msy).catch_t,
        **{fault: fault in design.faults for fault in FAULTS},
    }
