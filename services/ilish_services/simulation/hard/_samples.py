"""Length samples, taken trip by trip. Their sizes say nothing of the fleets' catches."""

from datetime import date

import numpy as np
import polars as pl

from ilish_services.simulation._cohort import Cohort
from ilish_services.simulation._lengths import bin_width_cm, spread_cm
from ilish_services.simulation._life import Floats
from ilish_services.simulation.hard._stock import LAST_YEAR, HardStock
from ilish_services.simulation.hard._world import MEASURED_YEARS

_MINOR_FLEET_SAMPLED = 0.7
_MEASURING_LOG_SD = 0.01


def lengths_table(stock: HardStock, rng: np.random.Generator) -> pl.DataFrame:
    world, clustered = stock.world, "clustered" in stock.design.faults
    years = int(np.exp(rng.uniform(0, np.log(MEASURED_YEARS + 1))))  # short series are the commonest
    bin_cm = bin_width_cm(world.cohort.life.linf_cm * rng.uniform(0.8, 1.6))
    likeness = rng.uniform(0.1, 0.45) if clustered else 0.0
    visited = np.ones(12)
    if clustered and rng.random() < 0.3:  # samplers come in one season only
        visited = np.roll(np.arange(12) < rng.integers(4, 9), rng.integers(12)).astype(float)
    samples = []
    for number, fleet in enumerate(world.fleets):
        if number and rng.random() > _MINOR_FLEET_SAMPLED:
            continue
        fish_a_year, trips = np.clip(rng.lognormal(np.log(700), 0.8), 120, 6000), int(rng.integers(6, 31))
        for year, numbers in enumerate(stock.past.recent_numbers[-years:], LAST_YEAR + 1 - years):
            caught = numbers * world.retention[number]
            by_month = visited * caught.sum(axis=(1, 2))
            for month, own in enumerate(rng.multinomial(trips, by_month / by_month.sum())):
                if own:
                    fish = 1 + rng.poisson(fish_a_year / trips, own)
                    length_cm = trip_lengths_cm(world.cohort, caught[month], fish.tolist(), likeness, rng)
                    samples.append((date(year, month + 1, 15), fleet.gear.name, length_cm // bin_cm * bin_cm))
    rows = pl.DataFrame(samples, schema=["date", "gear", "length_cm"], orient="row").explode("length_cm")
    return (
        rows.group_by("date", "gear", "length_cm")
        .len("count")
        .sort("gear", "date", "length_cm")
        .select(
            pl.lit(stock.name).alias("stock"),
            *("date", "gear", "length_cm"),
            bin_cm=pl.lit(bin_cm),
            count="count",
            length_type=pl.lit("total"),
        )
    )


def trip_lengths_cm(
    cohort: Cohort, caught: Floats, fish: list[int], likeness: float, rng: np.random.Generator
) -> Floats:
    """The lengths of so many fish from each trip, out of a catch shaped (ages, types).

    Fish of one trip have normal scores with the correlation `likeness`, and a score is a rank in the catch.
    So trips differ, while their mean stays the catch's own.
    """
    from scipy.special import ndtr  # slow to import

    of_trip = np.repeat(rng.normal(size=len(fish)), fish)
    scores = np.sqrt(likeness) * of_trip + np.sqrt(1 - likeness) * rng.normal(size=of_trip.size)
    shares = np.cumsum(caught.ravel()[cohort.by_length])
    cells = cohort.by_length[np.searchsorted(shares, ndtr(scores) * shares[-1])]
    age_months, growth_type = np.unravel_index(cells, caught.shape)
    misread: Floats = rng.lognormal(0, _MEASURING_LOG_SD, of_trip.size)
    return spread_cm(cohort, age_months, growth_type, rng) * misread
