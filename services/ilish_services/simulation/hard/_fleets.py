"""Draws the fleets: the sizes that each keeps, and a name that may or may not hint at them."""

from dataclasses import dataclass

import numpy as np

from ilish_services.simulation._gears import Gear
from ilish_services.simulation._life import Floats, Life

_FLAT_NAMES = ("Bottom trawl", "Otter trawl", "Purse seine", "Longline", "Handline")
_DOMED_NAMES = ("Gillnet", "Drift gillnet", "Trammel net", "Set bag net", "Trap")
_PLAIN_NAMES = ("Artisanal", "Commercial", "Mechanised boats", "Northern fleet", "Gear 2", "Mixed", "FL3")
_NAME_CHANCES = (0.55, 0.37, 0.08)  # it hints at the shape, says nothing, or misleads
_COUNT_CHANCES = (0.4, 0.35, 0.18, 0.07)  # of one to four fleets


@dataclass(frozen=True)
class Fleet:
    """`f_share` is of the last year's F. A domed gear still keeps `tail` of the largest fish."""

    gear: Gear
    f_share: float
    tail: float = 0.0

    def retention(self, length_cm: Floats, linf_cm: float) -> Floats:
        size_cm = self.gear.size_linf * linf_cm
        kept = self.gear.retention(length_cm, size_cm)
        return np.where(length_cm > size_cm, self.tail + (1 - self.tail) * kept, kept)


def draw_fleets(life: Life, any_domed: bool, rng: np.random.Generator) -> list[Fleet]:
    """The fleet with most F comes first. With `any_domed`, at least one is domed."""
    count = 1 + rng.choice(len(_COUNT_CHANCES), p=_COUNT_CHANCES)
    domed = any_domed & ((rng.random(count) < 0.4) | (np.arange(count) == rng.integers(count)))
    fleets: list[Fleet] = []
    for share, is_domed in zip(np.sort(rng.dirichlet(np.full(count, 2.0)))[::-1], domed, strict=True):
        name = _name(is_domed, [fleet.gear.name for fleet in fleets], rng)
        # Most gears begin to take fish somewhat before they mature.
        size_linf = min(life.l50_cm / life.linf_cm * rng.lognormal(np.log(0.82), 0.22), 0.7)
        if is_domed:
            gear = Gear(name, name, True, 1.15 * size_linf, rng.uniform(0.15, 0.35))
            fleets.append(Fleet(gear, share, tail=rng.uniform(0, 0.4)))
        else:
            fleets.append(Fleet(Gear(name, name, False, size_linf, rng.uniform(0.04, 0.12)), share))
    return fleets


def _name(domed: bool, taken: list[str], rng: np.random.Generator) -> str:
    true, false = (_DOMED_NAMES, _FLAT_NAMES) if domed else (_FLAT_NAMES, _DOMED_NAMES)
    names = (true, _PLAIN_NAMES, false)[rng.choice(3, p=_NAME_CHANCES)]
    return str(rng.choice([name for name in names if name not in taken]))
