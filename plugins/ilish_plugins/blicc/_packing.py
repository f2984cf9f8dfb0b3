"""Fills the two matrices that the kernels read."""

import math

import numpy as np

from ilish import Floats
from ilish.biology.growth import crossing_time_k
from ilish.biology.selectivity import CURVES
from ilish.inference import Integers
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._kernel import layout
from ilish_plugins.blicc._nodes import quadrature
from ilish_plugins.blicc._priors import Parameter

_NEVER_K = 1e6  # stands for the infinite time to reach a length beyond a fish's asymptote

views = getattr(layout.views, "py_func", layout.views)  # as plain Python, which spares a compilation


def pack(inputs: Inputs, m_ref_length_cm: float | None, priors: list[Parameter]) -> tuple[Floats, Integers]:
    grid, (nodes_cm, weights) = inputs.grid, quadrature(inputs)
    bins, nodes, gears = grid.bins, len(nodes_cm), len(inputs.gears)
    sizes = layout.Sizes(
        bins, nodes, gears, sum(len(gear.terms) for gear in inputs.gears), len(inputs.periods)
    )
    real_shape, integer_shape = layout.shapes(sizes, len(priors))
    reals, integers = np.zeros(real_shape), np.full(integer_shape, -1, dtype=np.int64)
    integers[0, : len(sizes)] = sizes
    prior, recruits, stock, terms, by_gear, samples = views(reals, integers)
    places = {(item.kind, item.gear, item.period): place for place, item in enumerate(priors)}

    linf_log_sd = inputs.biology.linf_sd_cm / inputs.biology.linf_cm
    for place, item in enumerate(priors):
        prior.mean[place], prior.slope[place] = item.mean, item.slope
        prior.sd[place] = math.sqrt(item.sd**2 - (item.slope * linf_log_sd) ** 2)
        prior.exceeds[place] = places["centre_cm", item.above, None] if item.above else -1
    prior.linf_floor_cm[0] = inputs.biology.linf_floor_cm

    recruits.asymptote_cm[:] = nodes_cm
    recruits.log_asymptote_cm[:nodes], recruits.log_weight[:nodes] = np.log(nodes_cm), np.log(weights)

    edges_cm = grid.edges_cm[:, None]
    stock.m_shape[:] = m_ref_length_cm / grid.midpoints_cm if m_ref_length_cm else 1.0
    stock.first_node[:bins] = np.searchsorted(nodes_cm, grid.edges_cm) // layout.LANES * layout.LANES
    stock.crossing_k[:bins, :nodes] = np.minimum(
        crossing_time_k(nodes_cm, edges_cm, edges_cm + grid.bin_cm), _NEVER_K
    )

    terms.midpoint_cm[:bins] = grid.midpoints_cm
    owned = ((index, term) for index, gear in enumerate(inputs.gears) for term in gear.terms)
    for place, (index, term) in enumerate(owned):
        terms.gear[place], terms.curve[place] = index, CURVES[term.curve]
        terms.centre_place[place] = places["centre_cm", term.name, None]
        terms.weight_place[place] = places.get(("weight", term.weight_name, None), -1)

    periods = (*range(sizes.periods - 1), None)
    for index, gear in enumerate(inputs.gears):
        by_gear.f_place[:, index] = [places.get(("f_k", gear.name, period), -1) for period in periods]
        by_gear.size[index], by_gear.log_catch_share[index] = 1.0, math.log(gear.catch_share or 1.0)
        samples.seen[index, :bins] = gear.seen
    samples.counts[:, :bins] = inputs.by_period.reshape(-1, bins)
    return reals, integers
