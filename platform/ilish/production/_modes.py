"""Finds the posterior's peaks, and the path about which the guide linearises the model."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ilish._contract.errors import IlishError
from ilish._contract.result import Floats
from ilish.inference import Mode, find_mode
from ilish.production._kernel import layout as at
from ilish.production._packing import Packed, q_slot, tau_slot

_RIVAL_MASS = 0.02
_PATH_LIMITS = (math.log(0.01), math.log(1.5))
_SETTLED = 0.05  # in ln B/k
_ROUNDS = 8
_WALLS = (25.0, 250.0, math.inf)  # beyond the first lies under 1e-10 of the density at the bound
_CLEARANCE = 10.0
_CAUTIONS = (10.0, 40.0, 80.0)  # each is tried in turn while transitions diverge
_MOST_REGRESSED = 1000
_LEAST_SQUARES = 1e-6  # for chains that have not moved


class _Start(NamedTuple):
    level: float  # B/k in the indexed years
    sigma: float = 0.1
    tau: float = 0.2


# A flat index fits both a depleted stock and a lightly fished one. One that swings may be noise, or true.
_STARTS = (_Start(0.15), _Start(0.4), _Start(0.85), _Start(0.4, 0.04, 1.0), _Start(0.4, 0.4, 0.05))


@dataclass(frozen=True)
class _Peak:
    mode: Mode
    values: Floats
    states: Floats


def settle(packed: Packed) -> list[Mode]:
    """The peaks that hold any real mass, the largest first. Leaves the guide centred on that one."""
    follows = _first_follows(packed)
    best, *others = _peaks(packed, follows)
    packed.hold_up(None)
    packed.guide_by(best.states, best.values, _response(packed, best))
    packed.steady(_CAUTIONS[0])
    modes = [best.mode]
    for peak in others:
        if (
            peak.mode.log_mass > best.mode.log_mass + math.log(_RIVAL_MASS)
            and all(mode.distance(peak.mode.theta) > 2 for mode in modes)
            and math.isfinite(packed.target(peak.mode.theta)[0])
        ):
            modes.append(peak.mode)
    return modes


def recentre(packed: Packed, thetas: Floats, setbacks: int) -> None:
    """Fit the guide's path to these draws, by regression on their level.

    The tangent at a peak misses the tails, where a chain would then stick.
    """
    values, states = packed.trace(thetas[:: max(1, len(thetas) // _MOST_REGRESSED)])
    level = (values - values.mean(axis=0)) @ packed.leverage
    follows = level @ states / (level @ level + _LEAST_SQUARES)
    packed.guide_by(states.mean(axis=0), values.mean(axis=0), follows)
    packed.steady(_CAUTIONS[setbacks])


def _peaks(packed: Packed, follows: Floats) -> list[_Peak]:
    """The largest first. The wall is left at the nearest place that is well clear of it."""
    for wall in _WALLS:
        packed.wall_at(wall)
        peaks = [peak for start in _STARTS if (peak := _climb(packed, start, follows))]
        if peaks := sorted(peaks, key=lambda peak: -peak.mode.log_mass):
            packed.guide_by(peaks[0].states, peaks[0].values, follows)
            packed.wall_at(wall / _CLEARANCE)
            if math.isfinite(packed.target(peaks[0].mode.theta)[0]):
                packed.wall_at(wall)
                return peaks
    raise IlishError("No stock can give these catches and indices. Check their units, and the priors.")


def _climb(packed: Packed, start: _Start, follows: Floats) -> _Peak | None:
    """Climb, move the guide to the path found, and repeat until the path stays put."""
    theta, states = _start(packed, start, follows)
    peak, scale = None, np.full(len(theta), 0.5)
    for _ in range(_ROUNDS):
        if not math.isfinite(packed.target(theta)[0]):
            break
        # With no shocks, a peak would sit on the brink of a collapse, where most draws cannot.
        packed.hold_up(states)
        mode = find_mode(packed.target, theta, scale)
        values, paths = packed.trace(mode.theta[None])
        peak = _Peak(mode, values[0], np.clip(paths[0], *_PATH_LIMITS))
        if np.abs(peak.states - states).max() < _SETTLED:
            break
        theta, states = mode.theta, peak.states
        packed.guide_by(states, peak.values, follows)
    return peak


def _start(packed: Packed, start: _Start, follows: Floats) -> tuple[Floats, Floats]:
    """A stock that ends near the level and can bear its catches there. Centres the guide on it."""
    model, level = packed.model, start.level
    states = math.log(model.psi.median) + follows * math.log(level / model.psi.median)
    states = np.clip(states, *_PATH_LIMITS)
    surplus = float(model.curve.surplus(np.array(level), model.r.median))
    usual_t = max(model.removal_t.mean(), model.removal_t[follows == 1].mean())
    log_k = math.log(usual_t / packed.unit_t / surplus)
    values = np.full(len(packed.leverage), math.log(start.sigma))
    values[[at.ZERO, at.NO_NOISE, at.LOG_R]] = 0.0, 0.0, math.log(model.r.median)
    for doublings in range(12):
        values[at.LOG_K] = log_k + doublings * math.log(2)
        for number, index in enumerate(model.indices):
            log_q = -values[at.LOG_K] - states[model.columns(index.years)].mean()
            values[[q_slot(number), tau_slot(number)]] = (
                0.0 if model.q == "absolute" else log_q,
                math.log(start.tau),
            )
        path = _relax(packed, states, values, follows)
        if math.isfinite(packed.target(values[packed.free])[0]):
            break
    return values[packed.free], path


def _relax(packed: Packed, states: Floats, values: Floats, follows: Floats) -> Floats:
    """Move the guide towards the likeliest path for these values, lest a poor one drive the climb away."""
    packed.guide_by(states, values, follows)
    for _ in range(_ROUNDS):
        path = np.nan_to_num(packed.trace(values[None, packed.free])[1][0])
        states = (states + np.clip(path, *_PATH_LIMITS)) / 2
        packed.guide_by(states, values, follows)
    return states


def _first_follows(packed: Packed) -> Floats:
    """The path takes all of a change in level where there are indices, and less the earlier it is."""
    model = packed.model
    first = min(int(index.years[0]) for index in model.indices)
    return np.minimum((model.columns(model.years) + 1) / (first - int(model.years[0]) + 1), 1.0) ** 2


def _response(packed: Packed, peak: _Peak) -> Floats:
    """How each year's state moves with the level along the posterior's ridge."""
    leverage = packed.leverage[packed.free]
    direction = peak.mode.covariance @ leverage
    step = 0.01 * direction / float(leverage @ direction)
    _, states = packed.trace(peak.mode.theta + np.array([-step, step]))
    follows: Floats = np.clip(np.nan_to_num((states[1] - states[0]) / 0.02), 0.0, 1.2)
    return follows
