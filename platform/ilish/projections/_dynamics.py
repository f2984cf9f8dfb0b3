"""Carries a model's draws forward under a constant catch or harvest rate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ilish._contract.result import Floats


@dataclass(frozen=True)
class Dynamics:
    """A model's draws, ready to project. Every array has one value for each draw.

    `advance(history, removal_t)` gives the next year's biomass. `history` holds the projected years'
    biomasses, from `biomass_t` to the current year's, so the step's number is `len(history) - 1`. It must
    give the same answer each time: draw any process error from a seed kept in the result's `model`, so that
    all options meet the same luck.
    """

    biomass_t: Floats  # at the start of the year after the last catch
    b_msy_t: Floats
    harvest_msy: Floats  # the share of the biomass that is caught in a year at MSY
    advance: Callable[[Sequence[Floats], Floats], Floats]
    harvest_msy_at: Callable[[Floats], Floats] | None = None  # if that share depends on the biomass
    # Like `advance`, the catch that can be taken, for a stock that grows within the year. Else the biomass.
    taken: Callable[[Sequence[Floats], Floats], Floats] | None = None

    def harvest_limit(self, biomass_t: Floats) -> Floats:
        return self.harvest_msy_at(biomass_t) if self.harvest_msy_at else self.harvest_msy


@dataclass(frozen=True)
class Policy:
    """Tonnes a year or a share of the biomass, after `interim_years` of `interim_catch_t`."""

    kind: Literal["catch", "harvest_rate"]
    value: float
    interim_years: int = 0
    interim_catch_t: float = 0.0

    def removal_t(self, step: int, biomass_t: Floats) -> Floats:
        if step < self.interim_years:
            return np.full_like(biomass_t, self.interim_catch_t)
        return np.full_like(biomass_t, self.value) if self.kind == "catch" else self.value * biomass_t


@dataclass(frozen=True)
class Paths:
    """A row for each draw and a column for each year, from the one after the last catch."""

    biomass_t: Floats
    b_bmsy: Floats
    f_fmsy: Floats
    yield_t: Floats  # what can be taken: by default at most the biomass


def biomasses_t(dynamics: Dynamics, policy: Policy, years: int) -> list[Floats]:
    history = [dynamics.biomass_t]
    for step in range(years):
        history.append(dynamics.advance(history, policy.removal_t(step, history[-1])))
    return history


def project(dynamics: Dynamics, policy: Policy, years: int) -> Paths:
    """Take `years` catches, which gives `years + 1` biomasses. Draws that collapse stay in."""
    history = biomasses_t(dynamics, policy, years)
    # Each year's draws lie together in memory, as they are summarised together.
    biomass_t = np.array(history).T
    wanted_t = np.array([policy.removal_t(step, now_t) for step, now_t in enumerate(history)]).T
    limit_t = np.array([dynamics.harvest_limit(now_t) * now_t for now_t in history]).T
    # Any fishing of a stock that is gone counts as overfishing.
    f_fmsy = np.full_like(biomass_t, np.inf if policy.value else 0.0)
    np.divide(wanted_t, limit_t, out=f_fmsy, where=limit_t > 0)
    yield_t = np.minimum(wanted_t, biomass_t)
    if dynamics.taken:
        yield_t = np.column_stack(
            [dynamics.taken(history[:end], own) for end, own in enumerate(wanted_t.T, 1)]
        )
    return Paths(biomass_t, biomass_t / dynamics.b_msy_t[:, None], f_fmsy, yield_t)
