"""What one draw implies: its history, its reference points and the data that it expects."""

import math

import numpy as np
from numba import types

from ilish import Floats, population
from ilish.compiled import kernel
from ilish.inference import INTEGER_MATRIX, MATRIX, VECTOR
from ilish.population._steady import Exposure, Stock, effort_at_msy, effort_for_spr, per_recruit, steady_state
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._kernel.schedules import schedules_of
from ilish_plugins.integrated._kernel.unpacking import split, steepness_of, unpack
from ilish_plugins.integrated._kernel.years import FIRST, UNFISHED, run_years
from ilish_plugins.integrated._layout import Whole

_UNFOLDED = types.Tuple([*[MATRIX] * 5, *[VECTOR] * 4])  # type: ignore[no-untyped-call]


@kernel(
    _UNFOLDED(VECTOR, MATRIX, INTEGER_MATRIX, types.float64, types.int64, MATRIX),
    inlines=(population, at),
)
def unfold(
    theta: Floats, packed: Floats, header: Whole, target_spr: float, spr_years: int, moves: Floats
) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats]:
    """One draw's fields of `Draws`, with SPR for the last `spr_years`. A `target_spr` of 0 is not sought."""
    reals, integers = unpack(packed, header, len(theta))
    values = split(np.dot(reals.prior_factor, theta) + reals.prior_mean, reals)
    rates = schedules_of(values, reals, integers)
    years = run_years(values, rates, reals, integers)
    gears, fishing, unfished = len(values.gears), years.f.shape[1], years.spawning[UNFISHED]
    selected, weights = rates.means[:fishing], rates.means[gears : gears + fishing]
    stock = Stock(rates.m, rates.means[-1], reals.entering, integers.steps[0], steepness_of(values.stock))
    f, spr = years.f[FIRST:], np.empty(spr_years)
    for back in range(spr_years):
        exposure = Exposure(np.dot(f[-1 - back], selected), stock.m)
        spr[-1 - back] = min(per_recruit(stock, exposure, 1.0)[0] / unfished, 1.0)
    latest = len(f) - 1
    while reals.pattern[latest] == 0.0:  # a closed fishery is judged by the gears that it had
        latest -= 1
    today = Exposure(np.dot(f[latest], selected), np.dot(f[latest], weights))
    at_msy = effort_at_msy(stock, today, unfished)
    at_target = effort_for_spr(stock, today, target_spr, unfished) if target_spr > 0.0 else math.nan
    spr_msy, depletion_msy, msy = steady_state(stock, today, at_msy, unfished)
    points = np.array([at_msy, at_target, spr_msy, depletion_msy, msy, unfished, stock.steepness])
    if moves.size:
        for gear in range(fishing):
            values.gears[gear, at.CENTRE] += math.log(moves[1, gear])
            values.gears[gear, at.DOME_WIDTH] += math.log(moves[1, gear])
        moved, moved_f = schedules_of(values, reals, integers).means, f[latest] * moves[0]
        today = Exposure(np.dot(moved_f, moved[:fishing]), np.dot(moved_f, moved[gears : gears + fishing]))
    return (
        f.copy(),
        np.dot(years.mean[FIRST:], rates.means[gears : 2 * gears].T),
        np.dot(years.mean[FIRST:], rates.key.T),
        rates.curves[:gears].copy(),
        np.stack((years.numbers[-1], stock.m, stock.spawning, today.f, today.catch)),
        years.spawning[FIRST:] / unfished,
        years.recruits[FIRST:].copy(),
        spr,
        points,
    )
