"""Annual landings, as the statistics office reports them."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from ilish_services.simulation._life import Floats
from ilish_services.simulation._scenario import YEARS
from ilish_services.simulation._stock import Stock

REPORTING_LOG_SD = 0.05


def catch_table(
    stocks: Sequence[Stock],
    rng: np.random.Generator,
    last_reported: float = 1.0,
    landed_as: Mapping[str, str] | None = None,
) -> pl.DataFrame:
    """The share of the catch that is reported moves evenly from all of it to `last_reported`.

    `landed_as` gives the name under which each species is counted.
    """
    reported = np.linspace(1.0, last_reported, YEARS.size)
    landed_t: dict[tuple[str, str | None], Floats] = {}
    for stock in stocks:
        for gear, catch_t in stock.catch_t.items():
            key = (landed_as[stock.species.stock] if landed_as else stock.species.landed_as, gear.fleet)
            landed_t[key] = landed_t.get(key, 0.0) + catch_t
    return pl.concat(
        pl.DataFrame(
            {
                "stock": name,
                "year": YEARS,
                "catch_t": reported * catch_t * rng.lognormal(0, REPORTING_LOG_SD, YEARS.size),
                "fleet": fleet,
            }
        )
        for (name, fleet), catch_t in landed_t.items()
    )
