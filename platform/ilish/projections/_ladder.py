"""The options that a plan compares, and the search for the largest catch that rebuilds."""

import math
from typing import Literal

import numpy as np

from ilish._contract.part import Part
from ilish.projections._dynamics import Dynamics, Paths, Policy, biomasses_t, project
from ilish.projections._settings import ProjectionSettings

_MSY_MULTIPLES = (0.0, 0.25, 0.5, 0.75, 1.25)


class Horizon(Part):
    """A plan's years and thresholds. It is kept in the result's `model`, for the lever."""

    last_catch_year: int
    start_year: int
    rebuild_year: int
    end_year: int
    interim_catch_t: float
    limit: float
    target: float

    @property
    def years(self) -> list[int]:
        return list(range(self.last_catch_year + 1, self.end_year + 1))

    def column(self, year: int) -> int:
        return year - self.last_catch_year - 1

    def run(self, dynamics: Dynamics, kind: Literal["catch", "harvest_rate"], value: float) -> Paths:
        policy = Policy(kind, value, self.column(self.start_year), self.interim_catch_t)
        return project(dynamics, policy, self.column(self.end_year))

    def chance_at(self, dynamics: Dynamics, catch_t: float) -> float:
        """The `chance` of a constant catch, without the rest of its paths."""
        policy = Policy("catch", catch_t, self.column(self.start_year), self.interim_catch_t)
        biomass_t = biomasses_t(dynamics, policy, self.column(self.rebuild_year))[-1]
        return np.count_nonzero(biomass_t / dynamics.b_msy_t > 1) / biomass_t.size

    def chance(self, paths: Paths) -> float:
        """Of B > Bmsy in the rebuilding year."""
        return float(np.mean(paths.b_bmsy[:, self.column(self.rebuild_year)] > 1))


def catch_ladder(
    settings: ProjectionSettings, msy_t: float, ofl_t: float, recent_t: float
) -> dict[str, float]:
    """Tonnes by name, from the least to the most."""
    ladder = {"MSY": msy_t, "OFL": ofl_t, "Recent catch": recent_t}
    if settings.plan_catches is None:
        ladder |= {f"{part:.0%} of MSY" if part else "No catch": part * msy_t for part in _MSY_MULTIPLES}
    elif settings.plan_relative_to == "none":
        ladder |= {f"{catch_t:,.10g} t": catch_t for catch_t in settings.plan_catches}
    else:
        name, unit_t = ("MSY", msy_t) if settings.plan_relative_to == "msy" else ("recent catch", recent_t)
        ladder |= {f"{100 * part:g}% of {name}": part * unit_t for part in settings.plan_catches}
    return dict(sorted(ladder.items(), key=lambda item: item[1]))


def harvest_ladder(settings: ProjectionSettings, at_msy: float, recent: float) -> dict[str, float]:
    """Shares of the biomass by name, from the least to the most."""
    ladder = {"Harvest rate at MSY": at_msy}
    if settings.plan_relative_to == "none":
        ladder |= {f"Harvest rate {rate:g}": rate for rate in settings.plan_harvest_rates}
    else:
        name, unit = (
            ("rate at MSY", at_msy) if settings.plan_relative_to == "msy" else ("recent rate", recent)
        )
        ladder |= {f"{100 * part:g}% of {name}": part * unit for part in settings.plan_harvest_rates}
    return dict(sorted(ladder.items(), key=lambda item: item[1]))


def largest_catch_t(dynamics: Dynamics, horizon: Horizon, probability: float, msy_t: float) -> float | None:
    """The largest constant catch, to three figures, that meets `probability`. None if no catch does."""

    def meets(catch_t: float) -> bool:
        return horizon.chance_at(dynamics, catch_t) >= probability

    if not meets(0.0):
        return None
    low_t, high_t = 0.0, msy_t
    while meets(high_t) and high_t < 1e6 * msy_t:
        low_t, high_t = high_t, 2 * high_t
    for _ in range(16):
        middle_t = (low_t + high_t) / 2
        low_t, high_t = (middle_t, high_t) if meets(middle_t) else (low_t, middle_t)
    if not low_t:
        return 0.0
    unit_t = 10.0 ** (math.floor(math.log10(low_t)) - 2)
    rounded_t = float(f"{math.floor(low_t / unit_t) * unit_t:.3g}")
    # A very productive stock can oscillate, and then a smaller catch is not always safer.
    return rounded_t if meets(rounded_t) else low_t
