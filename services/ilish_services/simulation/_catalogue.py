"""The tables that describe species, groups and gears."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from ilish_services.simulation._gears import GEARS
from ilish_services.simulation._species import Species
from ilish_services.simulation._stock import Stock

_LEAST_M = {"High": 1.0, "Medium": 0.3, "Low": 0.15, "Very low": 0.0}


def species_table(species: Sequence[Species]) -> pl.DataFrame:
    columns = ("stock", "english_name", "family", "local_name")
    return pl.DataFrame({name: [getattr(one, name) for one in species] for name in columns})


def groups_table(groups: Mapping[str, Sequence[str]]) -> pl.DataFrame:
    rows = [(name, member) for name, members in groups.items() for member in members]
    return pl.DataFrame(rows, schema={"stock": pl.String, "member": pl.String}, orient="row")


def gears_table() -> pl.DataFrame:
    return pl.DataFrame([{"gear": gear.name, "survey": gear.fleet is None} for gear in GEARS])


def life_history_table(
    stocks: Sequence[Stock], rng: np.random.Generator, linf_bias: float = 1.0, m_bias: float = 1.0
) -> pl.DataFrame:
    """The true values as a study would report them: with error, and times each bias."""
    rows = [_studied(stock, rng, linf_bias, m_bias) for stock in stocks]
    table = pl.DataFrame(rows, infer_schema_length=None)
    # Stocks landed under one name need parameters under that name, for methods that read only catch.
    for name in sorted({stock.species.landed_as for stock in stocks}.difference(table["stock"])):
        members = table.filter(pl.Series([stock.species.landed_as == name for stock in stocks]))
        means = members.select("m", "max_age", "age_maturity").mean()
        row = means.with_columns(stock=pl.lit(name), resilience=pl.lit(resilience_of(means["m"].item())))
        table = pl.concat([table, row], how="diagonal")
    return table.with_columns(source=pl.lit("simulated"), length_type=pl.lit("total"))


def _studied(
    stock: Stock, rng: np.random.Generator, linf_bias: float, m_bias: float
) -> dict[str, str | float | None]:
    life = stock.cohort.life
    linf_cm = linf_bias * life.linf_cm * rng.lognormal(0, 0.03)
    maturity_error = rng.lognormal(0, 0.03)
    m = m_bias * life.m * rng.lognormal(0, 0.07)
    return {
        "stock": stock.species.stock,
        "linf_cm": linf_cm if stock.scenario.linf_known else None,
        "growth_k": life.growth_k * rng.lognormal(0, 0.05),
        "m": m,
        "l50_cm": life.l50_cm * maturity_error,
        "l95_cm": life.l95_cm * maturity_error,
        "lw_a": life.lw_a * rng.lognormal(0, 0.03),
        "lw_b": life.lw_b,
        "max_age": life.max_age / m_bias * rng.lognormal(0, 0.1),
        "age_maturity": life.age_maturity * maturity_error,
        "resilience": resilience_of(m),
    }


def resilience_of(m: float) -> str:
    return next(name for name, least in _LEAST_M.items() if m >= least)
