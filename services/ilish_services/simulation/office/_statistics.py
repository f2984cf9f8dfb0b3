"""The published totals, Bombay duck's monthly series, and the true catches behind them."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ilish_services.simulation._catch import REPORTING_LOG_SD, catch_table
from ilish_services.simulation._gears import BAG_NET
from ilish_services.simulation._life import Floats
from ilish_services.simulation._scenario import YEARS
from ilish_services.simulation._stock import Stock
from ilish_services.simulation.office._categories import BOMBAY_DUCK, categories
from ilish_services.simulation.office._fleets import SAMPLED_YEARS, monthly_rows

_INDEX_LOG_SD = 0.2


def statistics_tables(stocks: Sequence[Stock], rng: np.random.Generator) -> dict[str, pl.DataFrame]:
    """Bombay duck's catch is annual until the sampling starts, and monthly from then on."""
    annual = catch_table(stocks, rng, landed_as=categories([stock.species for stock in stocks]))
    duck = next((stock for stock in stocks if stock.species.stock == BOMBAY_DUCK), None)
    if duck is None:
        return {"catch": annual}
    by_month = (pl.col("stock") == BOMBAY_DUCK) & (pl.col("year") >= SAMPLED_YEARS[0])
    return {
        "catch": pl.concat([annual.filter(~by_month), _monthly_catch(duck, rng)], how="diagonal"),
        "index": _monthly_index(duck, rng),
    }


def true_catch_table(stocks: Sequence[Stock]) -> pl.DataFrame:
    """No header here is that of a catch table, so loading the folder passes over it."""
    return pl.concat(
        pl.DataFrame({"stock": stock.species.stock, "year": YEARS, "gear": gear.name, "truth": catch_t})
        for stock in stocks
        for gear, catch_t in stock.catch_t.items()
    )


def _monthly_catch(stock: Stock, rng: np.random.Generator) -> pl.DataFrame:
    landed_t: dict[str | None, Floats] = {}
    for gear, catch_t in stock.monthly_catch_t.items():
        landed_t[gear.fleet] = landed_t.get(gear.fleet, 0.0) + catch_t[-SAMPLED_YEARS.size :]
    parts = []
    for fleet, true_t in landed_t.items():
        # One error for the year, as the annual totals have, and one for each month.
        errors = rng.lognormal(0, REPORTING_LOG_SD, (len(true_t), 1)) * rng.lognormal(
            0, REPORTING_LOG_SD, true_t.shape
        )
        parts.append(monthly_rows(catch_t=true_t * errors).with_columns(fleet=pl.lit(fleet)))
    return pl.concat(parts).select(pl.lit(stock.species.stock).alias("stock"), pl.all())


def _monthly_index(stock: Stock, rng: np.random.Generator) -> pl.DataFrame:
    true_t = stock.monthly_t[BAG_NET][-SAMPLED_YEARS.size :]
    values = true_t * rng.lognormal(0, _INDEX_LOG_SD, true_t.shape)
    return monthly_rows(value=values / values.mean()).select(
        pl.lit(stock.species.stock).alias("stock"),
        pl.lit("Bag net stations").alias("index"),
        pl.all(),
        cv=pl.lit(_INDEX_LOG_SD),
    )
