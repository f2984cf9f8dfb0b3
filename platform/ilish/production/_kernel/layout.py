"""The density's data and scratch space. Catches and k are in units of the largest catch.

A name that starts with `d_` holds the derivative of the log density by the thing named.
"""

from ilish.inference._simd.points import Point
from ilish.inference._simd.sheets import Numbers, Places, Row, Sheet

# Slots of the log parameters, fixed or free. Each index's ln q and ln tau follow.
ZERO, NO_NOISE, LOG_R, LOG_K, LOG_SIGMA, FIRST_INDEX = range(6)


class Parameters(Sheet, after=Point):
    """By slot. Under `cap`, v has the log prior power v - precision (v - mean)² / 2 - rate exp(-2 v)."""

    count: int
    free_count: int
    free: Places  # the slot of each free parameter
    mean: Numbers
    precision: Numbers
    power: Numbers
    rate: Numbers
    cap: Numbers
    value: Row
    square: Row  # exp(2 value)
    stretch: Row  # the derivative of the value by theta
    d_value: Row


class Stock(Sheet, after=Parameters):
    """The dynamics, and the path that they take by year. The state is ln B/k."""

    years: int
    m: float
    weakens: int
    floor: float
    log_psi: float
    psi_variance: float
    catch_sd: float
    log_catch: Numbers
    catch_error: Row
    removal: Row  # the true catch over k
    expected: Row  # the log of the median that last year's state predicts
    spread: Row  # the sd that a shock has
    proposed: Row  # the state before it is eased under its upper bound
    stretch: Row  # the derivative of the state by that
    state: Row
    state_by_log_spread: Row
    next_by_state: Row  # the derivatives of next year's `expected`
    next_by_log_r: Row
    next_by_log_removal: Row
    d_proposed: Row
    d_log_spread: Row
    d_state: Row
    d_log_removal: Row


class Limits(Sheet, after=Stock):
    """The soft bounds on each year's state."""

    stiffness: float  # of `low` and `high`
    wall: float
    log_most_harvest: float
    last_indexed: int
    low: Numbers
    high: Numbers
    range_low: Numbers
    range_high: Numbers


class Observations(Sheet, after=Limits):
    """Each is its year's state plus two slots' values, less the catch error if it `has_catch`."""

    count: int
    year: Places
    first_slot: Places
    second_slot: Places
    noise_slot: Places
    has_catch: Numbers
    observed: Numbers
    known_variance: Numbers
    implied: Row  # the state that it implies
    precision: Row


class Guide(Sheet, after=Observations):
    """The linearised model, by year but for `anchor` and `leverage`, which are by slot."""

    reference: Numbers  # a path of the state
    anchor: Numbers  # the values that go with it
    leverage: Numbers  # how the level of the indexed years moves with each value
    follows: Numbers  # the share of a change in that level that the path takes
    hold: Numbers  # a weight that keeps the state near the centre, for what the linear model cannot see
    centre: Row  # the path, so moved
    inverse: Row  # k / B there
    surplus: Row  # production and its derivatives there, over next year's B/k
    slope: Row
    curve: Row
    drift: Row
    carry: Row
    weight: Row
    pull: Row
    shrink: Row  # the share of a state's variance that is left once the guide has had its say
    d_centre: Row
    d_weight: Row
    d_pull: Row
