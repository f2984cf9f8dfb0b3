"""The boats of each gear and area, whose days at sea cause the populations' fishing mortality."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ilish_services.simulation._gears import BAG_NET, GILLNET, TRAWL, Gear
from ilish_services.simulation._life import Floats
from ilish_services.simulation._scenario import EASED, RISING, YEARS, f_trend, fleet_growth
from ilish_services.simulation._stock import Stock

SAMPLED_YEARS = YEARS[-12:]
_FISHING_DAYS = np.array([27, 24, 27, 26, 22, 20, 21, 24, 25, 22, 26, 27])  # fewer in the monsoon
_USUAL_ACTIVITY = 0.55
_VESSELS = 20  # of a fleet, that the samplers come to know


class Ground(NamedTuple):
    """A species lives on the grounds whose effort has followed its own history of F."""

    gear: Gear
    area: str
    history: Mapping[int, float]
    last_days: float  # a year, by boats of average power
    usual_hp: float
    trip_days: int


_GROUNDS = (
    Ground(TRAWL, "South Patches", RISING, 32_000, 800, 14),
    Ground(TRAWL, "Swatch of No Ground", EASED, 8_000, 800, 14),
    Ground(GILLNET, "Chattogram", RISING, 550_000, 60, 6),
    Ground(GILLNET, "Cox's Bazar", RISING, 750_000, 60, 6),
    Ground(GILLNET, "Meghna estuary", EASED, 700_000, 60, 6),
    Ground(BAG_NET, "Chattogram", RISING, 700_000, 25, 4),
    Ground(BAG_NET, "Cox's Bazar", RISING, 600_000, 25, 4),
    Ground(BAG_NET, "Meghna estuary", EASED, 50_000, 25, 4),
)


@dataclass(frozen=True)
class Fleet:
    """Series run over SAMPLED_YEARS. F is even through a year, so each month has a twelfth of its effort."""

    ground: Ground
    engine_hp: NDArray[np.int64]  # by vessel
    power: Floats  # by vessel
    sailings: Floats  # each vessel's share of the trips, shaped (years, vessels)
    effort: Floats  # days a year at a power of 1
    catch_t: Mapping[str, Floats]  # by species, shaped (years, months)

    @property
    def days(self) -> Floats:
        """The days that boats are really out in a year."""
        return np.asarray(self.effort / (self.sailings @ self.power))

    @property
    def boats(self) -> NDArray[np.int64]:
        return np.asarray(np.ceil(self.days / (_USUAL_ACTIVITY * _FISHING_DAYS.sum())), dtype=np.int64)

    @property
    def activity(self) -> Floats:
        """The chance that a boat is out on a fishing day, shaped (years, months)."""
        return np.asarray((self.days / 12 / self.boats)[:, None] / _FISHING_DAYS)


def draw_fleets(stocks: Sequence[Stock], rng: np.random.Generator) -> list[Fleet]:
    """The fleets that take any of these stocks. Their catches add up to each stock's true catch by gear."""
    catch_t: list[dict[str, Floats]] = [{} for _ in _GROUNDS]
    for stock in stocks:
        for gear, monthly_t in stock.monthly_catch_t.items():
            home = [
                at
                for at, ground in enumerate(_GROUNDS)
                if (ground.gear, ground.history) == (gear, stock.scenario.f_history)
            ]
            weights = np.array([_GROUNDS[at].last_days for at in home]) * rng.lognormal(0, 0.3, len(home))
            for at, share in zip(home, weights / weights.sum(), strict=True):
                catch_t[at][stock.species.stock] = share * monthly_t[-SAMPLED_YEARS.size :]
    return [_fleet(ground, own, rng) for ground, own in zip(_GROUNDS, catch_t, strict=True) if own]


def _fleet(ground: Ground, catch_t: Mapping[str, Floats], rng: np.random.Generator) -> Fleet:
    size = rng.lognormal(0, 0.35, _VESSELS)
    power = size**0.6 * rng.lognormal(0, 0.2, _VESSELS)
    # Stronger vessels take a growing share of the trips, which hides part of any decline.
    keenness = power ** np.linspace(-1.5, 1.5, SAMPLED_YEARS.size)[:, None]
    effort = ground.last_days * f_trend(ground.history) * fleet_growth(ground.gear)
    return Fleet(
        ground,
        engine_hp=(ground.usual_hp * size).round().astype(np.int64),
        power=power,
        sailings=keenness / keenness.sum(axis=1, keepdims=True),
        effort=effort[-SAMPLED_YEARS.size :],
        catch_t=catch_t,
    )


def fleet_table(fleets: Sequence[Fleet]) -> pl.DataFrame:
    return pl.concat(
        monthly_rows(boats=fleet.boats[:, None], fishing_days=_FISHING_DAYS).select(
            pl.lit(fleet.ground.area).alias("area"), pl.lit(fleet.ground.gear.name).alias("gear"), pl.all()
        )
        for fleet in fleets
    )


def monthly_rows(**columns: Floats | NDArray[np.int64]) -> pl.DataFrame:
    """A row for each sampled year and month, from arrays that broadcast to (years, months)."""
    every = {"year": SAMPLED_YEARS[:, None], "month": np.arange(1, 13), **columns}
    shape = (SAMPLED_YEARS.size, 12)
    return pl.DataFrame({name: np.broadcast_to(values, shape).flatten() for name, values in every.items()})
