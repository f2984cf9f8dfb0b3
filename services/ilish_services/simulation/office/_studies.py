"""Life histories: a few local studies, and for most species only studies of other populations."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from ilish_services.simulation._catalogue import life_history_table
from ilish_services.simulation._life import Floats
from ilish_services.simulation._species import HILSA
from ilish_services.simulation._stock import Stock
from ilish_services.simulation.office._categories import BOMBAY_DUCK, species_of_groups

_STUDIED_LOCALLY = (HILSA, BOMBAY_DUCK, "Penaeus monodon", "Lepturacanthus savala")
_NEARBY = ("India", "Myanmar", "Sri Lanka", "Thailand")
_FAR = ("Australia", "Indonesia", "Iran", "Kuwait", "Mozambique", "Philippines")
_UNSTUDIED = 0.25
_MORE_STUDIES = 2.0  # the mean number beyond a species' first
# Of the variance between studies, the shares that are due to the region, and to the population within it.
# The rest is the study's own error.
_REGION, _POPULATION = 0.375, 0.375
_REPORTED = {"linf_cm": 1.0, "growth_k": 1.0, "m": 0.4, "l50_cm": 0.4}  # how often a study gives each
_WEIGHED = 0.5

_Row = dict[str, str | float | None]


def life_history_tables(stocks: Sequence[Stock], rng: np.random.Generator) -> dict[str, pl.DataFrame]:
    local_rng, *own_rngs = rng.spawn(1 + len(stocks))
    local = life_history_table([one for one in stocks if one.species.stock in _STUDIED_LOCALLY], local_rng)
    # The same guess for every group, whatever is true of it.
    guessed = pl.DataFrame(
        [(name, "Medium", "assumed") for name in species_of_groups([one.species for one in stocks])],
        schema=dict.fromkeys(("stock", "resilience", "source"), pl.String),
        orient="row",
    )
    studies = [row for stock, own in zip(stocks, own_rngs, strict=True) for row in _studies(stock, own)]
    return {
        "life_history": pl.concat([local.drop("resilience"), guessed], how="diagonal"),
        "studies": pl.DataFrame(studies, infer_schema_length=None),
    }


def _scatter(rng: np.random.Generator) -> Floats:
    """Log errors of Linf, K, M and L50, with sds of 0.17, 0.4, 0.45 and 0.18. Large fish grow slowly."""
    linf = rng.normal(0, 0.17)
    growth_k = -1.4 * linf + rng.normal(0, 0.32)
    return np.array([linf, growth_k, 0.9 * growth_k + rng.normal(0, 0.27), 0.7 * linf + rng.normal(0, 0.135)])


def _studies(stock: Stock, rng: np.random.Generator) -> Iterator[_Row]:
    """The Bay's population is one more draw around its species' mean, so no number of studies finds it."""
    life = stock.cohort.life
    region = _REGION**0.5 * _scatter(rng)
    here = region + _POPULATION**0.5 * _scatter(rng)
    usual = np.array([life.linf_cm, life.growth_k, life.m, life.l50_cm]) / np.exp(here)
    named: _Row = {
        "studied_species": stock.species.stock,
        "family": stock.species.family,
        "length_type": "total",
    }
    yield named | {"source": "Simulated checklist", "max_length_cm": 1.05 * usual[0] * rng.lognormal(0, 0.12)}
    # The commercial species, which are the logged ones, have all been studied somewhere.
    if not stock.scenario.logged and rng.random() < _UNSTUDIED:
        return
    for number in range(1 + rng.poisson(_MORE_STUDIES)):
        country = str(rng.choice(_NEARBY + _FAR))
        errors = region + (1 - _REGION) ** 0.5 * _scatter(rng) if country in _NEARBY else _scatter(rng)
        row = named | {"source": f"Simulated study {number + 1}", "country": country}
        for (name, chance), value in zip(_REPORTED.items(), usual * np.exp(errors), strict=True):
            row[name] = float(value) if rng.random() < chance else None
        if rng.random() < _WEIGHED:
            lw_b = life.lw_b + rng.normal(0, 0.1)
            row |= {
                "lw_a": life.lw_a * life.l50_cm ** (life.lw_b - lw_b) * rng.lognormal(0, 0.1),
                "lw_b": lw_b,
            }
        yield row
