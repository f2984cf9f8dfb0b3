"""Many draws of one stock, carried forward under a constant effort or catch."""

import math

import numpy as np
from numba import types

from ilish._contract.result import Floats
from ilish.compiled import inline, kernel
from ilish.inference import CUBE, MATRIX, VECTOR
from ilish.population._dynamics import dot, pass_year, recruitment, set_survival
from ilish.population._steady import Exposure, Stock, per_recruit, steady_state

NUMBERS, M, SPAWNING, F, CATCH = range(5)  # the rows of a draw's cells
_MOST_EFFORT = 5.0  # a catch that would need more than this many times the given effort is not taken
_SEARCHES = 6


@inline
def _fish_year(
    stock: Stock, exposure: Exposure, effort: float, recruits: float, numbers: Floats, work: Floats
) -> float:
    """The year's catch. Its mean numbers are left in `work[2]`."""
    work[3, 0] = effort
    fishing = exposure.f.reshape((1, len(stock.m)))
    set_survival(stock.m, work[3, :1], fishing, 1.0 / stock.steps, work[0], work[1])
    pass_year(numbers, work[0], work[1], stock.entering, recruits, work[2])
    return effort * dot(work[2], exposure.catch)


@kernel(CUBE(CUBE, VECTOR, types.int64, VECTOR, VECTOR, MATRIX, VECTOR))
def project(
    cells: Floats,
    entering: Floats,
    steps: int,
    steepness: Floats,
    depletion: Floats,
    luck: Floats,
    catch: Floats,
) -> Floats:
    """Spawning biomass over unfished, catch and effort, shaped (3, draws, years), at R0 = 1.

    `luck` multiplies each year's recruits. A draw whose `catch` is NaN keeps an effort of 1.
    """
    found = np.empty((3, *luck.shape))
    numbers, work = np.empty((steps + 1, cells.shape[2])), np.empty((4, cells.shape[2]))
    for draw in range(len(cells)):
        own = cells[draw]
        stock, exposure = (
            Stock(own[M], own[SPAWNING], entering, steps, steepness[draw]),
            Exposure(own[F], own[CATCH]),
        )
        unfished, spawners = per_recruit(stock, exposure, 0.0)[0], depletion[draw]
        effort, searches = 1.0, 0 if math.isnan(catch[draw]) else _SEARCHES
        for year in range(luck.shape[1]):
            for cell in range(cells.shape[2]):
                numbers[0, cell] = numbers[-1, cell] if year else own[NUMBERS, cell]
            recruits, caught = recruitment(spawners, stock.steepness)[0] * luck[draw, year], 0.0
            for search in range(searches + 1):
                if search:
                    effort = min(effort * catch[draw] / max(caught, 1e-300), _MOST_EFFORT)
                caught = _fish_year(stock, exposure, effort, recruits, numbers, work)
            spawners = dot(work[2], stock.spawning) / unfished
            found[0, draw, year], found[1, draw, year], found[2, draw, year] = spawners, caught, effort
    return found


@kernel(MATRIX(CUBE, VECTOR, types.int64, VECTOR))
def long_run(cells: Floats, entering: Floats, steps: int, steepness: Floats) -> Floats:
    """Rows of SPR, spawning biomass over unfished, and yield at R0 = 1, in the steady state of each draw."""
    found = np.empty((3, len(cells)))
    for draw in range(len(cells)):
        own = cells[draw]
        stock, exposure = (
            Stock(own[M], own[SPAWNING], entering, steps, steepness[draw]),
            Exposure(own[F], own[CATCH]),
        )
        unfished = per_recruit(stock, exposure, 0.0)[0]
        found[0, draw], found[1, draw], found[2, draw] = steady_state(stock, exposure, 1.0, unfished)
    return found
