"""How a model hands its posterior to the shared routines."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numba import types
from numpy.typing import NDArray

from ilish._contract.result import Floats

Integers = NDArray[np.int64]
Density = Callable[[Floats, Floats, Floats, Integers], float]

VECTOR = types.float64[::1]
MATRIX = types.float64[:, ::1]
CUBE = types.float64[:, :, ::1]
INTEGER_MATRIX = types.int64[:, ::1]

DENSITY = types.float64(VECTOR, VECTOR, MATRIX, INTEGER_MATRIX)
"""The signature of a log density: (theta, gradient to fill, reals, integers) -> log density."""

# Numba caches a function that takes another only when its signature names a FunctionType.
TARGET = (types.FunctionType(DENSITY), MATRIX, INTEGER_MATRIX)


@dataclass(frozen=True)
class Target:
    """A log density compiled with `DENSITY`, and the two matrices that hold its data and scratch space.

    The density returns -inf or NaN where theta is impossible. With `walled`, -inf marks a real edge of the
    posterior, so a trajectory that meets it has not diverged.

    `latent` more parameters may follow the main ones, if they are close to independent standard normals.
    Modes leave them out, so the density must take them as 0 when theta stops short of them.
    """

    density: Density
    reals: Floats
    integers: Integers
    latent: int = 0
    walled: bool = False

    def __call__(self, theta: Floats) -> tuple[float, Floats]:
        """The log density and its gradient."""
        gradient = np.zeros(len(theta))
        value = self.density(np.array(theta, dtype=np.float64), gradient, self.reals, self.integers)
        return value, gradient
