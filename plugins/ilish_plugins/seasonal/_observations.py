"""Catches and index values as the density takes them: logs that are linear in the states and the slots."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ilish import Floats
from ilish_plugins.seasonal._kernel import layout as at
from ilish_plugins.seasonal._model import Model, Series

_LEAST_CATCH_SD = 0.05  # a step's mean biomass is known only from its ends


class Items(NamedTuple):
    """observed = links @ states + terms @ slots + error. A `noise_slot` of 0 means none."""

    observed: Floats
    known_variance: Floats
    noise_slot: NDArray[np.int64]
    links: Floats
    terms: Floats


def index_items(model: Model, index: Series, slots: NDArray[np.int64], size: int) -> Items:
    terms = np.zeros((len(index.values), size))
    terms[:, slots[1:]] = model.terms(index)
    return Items(
        np.log(index.values), index.log_sd**2, np.full(len(terms), slots[0]), model.links(index), terms
    )


def catch_items(model: Model, unit_t: float, size: int) -> Items:
    """C = F times the mean biomass, for each open step of a split year and for the whole of any other."""
    catches, step, year = model.catches, np.arange(model.steps), model.year_of_step
    links, terms = np.zeros((model.steps, model.steps + 1)), np.zeros((model.steps, size))
    links[step, step] = links[step, step + 1] = 0.5
    terms[step, at.FIRST_SEASON + step % model.seasons] = terms[
        step, at.FIRST_SEASON + model.seasons + year
    ] = 1.0
    weights, observed, years = [], [], list[int]()
    for number in np.flatnonzero(catches.level_t):
        own = (year == number) & (catches.catch_t > 0)
        log_level = np.log(catches.level_t[number] / unit_t)
        if catches.is_split[number]:
            # Centred, or the mean of logs would fall short of the year's tonnes.
            departures = np.log(catches.catch_t[own] / catches.usual_t[own])
            weights += list(np.eye(model.steps)[own])
            observed += list(log_level + departures - departures.mean())
        else:
            weights.append(catches.catch_t * own / catches.catch_t[own].sum())
            observed.append(log_level)
        years += [int(number)] * (len(observed) - len(years))
    return Items(
        np.array(observed),
        _LEAST_CATCH_SD**2 + (catches.log_sd - catches.shared_log_sd)[years] ** 2,
        at.LOG_CATCH_NOISE * catches.is_split[years].astype(np.int64),
        np.array(weights) @ links,
        np.array(weights) @ terms,
    )
