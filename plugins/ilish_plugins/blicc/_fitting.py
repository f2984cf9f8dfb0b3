"""Fits one model, by its mode or by MCMC."""

import math
from dataclasses import dataclass

import numpy as np

from ilish import Floats
from ilish.inference import Mode, Sample, convergence_check, find_modes
from ilish.inference._chains import Chains
from ilish.inference._sampling import sample_chains
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._kernel import layout as at
from ilish_plugins.blicc._model import Model, models_for
from ilish_plugins.blicc._straightening import straighten

_NORMAL_DRAWS = 4000
_LEAST_SHARE_ESS = 500
_RIVAL_MASS = 0.05  # a second peak with this much of the first one's probability must be explored

# Shifts of the log parameters from their prior means. A dome and a high F explain the same lack of
# large fish, and a sample with two humps can put the gear's size at either.
_OTHER_STARTS = (
    {"f_k": 1.5, "right_rate": -3.0},
    {"f_k": -2.0},
    {"centre_cm": -0.4, "rate": 1.0},
    {"centre_cm": 0.3, "f_k": 1.0},
    {"centre_cm": -0.8, "rate": 2.0, "right_rate": -3.0, "f_k": -2.0},
    {"centre_cm": 0.6, "rate": -1.0, "f_k": 2.0},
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

    @property
    def converged(self) -> bool:
        return convergence_check([self.sample]).verdict != "fail" if self.sample else self.modes[0].converged

    def thinned(self, count: int) -> Floats:
        """Evenly spaced draws."""
        return self.thetas[spaced(len(self.thetas), count)]


def spaced(total: int, count: int) -> list[int]:
    """`count` evenly spaced places among `total`."""
    return [index * total // count for index in range(count)]


class _NearlyNormal(Chains):
    """For coordinates that are already standard. Steps this short still turn within seven."""

    acceptances = (0.9, 0.97, 0.99)
    jumps = 2
    draws_per_ess = 1.6

    def warm_up(self, acceptance: float) -> None:
        draws = self._window(70, acceptance)
        self._set_metric(draws)
        self._fit_jumps(draws)
        self.run(25, adapt_to=acceptance)


class _Cautious(Chains):
    """For several peaks or a ridge that stays bent, where longer steps would diverge and be done again."""

    acceptances = (0.9, 0.97, 0.99)


def fit_models(inputs: Inputs, rng: np.random.Generator) -> list[Fit]:
    """Their draws are joined, so they share the work of reaching `target_ess`."""
    models = models_for(inputs)
    return [fit_model(model, rng, len(models)) for model in models]


def fit_model(model: Model, rng: np.random.Generator, sharing: int = 1) -> Fit:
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
    straight = straighten(model, modes, rng)
    kind = _NearlyNormal if math.isfinite(straight.misfit) else _Cautious
    found = sample_chains(
        kind(straight.target, straight.modes, rng, 0.0),
        lambda us: model.quantities(straight.thetas(us)),
        max(settings.target_ess / sharing, min(settings.target_ess, _LEAST_SHARE_ESS)),
        settings.max_draws,
        rough=False,
    )
    thetas = straight.thetas(found.theta)
    return Fit(model, np.median(thetas, axis=0), thetas, dict(found.quantities), modes, found)


def _rivals(modes: list[Mode], main: Mode) -> list[Mode]:
    least = main.log_mass + math.log(_RIVAL_MASS)
    return [mode for mode in modes if mode is not main and mode.converged and mode.log_mass > least]
