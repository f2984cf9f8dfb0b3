"""Solves for the reference points on a model's own curves. A point that does not exist is NaN."""

import numpy as np

from ilish import Floats
from ilish_plugins.ypr._models import Model

MOST_F_M = 20.0  # yield that still rises here has no maximum worth the name
NAMES = ("f_max", "f01", "f05", "f01_by_e")

_F_M = np.concatenate([[0.0], np.geomspace(0.05, MOST_F_M, 24), np.geomspace(2 * MOST_F_M, 1000, 4)])
_STEP_F_M = 1e-6  # of the central difference, whose error is then far below 1e-6


def reference_points(model: Model, halvings: int) -> dict[str, Floats]:
    """Bracket each point on a grid, halve the bracket, and interpolate in what is left."""
    grid = model.m * _F_M
    curves, yields = _curves(model, grid)
    targets = curves[:, :, :1] * np.array([0.0, 0.1, 0.5, 0.1])[:, None, None]
    gaps = curves - targets
    crossed = (gaps[:, :, :-1] > 0) & (gaps[:, :, 1:] <= 0)
    crossed[[0, 3]] &= _F_M[1:] <= MOST_F_M
    first = crossed.argmax(axis=2)
    first[0] = np.where(crossed[0], yields[:, 1:], -np.inf).argmax(axis=1)  # the highest of several peaks
    ends = np.stack([first, first + 1], axis=-1)
    low, high = np.moveaxis(model.m * _F_M[ends], -1, 0)
    above, below = np.moveaxis(np.take_along_axis(gaps, ends, axis=2), -1, 0)
    for _ in range(halvings):
        middle = (low + high) / 2
        gap = np.einsum("psp->ps", _curves(model, middle.T)[0]) - targets[:, :, 0]
        low, above = np.where(gap > 0, middle, low), np.where(gap > 0, gap, above)
        high, below = np.where(gap > 0, high, middle), np.where(gap > 0, below, gap)
    found = crossed.any(axis=2)
    roots = np.where(found, low + (high - low) * above / np.where(found, above - below, 1.0), np.nan)
    return dict(zip(NAMES, roots, strict=True))


def _curves(model: Model, f: Floats) -> tuple[Floats, Floats]:
    """What falls through a target at each point in NAMES: dY/dF twice, B and dY/dE. And Y itself."""
    step = _STEP_F_M * model.m
    yields, biomass = (
        both.reshape(len(f), 2, -1) for both in model.yield_and_biomass(np.hstack([f - step, f + step]))
    )
    slope = (yields[:, 1] - yields[:, 0]) / (2 * step)
    by_e = slope * (f + model.m) ** 2 / model.m
    return np.array([slope, slope, biomass.mean(axis=1), by_e]), yields.mean(axis=1)


def exploitation(f: Floats, m: Floats) -> Floats:
    """E = F / (F + M)."""
    return f / (f + m)
