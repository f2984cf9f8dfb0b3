"""Catch rates that someone has already standardised."""

import numpy as np
import polars as pl

from ilish_services.simulation._scenario import YEARS
from ilish_services.simulation._stock import Stock

_YEARS = 20
_LOG_SD = 0.15


def index_table(stock: Stock, rng: np.random.Generator, power: float) -> pl.DataFrame:
    """A `power` under 1 is hyperstability: catch rates fall more slowly than the stock."""
    values = stock.biomass_t[-_YEARS:] ** power * rng.lognormal(0, _LOG_SD, _YEARS)
    return pl.DataFrame(
        {
            "stock": stock.species.stock,
            "index": "CPUE",
            "year": YEARS[-_YEARS:],
            "value": values / values.mean(),
            "cv": _LOG_SD,
        }
    )
