"""Where each parameter lies, and the data that the density reads. Nothing here imports numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ilish import Floats

Whole = NDArray[np.int64]

# All are logs, but for two logits (STEEPNESS and DOME) and the power M_SLOPE. The stock's come first, then
# those of each gear, each index's extra error, each span's F and each span's recruitment deviation.
STOCK_PARAMETERS, GEAR_PARAMETERS = 9, 6
LINF, GROWTH_K, M, L50, GROWTH_CV, STEEPNESS, SIGMA_R, M_SLOPE, F_BEFORE = range(STOCK_PARAMETERS)
CENTRE, WIDTH, DOME, DOME_WIDTH, DISPERSION, SHARE = range(GEAR_PARAMETERS)


class Reals(NamedTuple):
    """Fishing gears come before surveys. A sample is one gear's lengths in one year."""

    prior_mean: Floats  # parameters = prior_mean + prior_factor @ theta, with theta standard normal
    prior_factor: Floats
    constants: Floats  # within, l95_ratio, least_width_cm, least usual depletion
    age_years: Floats
    z: Floats
    log_smallness: Floats  # by cell: M_c = M exp(slope * this)
    entering: Floats
    edges_cm: Floats
    midpoints_cm: Floats
    weight: Floats  # by bin, in any unit
    pattern: Floats  # by year: F over its span's
    shares: Floats  # (years, fishing gears), of the catch in weight
    log_catch: Floats  # by span
    catch_precision: Floats  # (spans, spans), and 0 where the catch is unknown
    deviation_variance: Floats  # by span, over sigma_R^2
    counts: Floats  # (samples, classes)
    index_mix: Floats  # (indices, gears): the biomass that each follows
    index_weight: Floats
    log_index: Floats
    index_variance: Floats
    index_link: Floats  # each value's correlation with the one before
    toll: Floats  # (fishing gears, cells): summed against selectivity, it gives -ln SPR for a small F of 1


class Integers(NamedTuple):
    steps: Whole  # in a year
    f_span: Whole  # by year
    deviation_span: Whole
    length_class: Whole  # by bin: the tails are pooled
    sampled_years: Whole
    sample_year: Whole  # a place in sampled_years
    sample_gear: Whole
    index_start: Whole  # where each index's values start, and where the last ends
    index_year: Whole


def pack(reals: Reals, integers: Integers) -> tuple[Floats, Whole]:
    """The two matrices that a `Target` carries. The second leads with where each array starts."""
    ends = [np.cumsum([0, *(np.size(part) for part in parts)]) for parts in (reals, integers)]
    whole = [ends[0], ends[1] + len(reals) + len(integers) + 2, *integers]
    return (
        np.concatenate([np.ravel(part) for part in reals], dtype=np.float64)[None],
        np.concatenate(whole).astype(np.int64)[None],
    )
