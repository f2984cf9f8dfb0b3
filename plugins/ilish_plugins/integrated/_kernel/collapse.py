"""A prior against long spells near extinction.

Any fall in catch can be explained by a stock that all but vanished under unchanged effort. Boats seldom go on
fishing one, and without this term that story outweighs the lengths.
"""

import math

from ilish import Floats
from ilish.compiled import inline
from ilish_plugins.integrated._kernel.years import FIRST, UNFISHED, Years


@inline
def collapse_term(years: Years, mature: Floats, floor: float, by_mean: Floats, by_mature: Floats) -> float:
    """Each year with depletion D under `floor` costs (ln (floor / D))^2 / 2."""
    total = by_log_unfished = 0.0
    least = floor * years.spawning[UNFISHED]
    for row in range(len(years.spawning) - 1, UNFISHED - 1, -1):
        by_log = -by_log_unfished if row == UNFISHED else 0.0
        if row >= FIRST and years.spawning[row] < least:
            by_log = math.log(least / years.spawning[row])
            total -= 0.5 * by_log**2
            by_log_unfished += by_log
        pull = by_log / years.spawning[row]
        for cell in range(len(mature) if by_log else 0):
            by_mean[row, cell] += pull * mature[cell]
            by_mature[cell] += pull * years.mean[row, cell]
    return total
