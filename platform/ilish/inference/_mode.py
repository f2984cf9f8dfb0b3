"""The posterior mode, by BFGS and then Newton steps (Nocedal and Wright 2006, chapters 3 and 6)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numba import types

from ilish._contract.result import Floats
from ilish.compiled import inline, kernel
from ilish.inference._target import MATRIX, TARGET, VECTOR, Density, Integers, Target


@dataclass(frozen=True)
class Mode:
    """A peak and its normal approximation. `converged` is false at a saddle, on a ridge or on a slope."""

    theta: Floats
    log_density: float
    covariance: Floats
    converged: bool

    @property
    def log_mass(self) -> float:
        """Laplace's estimate of the probability under this peak, up to a constant."""
        return self.log_density + 0.5 * float(np.linalg.slogdet(self.covariance)[1])

    def distance(self, theta: Floats) -> float:
        """How far a point lies from the peak, in standard deviations."""
        offset = theta - self.theta
        return float(np.sqrt(offset @ np.linalg.solve(self.covariance, offset)))

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """Draws from the normal approximation, one in each row."""
        return (
            self.theta + rng.standard_normal((count, len(self.theta))) @ np.linalg.cholesky(self.covariance).T
        )


def find_mode(target: Target, start: Floats, scale: Floats) -> Mode:
    """Climb from `start`. `scale` is a rough sd of each parameter, such as its prior's."""
    theta = np.array(start, dtype=np.float64)
    scale = np.array(scale, dtype=np.float64)
    if not np.isfinite(target(theta)[0]):
        raise ValueError("the density is zero or undefined at the starting point")
    space, inverse = np.empty((6, len(theta))), np.diag(0.01 * scale**2)
    _climb(target.density, target.reals, target.integers, theta, scale, inverse, space)
    for _ in range(20):
        value, gradient = target(theta)
        covariance, peaked = _covariance(target, theta, scale)
        step = covariance @ gradient
        remaining = float(gradient @ step)  # the squared distance to the peak, in standard deviations
        if remaining < 1e-10:
            break
        fraction = next(
            (size for size in 0.5 ** np.arange(20) if target(theta + size * step)[0] > value), None
        )
        if fraction is None:
            break
        theta = theta + fraction * step
    return Mode(theta, target(theta)[0], covariance, peaked and remaining < 1e-4)


def find_modes(target: Target, starts: Iterable[Floats], scale: Floats) -> list[Mode]:
    """The distinct peaks reached from these starts, in the order found. The first start always gives one."""
    modes: list[Mode] = []
    for start in starts:
        if modes and not np.isfinite(target(start)[0]):
            continue
        mode = find_mode(target, start, scale)
        if not modes or (mode.converged and all(other.distance(mode.theta) > 0.5 for other in modes)):
            modes.append(mode)
    return modes


def _covariance(target: Target, theta: Floats, scale: Floats) -> tuple[Floats, bool]:
    """The inverse Hessian, made positive definite where the point is no peak."""
    hessian = _scaled_hessian(target, theta, scale)
    if not np.isfinite(hessian).all():
        return np.diag((0.01 * scale) ** 2), False
    curvatures, axes = np.linalg.eigh(-0.5 * (hessian + hessian.T))
    peaked = bool(curvatures[0] > 1e-8)
    if not peaked:
        curvatures = np.maximum(np.abs(curvatures), 1.0)
    return (axes / curvatures) @ axes.T * np.outer(scale, scale), peaked


def _scaled_hessian(target: Target, theta: Floats, scale: Floats) -> Floats:
    step = 1e-5
    moves = np.diag(step * scale)
    points = np.concatenate([theta + moves, theta - moves])
    gradients = np.empty_like(points)
    for point, gradient in zip(points, gradients, strict=True):
        if not math.isfinite(target.density(point, gradient, target.reals, target.integers)):
            gradient[:] = math.nan
    with np.errstate(all="ignore"):
        hessian: Floats = (gradients[: len(theta)] - gradients[len(theta) :]) * scale / (2.0 * step)
    return hessian


@inline
def _update_inverse(inverse: Floats, moved: Floats, turned: Floats, image: Floats) -> None:
    """The BFGS update, skipped when it would lose positive definiteness."""
    size = len(moved)
    curvature, weight = 0.0, 0.0
    for row in range(size):
        image[row] = 0.0
        for column in range(size):
            image[row] += inverse[row, column] * turned[column]
        curvature += moved[row] * turned[row]
        weight += turned[row] * image[row]
    if curvature > 1e-14:
        for row in range(size):
            for column in range(size):
                outer = (1.0 + weight / curvature) * moved[row] * moved[column]
                inverse[row, column] += (
                    outer - image[row] * moved[column] - moved[row] * image[column]
                ) / curvature


@kernel(types.void(*TARGET, VECTOR, VECTOR, MATRIX, MATRIX), allocates=False)
def _climb(
    density: Density,
    reals: Floats,
    integers: Integers,
    theta: Floats,
    scale: Floats,
    inverse: Floats,
    space: Floats,
) -> None:
    """`inverse` is a first guess at the inverse Hessian."""
    size = len(theta)
    gradient, trial_gradient, trial = space[0], space[1], space[2]
    direction, turned, image = space[3], space[4], space[5]
    value = density(theta, gradient, reals, integers)
    for _ in range(200 + 50 * size):
        slope, longest = 0.0, 0.0
        for row in range(size):
            direction[row] = 0.0
            for column in range(size):
                direction[row] += inverse[row, column] * gradient[column]
            slope += direction[row] * gradient[row]
            longest = max(longest, abs(direction[row]) / scale[row])
        if not slope > 1e-12:
            return
        # Short steps keep the search in the basin where it started.
        fraction = min(1.0, 0.25 / longest)
        while True:
            for row in range(size):
                trial[row] = theta[row] + fraction * direction[row]
            trial_value = density(trial, trial_gradient, reals, integers)
            if trial_value >= value + 1e-4 * fraction * slope:
                break
            fraction *= 0.5
            if fraction * longest < 1e-12:
                return
        value = trial_value
        for row in range(size):
            direction[row] *= fraction
            turned[row] = gradient[row] - trial_gradient[row]
            theta[row], gradient[row] = trial[row], trial_gradient[row]
        _update_inverse(inverse, direction, turned, image)
