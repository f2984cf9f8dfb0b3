"""Names the parts of theta, and of the two matrices that the sampler hands to the density.

A name that starts with `d_` holds the derivative of the log density by the rest of the name.
"""

from typing import NamedTuple

from ilish import Floats
from ilish.compiled import inline
from ilish.inference import Integers

# theta. Each fishing gear's ln F, and its curves' ln centre, ln rates and ln weight, follow these, and then
# any ln L50. Those F are the last period's. Earlier periods' come at the end.
LINF, LOG_ALPHA, LOG_M_K, LOG_PHI = range(4)
LANES = 4  # rows are padded to whole SIMD registers


class Sizes(NamedTuple):
    """The first row of the integers. A term is one curve in one gear's selectivity."""

    bins: int
    nodes: int
    gears: int
    terms: int
    periods: int


# Three more follow the sizes. They are -1 unless the density is that of bent coordinates.
FIRST_BEND_ROW, PARAMETERS, BENDS = range(5, 8)


class Prior(NamedTuple):
    """By parameter, but for the floor."""

    mean: Floats
    sd: Floats  # for a given Linf
    slope: Floats  # of the mean on ln Linf
    linf_floor_cm: Floats
    exceeds: Integers  # the place of a centre that this one must lie above, or -1


class Recruits(NamedTuple):
    """By node of the quadrature over the fishes' asymptotic lengths."""

    asymptote_cm: Floats
    log_asymptote_cm: Floats
    log_weight: Floats
    log_share: Floats
    d_log_share: Floats


class Stock(NamedTuple):
    """By bin, or by bin and node."""

    m_shape: Floats
    first_node: Integers  # the nodes before it never reach the bin
    crossing_k: Floats
    log_alive: Floats  # by node
    alive: Floats
    z_k: Floats
    numbers: Floats
    d_z_k: Floats
    d_numbers: Floats


class Terms(NamedTuple):
    """By term, or by term and bin. `by_x` is the derivative of ln `selected` by ln x."""

    gear: Integers
    curve: Integers
    centre_place: Integers  # in theta. The rates follow it
    weight_place: Integers  # -1 for a weight of 1
    midpoint_cm: Floats  # by bin
    selected: Floats
    by_centre: Floats
    by_rate: Floats
    by_right_rate: Floats


class Gears(NamedTuple):
    """By gear, or by gear and bin."""

    f_place: Integers  # by period and gear, with -1 for a survey
    f_k: Floats
    size: Floats  # multiplies its centres
    selected: Floats
    d_selected: Floats
    log_catch_share: Floats
    vulnerable: Floats
    d_log_catch: Floats


class Samples(NamedTuple):
    """By gear and bin."""

    counts: Floats  # a row for each gear in each period
    seen: Floats  # 1 where fish count, and 0 beyond the stated lengths


def shapes(sizes: Sizes, parameters: int) -> tuple[tuple[int, int], tuple[int, int]]:
    """Of the reals and the integers."""
    bins, nodes, gears, terms, periods = sizes
    width = max(nodes, bins + LANES, 2 * parameters + 1)
    return (_BLOCKS + 2 * bins + 4 * terms + (3 + periods) * gears, width), (7 + periods, width)


_BLOCKS = 21  # the rows before the first block of rows


@inline
def views(reals: Floats, integers: Integers) -> tuple[Prior, Recruits, Stock, Terms, Gears, Samples]:
    """Unpack the matrices. Python fills them through the same views."""
    bins, nodes, gears, terms = integers[0, 0], integers[0, 1], integers[0, 2], integers[0, 3]
    by_term = _BLOCKS + 2 * bins
    by_gear = by_term + 4 * terms
    return (
        Prior(reals[0], reals[1], reals[2], reals[3], integers[1]),
        Recruits(reals[4, :nodes], reals[5], reals[6], reals[7], reals[8]),
        Stock(
            reals[9, :bins],
            integers[2],
            reals[_BLOCKS:],
            reals[10, :nodes],
            reals[_BLOCKS + bins :],
            reals[11],
            reals[12],
            reals[13],
            reals[14],
        ),
        Terms(
            integers[3, :terms],
            integers[4],
            integers[5],
            integers[6],
            reals[15, : bins + -bins % LANES],
            reals[by_term:],
            reals[by_term + terms :],
            reals[by_term + 2 * terms :],
            reals[by_term + 3 * terms :],
        ),
        Gears(
            integers[7:],
            reals[16, :gears],
            reals[17],
            reals[by_gear:],
            reals[by_gear + gears :],
            reals[18],
            reals[19],
            reals[20],
        ),
        Samples(reals[by_gear + 3 * gears :], reals[by_gear + 2 * gears :]),
    )
