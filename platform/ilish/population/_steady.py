"""The steady state under some fishing, and the fishing that gives MSY or a chosen SPR."""

import math
from typing import NamedTuple

import numpy as np

from ilish._contract.result import Floats
from ilish.compiled import inline
from ilish.population._dynamics import dot, set_steady, set_survival, steady_recruitment

_LEAST_F, _MOST_F = 1e-4, 50.0  # of the most exposed cell, a year


class Stock(NamedTuple):
    """One draw's biology, by cell."""

    m: Floats
    spawning: Floats  # the mature weight of a fish
    entering: Floats
    steps: int
    steepness: float


class Exposure(NamedTuple):
    """What one unit of effort, of all gears together, does to a fish in each cell."""

    f: Floats
    catch: Floats  # F times the weight of those caught


@inline
def per_recruit(stock: Stock, exposure: Exposure, effort: float) -> tuple[float, float]:
    """Spawning biomass and yield."""
    work, f = np.empty((4, len(stock.m))), np.empty(1)
    f[0] = effort
    set_survival(stock.m, f, exposure.f.reshape((1, len(stock.m))), 1.0 / stock.steps, work[0], work[1])
    set_steady(work[0], work[1], stock.entering, stock.steps, work[2], work[3])
    return dot(work[3], stock.spawning), effort * dot(work[3], exposure.catch)


@inline
def steady_state(
    stock: Stock, exposure: Exposure, effort: float, unfished: float
) -> tuple[float, float, float]:
    """SPR, spawning biomass over unfished, and yield at R0 = 1. `unfished` is the second's divisor."""
    spawning, caught = per_recruit(stock, exposure, effort)
    recruits = steady_recruitment(spawning / unfished, stock.steepness)[0]
    return spawning / unfished, recruits * spawning / unfished, recruits * caught


@inline
def effort_for_spr(stock: Stock, exposure: Exposure, spr: float, unfished: float) -> float:
    """By bisection. It is infinite if the gears spare so many spawners that no effort is enough."""
    peak = exposure.f.max()
    low, high, most = math.log(_LEAST_F / peak), math.log(_MOST_F / peak), math.log(_MOST_F / peak)
    for _ in range(18):
        middle = 0.5 * (low + high)
        if per_recruit(stock, exposure, math.exp(middle))[0] > spr * unfished:
            low = middle
        else:
            high = middle
    return math.inf if high == most else math.exp(0.5 * (low + high))


@inline
def effort_at_msy(stock: Stock, exposure: Exposure, unfished: float) -> float:
    """The first peak of yield: steps up to it, and then a golden section."""
    effort, most, best = 0.01 * stock.m.min() / exposure.f.max(), _MOST_F / exposure.f.max(), 0.0
    while effort < most:
        caught = steady_state(stock, exposure, effort, unfished)[2]
        if caught < best:
            break
        effort, best = 2.0 * effort, caught
    kept, far = 0.25 * effort, effort
    inner = kept + 0.382 * (far - kept)
    best = steady_state(stock, exposure, inner, unfished)[2]
    for _ in range(16):
        trial = inner + 0.382 * (far - inner)
        caught = steady_state(stock, exposure, trial, unfished)[2]
        if caught > best:
            kept, inner, best = inner, trial, caught
        else:
            kept, far = trial, kept
    return float(inner)
