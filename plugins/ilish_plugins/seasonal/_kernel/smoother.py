"""A Gauss-Newton step from one path to a likelier one, and a draw about that.

Along a path's tangent the states are normal, with a tridiagonal precision. It is factored as L D L', and the
move is its mean plus L'^-1 D^-1/2 times standard normal shocks. `stiffness` is the precision of a
step's process error. An observation's precision is shared among its states, which keeps the band narrow.
"""

import math

from ilish.compiled import inline
from ilish.inference import Integers
from ilish_plugins.seasonal._kernel import layout as at
from ilish_plugins.seasonal._kernel.layout import Given, Path, Rates


@inline
def smooth(
    path: Path, given: Given, rates: Rates, integers: Integers, stiffness: float, spread: float
) -> None:
    """Fill `move`. `spread` is 1 to add the shocks, and 0 for the mean alone."""
    steps = integers[at.SIZES, at.STEPS]
    for step in range(steps + 1):
        path.variance[step] = path.pull[step] = 0.0
    for link in range(integers[at.SIZES, at.LINKS]):
        item, state = integers[at.LINK_ITEM, link], integers[at.LINK_STATE, link]
        weight = given.link_weight[link] * rates.precision[item]
        path.variance[state] += weight  # a precision, until the loop below
        path.pull[state] += weight * path.residual[item]
    weight = given.constants[at.PSI_PRECISION]
    pull = weight * (given.constants[at.LOG_PSI] - path.state[0])
    for step in range(steps):
        tie = stiffness * path.carry[step]
        variance = 1.0 / (weight + (path.variance[step] + tie * path.carry[step]))
        pull += path.pull[step] - tie * path.drift[step]
        path.variance[step], path.pull[step] = variance, pull
        weight = stiffness - tie * tie * variance
        pull = stiffness * path.drift[step] + tie * variance * pull
    path.variance[steps] = 1.0 / (weight + path.variance[steps])
    path.pull[steps] += pull
    move = 0.0  # carry is 0 at the last state, which has no step
    for step in range(steps, -1, -1):
        variance = path.variance[step]
        own = variance * path.pull[step] + spread * math.sqrt(variance) * rates.shock[step]
        path.move[step] = move = own + stiffness * path.carry[step] * variance * move


@inline
def reverse_smooth(
    path: Path, given: Given, rates: Rates, integers: Integers, stiffness: float, spread: float
) -> float:
    """Carry the derivatives by the next path back through `smooth`.

    With `spread` it takes in the shocks' Jacobian too. Returns the derivative by ln stiffness.
    """
    steps, by_move, by_log_stiffness = integers[at.SIZES, at.STEPS], 0.0, 0.0
    for step in range(steps + 1):
        path.by_pull[step] = by_move = rates.by_state[step] + by_move
        by_move *= stiffness * path.carry[step] * path.variance[step]
    by_next_pull = by_next_pivot = next_move = 0.0
    for step in range(steps, -1, -1):
        variance, carry, pull, by_move = (
            path.variance[step],
            path.carry[step],
            path.pull[step],
            path.by_pull[step],
        )
        tie, scale = stiffness * carry, spread * math.sqrt(variance)
        by_lean = by_move * next_move + by_next_pull * pull  # lean is tie times variance
        by_log_variance = variance * (by_move * pull + tie * (by_lean - tie * by_next_pivot))
        by_log_variance += 0.5 * (spread + by_move * scale * rates.shock[step])
        by_pivot, by_pull = -variance * by_log_variance, variance * (by_move + tie * by_next_pull)
        by_log_tie = tie * (variance * (by_lean - 2.0 * tie * by_next_pivot) + carry * by_pivot)
        by_log_tie -= tie * path.drift[step] * by_pull
        path.by_log_carry[step] = by_log_tie + tie * carry * by_pivot
        path.by_drift[step] = stiffness * by_next_pull - tie * by_pull
        by_log_stiffness += by_log_tie + stiffness * (by_next_pivot + path.drift[step] * by_next_pull)
        rates.by_shock[step] += by_move * scale
        path.by_pivot[step], path.by_pull[step] = by_pivot, by_pull
        by_next_pivot, by_next_pull, next_move = by_pivot, by_pull, path.move[step]
    rates.by_state[0] -= given.constants[at.PSI_PRECISION] * path.by_pull[0]
    for item in range(integers[at.SIZES, at.ITEMS]):
        path.by_residual[item] = 0.0
    for link in range(integers[at.SIZES, at.LINKS]):
        item, state, weight = (
            integers[at.LINK_ITEM, link],
            integers[at.LINK_STATE, link],
            given.link_weight[link],
        )
        path.by_residual[item] += weight * rates.precision[item] * path.by_pull[state]
        rates.by_precision[item] += weight * (
            path.by_pivot[state] + path.residual[item] * path.by_pull[state]
        )
    return by_log_stiffness
