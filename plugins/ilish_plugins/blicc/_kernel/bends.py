"""Coordinates u in which the posterior is nearly normal, and how they are learnt.

theta = origin + factor z, and z is u after a series of planar flows (Rezende and Mohamed 2015). Each bends
space along one direction: z <- z + push g(t), with t = across . z + offset and g = softplus(t) - lean t.
"""

import math
from typing import NamedTuple

from numba import types

from ilish import Floats
from ilish.compiled import inline, kernel
from ilish.inference import CUBE, MATRIX, Integers
from ilish.inference._target import TARGET, Density
from ilish_plugins.blicc._kernel.layout import BENDS, FIRST_BEND_ROW, PARAMETERS

_MOST_STRETCH = 1.7  # of |across . push|. At 2 a bend would fold space onto itself
_WALL_MISFIT, _RECENT_DRAWS = 25.0, 200
_MEMORY, _SQUARE_MEMORY = 0.8, 0.99


class Bends(NamedTuple):
    """By bend and parameter, but for those marked. They follow the model's rows in the reals."""

    origin: Floats  # by parameter
    theta: Floats  # by parameter
    d_theta: Floats  # by parameter
    power: Floats  # one number, to which the posterior is raised
    lean: Floats  # by bend
    bent: Floats  # g, by bend
    slope: Floats  # dg/dt, by bend
    stretch: Floats  # across . push, by bend
    factor: Floats  # lower triangular
    across: Floats  # the offset is its last column
    push: Floats
    z: Floats  # before each bend, and after the last


def rows_for(parameters: int, count: int) -> int:
    return 9 + parameters + 3 * count


@inline
def bends_of(reals: Floats, integers: Integers) -> Bends:
    own, size, count = reals[integers[0, FIRST_BEND_ROW] :], integers[0, PARAMETERS], integers[0, BENDS]
    by_bend = own[8 + size :]
    return Bends(
        own[0, :size],
        own[1, :size],
        own[2, :size],
        own[3],
        own[4, :count],
        own[5],
        own[6],
        own[7],
        own[8:],
        by_bend,
        by_bend[count:],
        by_bend[2 * count :],
    )


@inline
def bend(u: Floats, bends: Bends) -> float:
    """Set theta, and return the log of the Jacobian."""
    size, count, volume = len(u), len(bends.lean), 1.0
    for place in range(size):
        bends.z[0, place] = u[place]
    for step in range(count):
        t, stretch = bends.across[step, size], 0.0
        for place in range(size):
            t += bends.across[step, place] * bends.z[step, place]
            stretch += bends.across[step, place] * bends.push[step, place]
        small = math.exp(-abs(t))
        bends.bent[step] = max(t, 0.0) + math.log(1.0 + small) - bends.lean[step] * t
        bends.slope[step] = (1.0 if t > 0.0 else small) / (1.0 + small) - bends.lean[step]
        bends.stretch[step] = stretch
        volume *= 1.0 + stretch * bends.slope[step]
        for place in range(size):
            bends.z[step + 1, place] = bends.z[step, place] + bends.push[step, place] * bends.bent[step]
    for row in range(size):
        value = bends.origin[row]
        for column in range(row + 1):
            value += bends.factor[row, column] * bends.z[count, column]
        bends.theta[row] = value
    return math.log(volume)


@inline
def bend_back(bends: Bends, gradient: Floats) -> None:
    """Carry the derivatives by theta back to u, and add those of the log Jacobian."""
    size, count = len(gradient), len(bends.lean)
    for column in range(size):
        total = 0.0
        for row in range(column, size):
            total += bends.factor[row, column] * bends.d_theta[row]
        gradient[column] = bends.power[0] * total
    for step in range(count - 1, -1, -1):
        slope, stretch, pushed = bends.slope[step], bends.stretch[step], 0.0
        for place in range(size):
            pushed += gradient[place] * bends.push[step, place]
        share = slope + bends.lean[step]
        by_t = pushed * slope + stretch * share * (1.0 - share) / (1.0 + stretch * slope)
        for place in range(size):
            gradient[place] += by_t * bends.across[step, place]


@inline
def _add_slopes(
    bends: Bends, free: int, noise: Floats, normal: Floats, gradient: Floats, slopes: Floats
) -> float:
    """Add one draw's path derivatives (Roeder et al. 2017), whose noise fades as the approximation improves.

    Returns how far the gradient is from the approximation's, as a mean square in standard units.
    """
    size, misfit = len(noise), 0.0
    for column in range(size):
        whitened = noise[column]
        for row in range(column, size):
            whitened += normal[row, column] * gradient[row]
        gradient[column] = whitened
        misfit += whitened * whitened / size
    weight = 1.0 / math.sqrt(1.0 + misfit / _WALL_MISFIT)  # a draw far up a wall would undo many steps
    for row in range(size):
        gradient[row] *= weight
    for row in range(size - 1, -1, -1):
        for later in range(row + 1, size):
            gradient[row] -= normal[later, row] * gradient[later]
        gradient[row] /= normal[row, row]
        slopes[row, size] += gradient[row]
        for column in range(row + 1):
            slopes[row, column] += gradient[row] * noise[column]
    for step in range(free):
        pushed = 0.0
        for place in range(size):
            pushed += gradient[place] * bends.push[step, place]
        by_t = pushed * bends.slope[step] / (1.0 + bends.stretch[step] * bends.slope[step])
        slopes[size + step, size] += by_t
        for place in range(size):
            gradient[place] -= by_t * bends.across[step, place]
            slopes[size + step, place] += by_t * bends.z[step, place]
            slopes[size + free + step, place] += gradient[place] * bends.bent[step]
    return misfit * weight * weight


@inline
def _keep_invertible(bends: Bends, step: int, size: int) -> None:
    stretch = length = 0.0
    for place in range(size):
        stretch += bends.across[step, place] * bends.push[step, place]
        length += bends.across[step, place] * bends.across[step, place]
    excess = stretch - min(max(stretch, -_MOST_STRETCH), _MOST_STRETCH)
    for place in range(size):
        bends.push[step, place] -= excess / length * bends.across[step, place]


@kernel(
    types.float64(*TARGET, types.int64, CUBE, types.float64, MATRIX, CUBE),
    allocates=False,
)
def learn(
    density: Density,
    reals: Floats,
    integers: Integers,
    free: int,
    noise: Floats,
    rate: float,
    normal: Floats,
    scratch: Floats,
) -> float:
    """Raise the variational bound by Adam (Kingma and Ba 2015), over the first `free` bends and `normal`.

    `normal` is the Cholesky factor of u, with its mean in a last column. `noise` is shaped (steps, draws,
    parameters). It returns the misfit of the last draws. `scratch` has four matrices of zeros, with a row
    for each of `normal`, `across` and `push`.
    """
    bends, (steps, draws, size) = bends_of(reals, integers), noise.shape
    slopes, momentum, squares = scratch[0], scratch[1], scratch[2]
    u, gradient, memory, recent = scratch[3, 0, :size], scratch[3, 1, :size], 1.0, 0.0
    for step in range(steps):
        for draw in range(draws):
            for row in range(size):
                u[row] = normal[row, size]
                for column in range(row + 1):
                    u[row] += normal[row, column] * noise[step, draw, column]
            if abs(density(u, gradient, reals, integers)) < math.inf:
                recent += (
                    _add_slopes(bends, free, noise[step, draw], normal, gradient, slopes) - recent
                ) / _RECENT_DRAWS
        memory *= _SQUARE_MEMORY
        length = rate * min(1.0, 1.5 * (1.0 - step / steps)) * math.sqrt(1.0 - memory)
        for row in range(len(slopes)):
            if row < size:
                values = normal[row]
            else:
                values = bends.across[row - size] if row < size + free else bends.push[row - size - free]
            for column in range(size + 1):
                slope, slopes[row, column] = slopes[row, column], 0.0
                momentum[row, column] += (1.0 - _MEMORY) * (slope - momentum[row, column])
                squares[row, column] += (1.0 - _SQUARE_MEMORY) * (slope * slope - squares[row, column])
                values[column] += length * momentum[row, column] / math.sqrt(squares[row, column] + 1e-12)
        for row in range(size):
            normal[row, row] = max(normal[row, row], 0.02)
        for free_step in range(free):
            _keep_invertible(bends, free_step, size)
    return recent
