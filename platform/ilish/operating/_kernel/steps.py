"""One year, or the steady state, of many replicates of an age-structured stock, at R0 = 1."""

import math

import numpy as np
from numba import types

from ilish import population
from ilish._contract.result import Floats
from ilish.compiled import inline, kernel
from ilish.population._dynamics import (
    dot,
    pass_year,
    recruitment,
    set_steady,
    set_survival,
    steady_recruitment,
)
from ilish.population._steady import Exposure, Stock, effort_at_msy, effort_for_spr

# The rows of a replicate's cells. Those from SPAWNING on are summed over a year's mean numbers.
M, F, SPAWNING, CATCH, INDEX, COUNT, LENGTH, SQUARE = range(8)
MOST_EFFORT = 3.0  # a catch that would need more is not taken in full
_SEARCHES, _CLOSE = 8, 1e-3
_VECTOR, _MATRIX, _CUBE = types.float64[::1], types.float64[:, ::1], types.float64[:, :, ::1]


@inline
def _survive(own: Floats, effort: float, steps: int, work: Floats) -> None:
    work[3, 0] = effort
    set_survival(own[M], work[3, :1], own[F : F + 1], 1.0 / steps, work[0], work[1])


@kernel(_MATRIX(_CUBE, types.int64, _VECTOR, _MATRIX), inlines=(population,))
def steady(cells: Floats, steps: int, effort: Floats, numbers: Floats) -> Floats:
    """Each row's sum for one recruit a year, shaped (rows, replicates). It sets `numbers` too."""
    found, work = np.zeros((cells.shape[1], len(cells))), np.empty((4, cells.shape[2]))
    entering = np.full(1, 1.0 / steps)
    for one in range(len(cells)):
        _survive(cells[one], effort[one], steps, work)
        set_steady(work[0], work[1], entering, steps, numbers[one], work[2])
        for row in range(SPAWNING, cells.shape[1]):
            found[row, one] = dot(work[2], cells[one, row])
        found[CATCH, one] *= effort[one]
    return found


@kernel(_VECTOR(_CUBE, types.int64, _VECTOR, _VECTOR), inlines=(population,))
def efforts_for(cells: Floats, steps: int, steepness: Floats, spr: Floats) -> Floats:
    """The effort that gives each `spr`, or MSY where that is NaN. Spawning is over its unfished value."""
    found, entering = np.empty(len(cells)), np.full(1, 1.0 / steps)
    for one in range(len(cells)):
        own = cells[one]
        stock, exposure = (
            Stock(own[M], own[SPAWNING], entering, steps, steepness[one]),
            Exposure(own[F], own[CATCH]),
        )
        if math.isnan(spr[one]):
            found[one] = effort_at_msy(stock, exposure, 1.0)
        else:
            found[one] = effort_for_spr(stock, exposure, spr[one], 1.0)
    return found


@kernel(
    _MATRIX(_CUBE, types.int64, _MATRIX, _VECTOR, _VECTOR, _VECTOR, _VECTOR, _VECTOR), inlines=(population,)
)
def fish_year(
    cells: Floats,
    steps: int,
    numbers: Floats,
    steepness: Floats,
    depletion: Floats,
    luck: Floats,
    effort: Floats,
    catch: Floats,
) -> Floats:
    """Carry `numbers` on, and give each row's sum with the effort used in row F.

    Where `catch` is a number, `effort` starts a secant search in logs for the effort that takes it.
    """
    found, work = np.zeros((cells.shape[1], len(cells))), np.empty((4, cells.shape[2]))
    within, entering = np.empty((steps + 1, cells.shape[2])), np.full(1, 1.0 / steps)
    for one in range(len(cells)):
        own, used, wanted = cells[one], effort[one], catch[one]
        recruits = recruitment(depletion[one], steepness[one])[0] * luck[one]
        if wanted >= 0.0:
            used = min(max(used, 0.01), MOST_EFFORT) if wanted > 0.0 else 0.0
        for cell in range(cells.shape[2]):
            within[0, cell] = numbers[one, cell]
        last_used = last_caught = 0.0
        for search in range(_SEARCHES):
            _survive(own, used, steps, work)
            pass_year(within, work[0], work[1], entering, recruits, work[2])
            caught = max(used * dot(work[2], own[CATCH]), 1e-300)
            if not wanted > 0.0 or abs(caught - wanted) < _CLOSE * wanted or search == _SEARCHES - 1:
                break
            if used == MOST_EFFORT and caught < wanted:
                break
            slope = math.log(caught / last_caught) / math.log(used / last_used) if search else 0.85
            last_used, last_caught = used, caught
            used = min(used * (wanted / caught) ** (1.0 / (slope if slope > 0.2 else 0.2)), MOST_EFFORT)
        for cell in range(cells.shape[2]):
            numbers[one, cell] = within[steps, cell]
        for row in range(SPAWNING, cells.shape[1]):
            found[row, one] = dot(work[2], own[row])
        found[F, one] = used
        found[CATCH, one] *= used
    return found


@kernel(_VECTOR(_VECTOR, _VECTOR), inlines=(population,))
def steady_recruits(spr: Floats, steepness: Floats) -> Floats:
    found = np.empty(len(spr))
    for one in range(len(spr)):
        found[one] = steady_recruitment(spr[one], steepness[one])[0]
    return found
