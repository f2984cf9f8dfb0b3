"""Where the density finds its data and scratch space. Each tuple's fields are rows of a matrix, in order.

A state is ln B/k at the start of a step, and there is one more at the end. Catches and k are in units of the
largest year's catch.
"""

from typing import NamedTuple

from ilish import Floats

# theta holds these slots, then one for each season's effort and each year's, then each index's, and any of
# seasonal growth. The latent parameters follow: a shock for each state, and a catch error for each year.
# A year's effort is ln (F k), which its catch fixes better than it does F.
LOG_R, LOG_SCALE, LOG_SIGMA, LOG_WALK, LOG_CATCH_NOISE, FIRST_SEASON = range(6)

# Row 0 of `reals`. ln k is LOG_SCALE less COUPLING times ln r, so that the prior can be on k or on r k.
LOG_PSI, PSI_PRECISION, COUPLING = range(3)

# The rows of `integers`. An item is a catch or an index value. Links tie it to states, and terms to slots.
SIZES, NOISE_SLOT, LINK_ITEM, LINK_STATE, TERM_ITEM, TERM_SLOT, INTEGER_ROWS = range(7)
SEASONS, STEPS, YEARS, SLOTS, ITEMS, LINKS, TERMS, GROWTH_SLOT, PASSES = range(9)


class Given(NamedTuple):
    """What no evaluation changes."""

    constants: Floats
    prior_mean: Floats  # by slot
    prior_precision: Floats
    anchor: Floats  # the slots' values that go with the reference path
    ridge: Floats  # each slot's weight in ln (F / r)
    cosine: Floats  # by season
    sine: Floats
    catch_sd: Floats  # by year
    log_share: Floats  # by step: its usual share of a year's effort
    reference: Floats  # by state
    observed: Floats  # by item: its log
    known_variance: Floats
    is_noisy: Floats  # 1 if it has an estimated error too
    link_weight: Floats
    term_weight: Floats


class Rates(NamedTuple):
    """What follows from the parameters. A name that starts with `by` is a derivative of the log density."""

    pace: Floats  # by season: its growth rate over the year's mean, w
    effort: Floats  # by year: less its catch's error
    by_effort: Floats
    half_growth: Floats  # by step: r w times half the step
    decay: Floats
    mortality: Floats  # F times the step
    by_log_growth: Floats
    by_log_mortality: Floats
    shock: Floats  # by state
    by_shock: Floats
    by_state: Floats
    noise: Floats  # by item: the estimated part of its variance
    precision: Floats
    implied: Floats  # the mean state that it implies
    by_precision: Floats
    by_implied: Floats


class Path(NamedTuple):
    """One path of states, the tangent of the dynamics along it, and the Gaussian that they give."""

    state: Floats
    drift: Floats  # by step: the next state as predicted, less the path's
    carry: Floats  # the prediction's slope by this state
    per_growth: Floats  # its slopes by ln r and ln F
    per_mortality: Floats
    bend: Floats  # the slopes of ln carry by the state, ln r and ln F
    bend_growth: Floats
    bend_mortality: Floats
    by_drift: Floats
    by_log_carry: Floats
    residual: Floats  # by item
    by_residual: Floats
    variance: Floats  # by state: given the next one
    pull: Floats
    move: Floats
    by_pivot: Floats
    by_pull: Floats


BENDS = 3
BENDS_ROW = len(Given._fields)
THETA_ROW = BENDS_ROW + BENDS
RATES_ROW = THETA_ROW + 1
PATHS_ROW = RATES_ROW + len(Rates._fields)
PATH_ROWS = len(Path._fields)
MOST_PASSES = 6
RESPONSE_ROW = PATHS_ROW + (MOST_PASSES + 1) * PATH_ROWS  # then a row a slot: how the reference moves with it
