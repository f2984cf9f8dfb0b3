"""Bends the sampler's coordinates along the posterior's ridge.

With z = F / r a stock settles at B/k = 1 - z. The same catch and index then need an effort and a level that
are higher by -ln(1 - z) = z + z²/2 + z³/3 + ..., which is a curve in u = ln z. Each slot gets those terms,
less their tangent at the peak. They leave u as it is, so the Jacobian is 1 and the posterior is unchanged.
"""

import math

from ilish import Floats
from ilish.compiled import inline
from ilish_plugins.seasonal._kernel import layout as at
from ilish_plugins.seasonal._kernel.layout import Given


@inline
def bend(position: Floats, theta: Floats, given: Given, bends: Floats, slots: int) -> float:
    """Fill theta from the sampler's position. Returns u less that at the peak."""
    along = 0.0
    for place in range(len(position)):
        theta[place] = position[place]
    for slot in range(slots):
        along += given.ridge[slot] * (position[slot] - given.anchor[slot])
    for term in range(at.BENDS):
        curve = math.expm1((term + 1) * along) - (term + 1) * along
        for slot in range(slots):
            theta[slot] += curve * bends[term, slot]
    return along


@inline
def reverse_bend(gradient: Floats, along: float, given: Given, bends: Floats, slots: int) -> None:
    by_along = 0.0
    for term in range(at.BENDS):
        slope = (term + 1) * math.expm1((term + 1) * along)
        for slot in range(slots):
            by_along += slope * bends[term, slot] * gradient[slot]
    for slot in range(slots):
        gradient[slot] += by_along * given.ridge[slot]
