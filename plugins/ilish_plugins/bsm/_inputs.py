"""Turns CMSY's prior ranges and one index into the state-space model of Froese et al. (2017)."""

import math
from dataclasses import replace

import numpy as np

from ilish import Check, IlishError, StockData, shortlist
from ilish.biology.production import SCHAEFER
from ilish.fishery import figure
from ilish.production import Bounds, Curve, Index, Inputs, Lognormal, Noise, StateSpace, usable_indices
from ilish_plugins._froese.priors import Priors, gather_priors
from ilish_plugins._froese.settings import Range
from ilish_plugins.bsm._settings import BsmSettings

_BOUNDS = Bounds(floor=0.01, low=0.011, high=0.99, stiffness=5000.0, first_year_free=True, most_harvest=0.9)
_RATE = 0.01  # of the gamma priors on both precisions
_MOST_ABSOLUTE_HARVEST = 1.5  # the bound is 0.9, and this leaves room for the index's error


def gather(data: StockData, settings: BsmSettings) -> Inputs:
    """Raises IlishError, with the remedy, when the model cannot be built."""
    priors = gather_priors(data, settings)
    absolute = (settings.index_type or priors.loaded.get("index_type")) == "absolute"
    index, checks = _one_index(data, priors, settings, absolute)
    if absolute:
        _refuse_impossible_biomass(index, priors)
    k_low_t, k_high_t = priors.k_range_t
    model = StateSpace(
        years=priors.catch.years,
        removal_t=priors.smoothed_t,
        indices=(index,),
        curve=Curve(SCHAEFER, weakens=True),
        bounds=replace(_BOUNDS, ranges=_ranges(priors)),
        r=Lognormal.from_range(*priors.r_range),
        k=_above(k_low_t, k_low_t + 0.2 * (k_high_t - k_low_t), sds=4),
        psi=_above(priors.start_b_k[0], sum(priors.start_b_k) / 2, sds=5 if absolute else 4),
        q="absolute" if absolute else _q_prior(index, priors, settings),
        sigma=Noise(2 if absolute else 4, _RATE),
        tau=Noise(2, _RATE),
    )
    sources = {"r": "r_range", "k": "k_range_t", "psi": "start_b_k"}
    defaults = [name for name, source in sources.items() if priors.origins[source] == "default"]
    return Inputs(model, priors.catch, settings, (*priors.checks(), *checks), (*defaults, f"q[{index.name}]"))


def _above(low: float, median: float, sds: float) -> Lognormal:
    return Lognormal(median, math.log(median / low) / sds)


def _one_index(
    data: StockData, priors: Priors, settings: BsmSettings, absolute: bool
) -> tuple[Index, list[Check]]:
    indices, checks = usable_indices(data, priors.catch, None if settings.index is None else [settings.index])
    index = max(indices, key=lambda item: (item.years.size, item.years[-1]))
    if others := [f"'{other.name}'" for other in indices if other is not index]:
        if absolute:
            raise IlishError(
                f"There are several indices: '{index.name}', {shortlist(others)}. Set index to the one that "
                "is the biomass in tonnes."
            )
        message = f"Only the longest index, '{index.name}', is fitted. Set index to fit {shortlist(others)}."
        checks.append(Check(name="index_choice", verdict="warn", message=message))
    return replace(index, log_sd=np.zeros(index.years.size)), checks


def _refuse_impossible_biomass(index: Index, priors: Priors) -> None:
    harvest = float(np.median(priors.smoothed_t[index.years - priors.catch.first_year] / index.values))
    if harvest > _MOST_ABSOLUTE_HARVEST:
        raise IlishError(
            f"The catch is {figure(harvest)} times the index '{index.name}', so that is not the whole "
            'biomass in tonnes. Correct its unit, or set index_type = "relative".'
        )


def _ranges(priors: Priors) -> dict[int, Range]:
    """A middle year that is also the first or the last must lie in both of its ranges."""
    ranges: dict[int, Range] = {}
    for year, (low, high) in priors.b_k_ranges:
        other = ranges.get(year, (low, high))
        ranges[year] = max(low, other[0]), min(high, other[1])
        if ranges[year][0] > ranges[year][1]:
            raise IlishError(f"Two ranges for B/k in {year} do not overlap. Correct mid_year or mid_b_k.")
    return ranges


def _q_prior(index: Index, priors: Priors, settings: BsmSettings) -> Lognormal:
    """The index over the catch is q / F, and recent F is taken to lie between about Fmsy and the top r."""
    first, last = _q_years(priors, settings)
    values = index.values[(index.years >= first) & (index.years <= last)]
    catch_t = priors.smoothed_t[(priors.catch.years >= first) & (priors.catch.years <= last)]
    if not values.size or not catch_t.any():
        raise IlishError(
            f"The prior on q needs both a catch and the index '{index.name}' in {first}-{last}. Set q_years "
            "to years that have both."
        )
    ratio = float(values.mean() / catch_t.mean()) * (0.5 if sum(priors.end_b_k) / 2 >= 0.5 else 1.0)
    r_low, r_high = priors.r_range
    return Lognormal.from_range(ratio * math.sqrt(r_low * r_high) / 2, ratio * r_high, sds=8)


def _q_years(priors: Priors, settings: BsmSettings) -> tuple[int, int]:
    if settings.q_years:
        return settings.q_years
    first, last = (priors.loaded.get(f"q_{end}_year") for end in ("first", "last"))
    if first is None and last is None:
        count = 6 if sum(priors.r_range) / 2 >= 0.5 else 11
        return priors.catch.last_year - count + 1, priors.catch.last_year
    if first is None or last is None or first > last:
        raise IlishError("The priors table needs both q_first_year and a q_last_year no earlier, or neither.")
    return first, last
