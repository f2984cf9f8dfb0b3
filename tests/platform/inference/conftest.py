"""Posteriors whose answers are known."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from ilish.compiled import kernel
from ilish.inference import DENSITY, Target


@kernel(DENSITY)
def _normal(theta, gradient, reals, integers):
    """Row 0 of `reals` is the mean, and the rest the precision."""
    total = 0.0
    for row in range(len(theta)):
        gradient[row] = 0.0
        for column in range(len(theta)):
            gradient[row] -= reals[1 + row, column] * (theta[column] - reals[0, column])
        total += 0.5 * gradient[row] * (theta[row] - reals[0, row])
    return total


@kernel(DENSITY)
def _log_of_gamma(theta, gradient, reals, integers):
    total = 0.0
    for index in range(len(theta)):
        gradient[index] = reals[0, index] - math.exp(theta[index])
        total += reals[0, index] * theta[index] - math.exp(theta[index])
    return total


@kernel(DENSITY)
def _two_peaks(theta, gradient, reals, integers):
    """Unit normals at -6 and 6, with 30% and 70% of the mass."""
    left, right = math.log(0.3) - 0.5 * (theta[0] + 6) ** 2, math.log(0.7) - 0.5 * (theta[0] - 6) ** 2
    total = np.logaddexp(left, right)
    gradient[0] = 6 * (math.exp(right - total) - math.exp(left - total)) - theta[0]
    return total


@kernel(DENSITY)
def _funnel(theta, gradient, reals, integers):
    """theta[0] has sd 6, and is the log variance of the others."""
    total, gradient[0] = -(theta[0] ** 2) / 72, -theta[0] / 36
    for index in range(1, len(theta)):
        gradient[index] = -theta[index] * math.exp(-theta[0])
        total += 0.5 * (gradient[index] * theta[index] - theta[0])
        gradient[0] -= 0.5 * (gradient[index] * theta[index] + 1)
    return total


@kernel(DENSITY)
def _with_latent(theta, gradient, reals, integers):
    """theta[0] is standard normal, and each of the others is normal about a fifth of it with sd 0.5."""
    total, gradient[0] = -0.5 * theta[0] ** 2, -theta[0]
    for index in range(1, len(theta)):
        offset = theta[index] - 0.2 * theta[0]
        total -= 2.0 * offset**2
        gradient[index] = -4.0 * offset
        gradient[0] += 0.8 * offset
    return total


@kernel(DENSITY)
def _cut_normal(theta, gradient, reals, integers):
    gradient[0] = -theta[0]
    return -0.5 * theta[0] ** 2 if theta[0] > -1.0 else -math.inf


@pytest.fixture
def known():
    def target(density, *rows):
        return Target(density, np.array(rows or [[0]], dtype=np.float64), np.zeros((1, 1), dtype=np.int64))

    return SimpleNamespace(
        normal=lambda mean, covariance: target(_normal, mean, *np.linalg.inv(covariance)),
        log_of_gamma=lambda shapes: target(_log_of_gamma, shapes),
        two_peaks=target(_two_peaks),
        funnel=target(_funnel),
        with_latent=replace(target(_with_latent), latent=30),
        cut_normal=target(_cut_normal),
    )
