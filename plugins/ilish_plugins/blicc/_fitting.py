"""Fits one model, by its mode or by MCMC."""

import math
from dataclasses import dataclass

import numpy as np

from ilish import Floats
from ilish.inference import Mode, Sample, find_modes, sample
from ilish_plugins.blicc import _layout as at
from ilish_plugins.blicc._model import Model

_NORMAL_DRAWS = 4000
_RIVAL_MASS = 0.05  # a second peak with this much of the first one's probability must be explored

# Shifts of the log parameters from their prior means. A dome and a high F explain the same lack of
# large fish, and a sample with two humps can put the gear's size at either.
_OTHER_STARTS = (
    {"f_k": 1.5, "right_rate": -3.0},
    {"f_k": -2.0},
    {"centre_cm": -0.4, "rate": 1.0},
    {"centre_cm": 0.3, "f_k": 1.0},
)


@dataclass(frozen=True)
class Fit:
    """Draws of theta with their quantities. `point` is the mode, or the posterior median after MCMC."""

    model: Model
    point: Floats
    thetas: Floats
    quantities: dict[str, Floats]
    modes: list[Mode]
    sample: Sample | None = None

    def thinned(self, count: int) -> Floats:
        """Evenly spaced draws."""
        return self.thetas[spaced(len(self.thetas), count)]


def spaced(total: int, count: int) -> list[int]:
    """`count` evenly spaced places among `total`."""
    return [index * total // count for index in range(count)]


def fit_model(model: Model, rng: np.random.Generator) -> Fit:
    settings = model.inputs.settings
    starts = [
        model.prior_mean + np.array([shifts.get(parameter.kind, 0.0) for parameter in model.parameters])
        for shifts in ({}, *_OTHER_STARTS)
    ]
    modes = find_modes(model.target, starts, model.prior_sd)
    if settings.fit == "mpd":
        # The mode is by definition the one reached from the prior means.
        thetas = modes[0].draws(_NORMAL_DRAWS, rng)
        thetas = thetas[thetas[:, at.LINF] > 0]
        return Fit(
            model, modes[0].theta, thetas, model.quantities(thetas), [modes[0], *_rivals(modes, modes[0])]
        )
    best = max(modes, key=lambda mode: (mode.converged, mode.log_mass))
    modes = [best, *_rivals(modes, best)]
    found = sample(
        model.target,
        modes,
        rng,
        monitor=model.quantities,
        target_ess=settings.target_ess,
        max_draws=settings.max_draws,
    )
    return Fit(model, np.median(found.theta, axis=0), found.theta, dict(found.quantities), modes, found)


def _rivals(modes: list[Mode], main: Mode) -> list[Mode]:
    least = main.log_mass + math.log(_RIVAL_MASS)
    return [mode for mode in modes if mode is not main and mode.converged and mode.log_mass > least]
