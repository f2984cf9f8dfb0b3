"""Monthly length samples from the last years."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ilish_services.simulation._cohort import LINF_STEP_SD, MONTH, Cohort, length_at_age_cm
from ilish_services.simulation._gears import Gear
from ilish_services.simulation._life import Floats
from ilish_services.simulation._scenario import YEARS
from ilish_services.simulation._stock import Stock

_BINS_CM = (0.5, 1.0, 2.0, 5.0, 10.0)
_MOST_BINS_TO_LINF = 40


def lengths_table(stocks: Sequence[Stock], rng: np.random.Generator) -> pl.DataFrame:
    return pl.concat(
        _total_lengths(stock, gear, rng) for stock in stocks for gear in stock.scenario.sampled_gears
    )


def spread_cm(
    cohort: Cohort, age_months: NDArray[np.intp], growth_type: NDArray[np.intp], rng: np.random.Generator
) -> Floats:
    """Spreads each fish over its month of age and its band of Linf, or the grid would show as false modes."""
    life, fish = cohort.life, age_months.size
    band_cm = LINF_STEP_SD * life.linf_cv * life.linf_cm
    linf_cm = cohort.type_linf_cm[growth_type] + band_cm * rng.uniform(-0.5, 0.5, fish)
    return length_at_age_cm(linf_cm, life.growth_k, (age_months + rng.random(fish)) * MONTH)


def bin_width_cm(linf_cm: float) -> float:
    return next((cm for cm in _BINS_CM if linf_cm / cm <= _MOST_BINS_TO_LINF), _BINS_CM[-1])


def _total_lengths(stock: Stock, gear: Gear, rng: np.random.Generator) -> pl.DataFrame:
    month, length_cm = draw_fish(stock, gear, stock.scenario.fish_measured, rng)
    return binned(stock, gear, month, length_cm, bin_width_cm(stock.cohort.life.linf_cm), "total")


def draw_fish(
    stock: Stock, gear: Gear, fish: int, rng: np.random.Generator
) -> tuple[NDArray[np.intp], Floats]:
    """Each fish's month and total length. A month with more fish in its catch has a larger sample."""
    caught = stock.recent_numbers * stock.retention[gear]
    cells = rng.choice(caught.size, fish, p=caught.ravel() / caught.sum())
    month, age_months, growth_type = np.unravel_index(cells, caught.shape)
    return month, spread_cm(stock.cohort, age_months, growth_type, rng)


def binned(
    stock: Stock, gear: Gear, month: NDArray[np.intp], length_cm: Floats, bin_cm: float, length_type: str
) -> pl.DataFrame:
    years = YEARS[-len(stock.recent_numbers) // 12 :]
    dates = pl.Series([date(year, m, 15) for year in years for m in range(1, 13)])
    bins = int(length_cm.max() // bin_cm) + 1
    cells, counts = np.unique(month * bins + (length_cm // bin_cm).astype(int), return_counts=True)
    return pl.DataFrame(
        {
            "stock": stock.species.stock,
            "date": dates.gather(cells // bins),
            "gear": gear.name,
            "length_cm": cells % bins * bin_cm,
            "bin_cm": bin_cm,
            "count": counts,
            "length_type": length_type,
        }
    )
