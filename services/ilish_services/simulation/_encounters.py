"""Patchy catches, for trips and hauls alike."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from ilish_services.simulation._life import Floats


def patchy_kg(expected_kg: Floats, odds: Floats, log_sd: float, rng: np.random.Generator) -> Floats:
    """Zero unless the species is met, at the given odds. The mean, zeros included, is `expected_kg`."""
    chance = odds / (1 + odds)
    met = rng.random(chance.size) < chance
    return met * expected_kg / chance * rng.lognormal(-(log_sd**2) / 2, log_sd, chance.size)


def meeting_odds(share: Floats) -> Floats:
    """By a species' share of the usual catch: 1% of it is met half the time, and none over 9 times in 10."""
    odds = (share / 0.01) ** 0.8
    return np.asarray(odds / (1 + odds / 9))


def species_rows(events: pl.DataFrame, catch_kg: Mapping[str, Floats]) -> pl.DataFrame:
    """A row for each species that an event caught. An empty event keeps one row, with a catch of 0."""
    names = pl.Series(list(catch_kg))
    weights_kg = np.column_stack(list(catch_kg.values())).round(2)
    written = weights_kg > 0
    written[~written.any(axis=1), 0] = True
    event, species = np.nonzero(written)
    return events[event].with_columns(species=names.gather(species), catch_kg=pl.Series(weights_kg[written]))
