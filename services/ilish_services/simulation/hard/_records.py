"""The catch statistics and indices that the assessor is given."""

import numpy as np
import polars as pl

from ilish_services.simulation._life import Floats
from ilish_services.simulation.hard._stock import LAST_YEAR, HardStock

_LATE_START_CHANCE = 0.4
_FEWEST_CATCH_YEARS = 12
_LAYOUT_CHANCES = (0.45, 0.15, 0.4)  # by gear, by fleets whose names match no gear's, or as one total


def catch_table(stock: HardStock, rng: np.random.Generator) -> pl.DataFrame:
    years = stock.fished_years
    if rng.random() < _LATE_START_CHANCE:
        years = int(rng.integers(_FEWEST_CATCH_YEARS, int(0.7 * years)))
    catch_t = stock.past.catch_t[-years:]
    catch_t = catch_t * rng.lognormal(0, rng.uniform(0.03, 0.15), catch_t.shape)
    if "misreported" in stock.design.faults:
        reported = np.linspace(rng.uniform(0.5, 0.8), 1, years)  # statistics more often improve than decay
        catch_t *= (reported if rng.random() < 0.65 else reported[::-1])[:, None]
    gears = [fleet.gear.name for fleet in stock.world.fleets]
    layouts: list[dict[str | None, Floats]] = [
        dict(zip(gears, catch_t.T, strict=True)),
        {f"Sector {number + 1}": own for number, own in enumerate(rng.permutation(catch_t.T))},
        {None: catch_t.sum(axis=1)},
    ]
    return pl.concat(
        pl.DataFrame({"stock": stock.name, "year": _last(years), "catch_t": own}).with_columns(
            fleet=pl.lit(name, pl.String)
        )
        for name, own in layouts[rng.choice(len(layouts), p=_LAYOUT_CHANCES)].items()
    )


def index_table(stock: HardStock, most_years: int, rng: np.random.Generator) -> pl.DataFrame:
    """The main fleet's CPUE, a survey, or both. A fault of catch rates needs a CPUE to show in."""
    faults = stock.design.faults
    has_cpue = rng.random() < 0.65 or bool(faults & {"hyperstable", "creep"})
    tables = []
    if has_cpue:
        rate = stock.past.available_t[:, 0] ** (rng.uniform(0.5, 0.8) if "hyperstable" in faults else 1)
        rate *= (1 + (rng.uniform(0.01, 0.03) if "creep" in faults else 0)) ** np.arange(rate.size)
        name = f"{stock.world.fleets[0].gear.name} CPUE"
        tables.append(_index(stock, name, rate[-most_years:], rng.uniform(0.1, 0.2), 0.0, rng))
    if not has_cpue or rng.random() < 0.35:
        biomass_t = stock.past.survey_t[-most_years:]
        tables.append(_index(stock, "Survey", biomass_t, rng.uniform(0.15, 0.3), 0.2, rng))
    return pl.concat(tables)


def _index(
    stock: HardStock, name: str, true: Floats, cv: float, gaps: float, rng: np.random.Generator
) -> pl.DataFrame:
    """The stated CV is of sampling alone. Catchability also varies from year to year."""
    years = min(int(rng.integers(10, 31)), true.size)
    values = true[-years:] * rng.lognormal(0, np.hypot(cv, rng.uniform(0.05, 0.2)), years)
    kept = np.sort(rng.choice(years, years - int(rng.uniform(0, gaps) * years), replace=False))
    columns = {"year": _last(years)[kept], "value": values[kept] / values.mean(), "cv": round(cv, 2)}
    return pl.DataFrame({"stock": stock.name, "index": name, **columns})


def _last(years: int) -> pl.Series:
    return pl.Series(np.arange(LAST_YEAR + 1 - years, LAST_YEAR + 1))
