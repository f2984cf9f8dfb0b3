"""The effort, and the size at capture, that reach a given SPR or the highest yield. All draws move as one."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ilish import Floats
from ilish.inference import Integers
from ilish_plugins.blicc._kernel.layout import LINF, LOG_M_K
from ilish_plugins.blicc._per_recruit import PerRecruit

HIGHEST_F_M = 50.0  # a dome's tails reach any SPR at some absurd F, so the search has to stop
_LEAST_F_M = 1e-6
_SIZE_STEPS, _GOLDEN_STEPS = 10, 9
_GOLDEN = (3.0 - math.sqrt(5.0)) / 2.0
_TOLERANCE = 1e-5

Miss = Callable[[Floats, Integers], Floats]  # of x, for some of the draws


def _root(miss: Miss, x: Floats, at_x: Floats, slope: Floats, low: Floats, high: Floats) -> Floats:
    """Where a rising function crosses 0, or infinity if it is still negative at `high`.

    It takes secant steps from x, and halves the bracket where a step would leave it.
    """
    found, left = np.full(len(x), math.inf), np.arange(len(x))
    closed = np.zeros(len(x), dtype=bool)  # whether the function is known to be positive at `high`
    for _ in range(100):
        solved = (np.abs(at_x) < _TOLERANCE) | (closed & (high - low < 1e-12))
        found[left[solved]] = x[solved]
        going = ~solved & ((x < high) | (at_x > 0))
        if not going.any():
            break
        left, closed = left[going], closed[going]
        x, at_x, slope, low, high = (own[going] for own in (x, at_x, slope, low, high))
        over = at_x > 0
        low, high, closed = np.where(over, low, x), np.where(over, np.minimum(x, high), high), closed | over
        with np.errstate(divide="ignore", invalid="ignore"):
            step = x - at_x / slope
            fallback = np.where(closed, (low + high) / 2, high)
            trial = np.where((low < step) & (step < high), step, fallback)
            at_trial = miss(trial, left)
            x, at_x, slope = trial, at_trial, (at_trial - at_x) / (trial - x)
    return found


def _pressure(spr: Floats | float) -> Floats:
    """A scale on which SPR is nearly a line of slope 1 in ln F, so that few steps are needed."""
    return np.asarray(np.log(np.maximum(np.maximum(spr, 1e-300) ** -0.5 - 1.0, 1e-300)))


def efforts_for(per: PerRecruit, spr: float) -> Floats:
    """For each draw, the multiple of today's effort that gives this SPR, or infinity if none does."""

    def miss(log_effort: Floats, among: Integers) -> Floats:
        return _pressure(per.spr(per.at(np.exp(log_effort)[:, None], among=among), among)) - _pressure(spr)

    log_f_m = np.log(per.peak_f_k.sum(axis=1)) - per.thetas[:, LOG_M_K]
    low, high = math.log(_LEAST_F_M) - log_f_m, math.log(HIGHEST_F_M) - log_f_m
    start, at_start = np.minimum(high, 0.0), _pressure(per.spr(per.today)) - _pressure(spr)
    if len(beyond := np.flatnonzero(high < 0)):
        at_start[beyond] = miss(start[beyond], beyond)
    return np.exp(_root(miss, start, at_start, np.ones(len(start)), low, high))


def sizes_for(per: PerRecruit, spr: float) -> Floats:
    """Rows of three, at today's F: the size scale that reaches `spr`, that of the best yield, and that yield.

    The first is the scale from which all larger ones keep `spr`: -inf if any does, and inf if none does.
    """
    names = [parameter.name for parameter in per.model.parameters]
    places = [
        names.index(f"centre_cm[{term.name}]") for gear in per.model.inputs.fishing for term in gear.terms
    ]
    # The scan ends where even the finest gear is centred on Linf.
    step = per.thetas[:, LINF] / np.exp(per.thetas[:, places].min(axis=1)) / _SIZE_STEPS
    states = (per.at(size=point * step[:, None]) for point in range(1, _SIZE_STEPS + 1))
    misses, yields_g = np.swapaxes([(np.log(per.spr(state) / spr), state.yield_g) for state in states], 0, 1)
    return np.array([_size_reaching(per, spr, step, misses), *_best_yield(per, step, yields_g)])


def _size_reaching(per: PerRecruit, spr: float, step: Floats, misses: Floats) -> Floats:
    last_short = np.max((misses < 0) * np.arange(1, _SIZE_STEPS + 1)[:, None], axis=0)
    found = np.where(last_short, math.inf, -math.inf)
    some = np.flatnonzero((last_short > 0) & (last_short < _SIZE_STEPS))

    def miss(size: Floats, among: Integers) -> Floats:
        return np.log(per.spr(per.at(size=size[:, None], among=some[among]), some[among]) / spr)

    point, step = last_short[some], step[some]
    at_low, at_high = misses[point - 1, some], misses[point, some]
    high = (point + 1) * step
    found[some] = _root(miss, high, at_high, (at_high - at_low) / step, point * step, high)
    return found


def _best_yield(per: PerRecruit, step: Floats, yields_g: Floats) -> Sequence[Floats]:
    """Golden-section search around the best point of the scan."""
    best, most_g = (_SIZE_STEPS - yields_g[::-1].argmax(axis=0)) * step, yields_g.max(axis=0)
    low, high = best - step, best + step
    for _ in range(_GOLDEN_STEPS):
        x = best + _GOLDEN * np.where(high - best > best - low, high - best, low - best)
        found_g = per.at(size=x[:, None]).yield_g
        better = found_g > most_g
        best, worse = np.where(better, x, best), np.where(better, best, x)
        low, high = np.where(worse < best, worse, low), np.where(worse > best, worse, high)
        most_g = np.maximum(found_g, most_g)
    return best, most_g
