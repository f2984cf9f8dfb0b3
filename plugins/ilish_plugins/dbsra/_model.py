"""Draws the priors, finds each draw's K, and sorts the accepted draws from the rejected."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ilish import Floats, IlishError
from ilish.biology.production import shape_for
from ilish_plugins.dbsra._histories import histories, solve_k_t
from ilish_plugins.dbsra._inputs import Inputs

Mask = NDArray[np.bool_]

_TOLERANCE = 0.01  # in B / K
_LARGEST_SHAPE = 25.0
_LEAST_KEPT = 1e-6


@dataclass(frozen=True)
class Draws:
    """All draws, accepted or not. `b_k` has a row for each year. A rejected draw has one reason."""

    values: dict[str, Floats]
    b_k: Floats
    rejected: dict[str, Mask]
    accepted: Mask


def harvest_at_msy(m: Floats, f_msy: Floats) -> Floats:
    """Umsy, by Baranov's catch equation."""
    return f_msy / (f_msy + m) * -np.expm1(-f_msy - m)


def curves(bmsy_k: Floats, shape: Floats, u_msy: Floats) -> Floats:
    """What the kernels need of each draw's production curve."""
    join = np.select([bmsy_k <= 0.3, bmsy_k < 0.5], [0.5 * bmsy_k, 0.75 * bmsy_k - 0.075], 0.0)
    return np.array([shape - 1, shape * u_msy / (shape - 1), join, join ** (shape - 1)])


def simulate(inputs: Inputs, seed: int) -> Draws:
    values, catch_t, lag = _draw(inputs, seed), inputs.catch.catch_t, inputs.lag_years
    f_msy = values["m"] * values["fmsy_m"]
    u_msy, shape = harvest_at_msy(values["m"], f_msy), shape_for(values["bmsy_k"])
    curve, start = curves(values["bmsy_k"], shape, u_msy), values["start_depletion"]
    position = inputs.depletion_year - inputs.catch.first_year
    k_t = solve_k_t(curve, start, values["depletion"], catch_t[:position], lag, inputs.k_range_t)
    b_k = histories(curve, start, k_t, catch_t, lag)
    missed = ~(np.abs(b_k[position] - values["depletion"]) <= _TOLERANCE)
    faults = {
        f"the shape n is above {_LARGEST_SHAPE:g}": shape > _LARGEST_SHAPE,
        "K would be below k_low_t": missed & (k_t == inputs.k_range_t[0]),
        "K would be above k_high_t": missed & (k_t == inputs.k_range_t[1]),
        "no K gives the drawn depletion": missed,
        "the stock collapses": b_k.min(axis=0) <= 0,
        "the stock rises above K": b_k.max(axis=0) > 1,
    }
    accepted, rejected = np.ones(k_t.size, dtype=np.bool_), {}
    for reason, fault in faults.items():
        rejected[reason], accepted = accepted & fault, accepted & ~fault
    b_msy_t, b_last_t = k_t * values["bmsy_k"], k_t * b_k[-1]
    outputs = {"msy": b_msy_t * u_msy, "b_msy": b_msy_t, "f_msy": f_msy, "u_msy": u_msy, "k": k_t}
    outputs |= {"ofl": u_msy * b_last_t, "b_last": b_last_t, "shape": shape}
    return Draws(outputs | values, b_k, rejected, accepted)


def _draw(inputs: Inputs, seed: int) -> dict[str, Floats]:
    """Each input has its own stream, so that a scenario changes the draws of one alone."""
    if empty := [f"{name}_prior" for name, prior in inputs.priors.items() if prior.kept < _LEAST_KEPT]:
        raise IlishError(f"Next to none of {' and '.join(empty)} lies between low and high. Correct it.")
    streams = np.random.default_rng(seed).spawn(len(inputs.priors))
    pairs = zip(inputs.priors.items(), streams, strict=True)
    return {name: prior.draw(rng, inputs.settings.draws) for (name, prior), rng in pairs}
