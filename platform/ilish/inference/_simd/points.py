"""Lets one density, written on lanes, serve both the mode finder and chains in lockstep.

The mode finder passes one point, as to any density. The chains pass theta shaped (parameters, lanes) and
flattened, and a gradient with one more row, for the log densities.
"""

from ilish._contract.result import Floats
from ilish.compiled import inline
from ilish.inference._simd.lanes import LANES, Lanes, first_lane
from ilish.inference._simd.sheets import Row, Sheet, row_of


class Point(Sheet):
    """The first sheet of such a density."""

    size: int
    theta: Row
    gradient: Row


@inline
def take(point: Point, theta: Floats, gradient: Floats) -> None:
    """Fill `point.theta`, with zeros where theta stops short."""
    many = len(gradient) > len(theta)
    given = len(theta) // LANES if many else len(theta)
    for index in range(given):
        point.theta[index] = row_of(theta, 0)[index] if many else theta[index]
    for index in range(given, point.size):
        point.theta[index] = 0.0


@inline
def give(point: Point, log_density: Lanes, theta: Floats, gradient: Floats) -> float:
    """Fill `gradient` from `point.gradient`, and return what the density should."""
    if len(gradient) > len(theta):
        for index in range(len(theta) // LANES):
            row_of(gradient, 0)[index] = point.gradient[index]
        row_of(gradient, 0)[len(theta) // LANES] = log_density
    else:
        for index in range(len(theta)):
            gradient[index] = first_lane(point.gradient[index])
    return first_lane(log_density)
