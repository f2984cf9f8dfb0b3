"""Damped Newton steps, for hundreds of three-parameter fits in one compiled call."""

import math

import numpy as np

from ilish import Floats
from ilish.compiled import inline, kernel
from ilish_plugins.lbspr._likelihood import objective
from ilish_plugins.lbspr._population import (
    FITTED_GROUPS,
    LINF,
    LOG_F_M,
    LOG_SL50,
    MATRIX,
    RULES,
    VECTOR,
    Rules,
    crossing_times_k,
)

_DIFFERENCE = 1e-5
_LONGEST_STEP = 1.5  # summed over theta; it keeps the search in the basin where it started
_LEAST_GAIN = 1e-9
_MOST_STEPS = 200
# Along a ridge that rises for ever, SPR has stopped changing well before these.
_HIGHEST_LOG_F_M, _HIGHEST_LOG_SL50 = math.log(1000.0), math.log(2.0)


@inline
def _evaluate(rules: Rules, life: Floats, crossing_k: Floats, counts: Floats, theta: Floats) -> Floats:
    """The gradient, and last the objective."""
    found = np.empty(4)
    found[3] = objective(rules, life, crossing_k, counts, theta, found[:3])
    return found


@inline
def _hessian(
    rules: Rules, life: Floats, crossing_k: Floats, counts: Floats, theta: Floats, gradient: Floats
) -> Floats:
    found = np.empty((3, 3))
    for row in range(3):
        moved = theta.copy()
        moved[row] += _DIFFERENCE
        beside = _evaluate(rules, life, crossing_k, counts, moved)
        for column in range(3):
            found[row, column] = (beside[column] - gradient[column]) / _DIFFERENCE
    return found


@inline
def _step(hessian: Floats, gradient: Floats, damping: float) -> Floats:
    """Solve (H + damping I) step = -gradient by elimination. NaN unless that matrix is positive definite."""
    matrix, step = hessian.copy(), np.empty(3)
    for row in range(3):
        matrix[row, row] += damping
        step[row] = -gradient[row]
    for pivot in range(3):
        if not matrix[pivot, pivot] > 0.0:
            return np.full(3, np.nan)
        for row in range(3):
            factor = 0.0 if row == pivot else matrix[row, pivot] / matrix[pivot, pivot]
            step[row] -= factor * step[pivot]
            for column in range(3):
                matrix[row, column] -= factor * matrix[pivot, column]
    for row in range(3):
        step[row] /= matrix[row, row]
    return step


@inline
def _descend(rules: Rules, life: Floats, counts: Floats, theta: Floats) -> float:
    """Move `theta` to the nearest minimum, and return the objective there."""
    crossing_k = crossing_times_k(rules, life[LINF], len(counts), FITTED_GROUPS)
    here = _evaluate(rules, life, crossing_k, counts, theta)
    for _ in range(_MOST_STEPS):
        hessian = _hessian(rules, life, crossing_k, counts, theta, here)
        damping, gain = 0.0, 0.0
        while damping < 1e12 and not gain > 0.0:
            step = _step(hessian, here, damping)
            damping = max(4.0 * damping, 1e-6)
            if not abs(step[0]) + abs(step[1]) + abs(step[2]) < _LONGEST_STEP:
                continue
            if -(step[0] * here[0] + step[1] * here[1] + step[2] * here[2]) < _LEAST_GAIN:
                break
            trial = theta + step
            if trial[LOG_F_M] < _HIGHEST_LOG_F_M and trial[LOG_SL50] < _HIGHEST_LOG_SL50:
                there = _evaluate(rules, life, crossing_k, counts, trial)
                gain = here[3] - there[3]
                if gain > 0.0:
                    here = there
                    for part in range(3):
                        theta[part] = trial[part]
        if not gain > _LEAST_GAIN:
            break
    return float(here[3])


@kernel(VECTOR(RULES, MATRIX, MATRIX, MATRIX))
def minimise(rules: Rules, lives: Floats, counts: Floats, thetas: Floats) -> Floats:
    """Move each row of `thetas` to the best fit of that row's life and counts. Returns the objectives."""
    found = np.empty(len(thetas))
    for row in range(len(thetas)):
        found[row] = _descend(rules, lives[row], counts[row], thetas[row])
    return found


@kernel(MATRIX(RULES, VECTOR, VECTOR, VECTOR))
def curvature(rules: Rules, life: Floats, counts: Floats, theta: Floats) -> Floats:
    """The objective's Hessian."""
    crossing_k = crossing_times_k(rules, life[LINF], len(counts), FITTED_GROUPS)
    return _hessian(rules, life, crossing_k, counts, theta, _evaluate(rules, life, crossing_k, counts, theta))
