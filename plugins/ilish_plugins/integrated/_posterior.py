"""Samples the posterior, and sets its draws beside the data."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ilish import Floats
from ilish.inference import Sample, find_modes
from ilish.inference._sampling import sample_many
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._draws import Draws
from ilish_plugins.integrated._kernel.observations import STRAYS
from ilish_plugins.integrated._layout import pack
from ilish_plugins.integrated._model import Model

_KEPT = 400
_START_SDS = (-0.7, 1.0)  # light and heavy fishing, in sds of the prior on its level
_NEGLIGIBLE_LOG_MASS = 4.0


@dataclass(frozen=True)
class Posterior:
    model: Model
    thetas: Floats

    @cached_property
    def values(self) -> Floats:
        return self.model.prior.values(self.thetas)

    @cached_property
    def draws(self) -> Draws:
        model = self.model
        packed = pack(model.reals, model.integers)
        return Draws.of(self.thetas, packed, model.inputs.settings.spr_target, len(model.reals.pattern))

    def scale_t(self, rng: np.random.Generator) -> Floats:
        """Tonnes for each unit of the model's biomass: R0, drawn given each draw of the rest."""
        reals, span = self.model.reals, self.model.integers.f_span
        caught = self.draws.catch @ np.equal.outer(span, np.arange(span[-1] + 1))
        gaps, weights = (
            reals.log_catch - np.log(np.maximum(caught, 1e-300)),
            reals.catch_precision.sum(axis=0),
        )
        return np.asarray(np.exp(rng.normal(gaps @ weights / weights.sum(), weights.sum() ** -0.5)))

    @cached_property
    def expected_counts(self) -> Floats:
        """Shaped (draws, samples, classes)."""
        reals, integers = self.model.reals, self.model.integers
        classes = np.equal.outer(integers.length_class, np.arange(reals.counts.shape[1]))
        at_length = self.draws.at_length[:, integers.sampled_years[integers.sample_year]]
        caught = (at_length * self.draws.selected[:, integers.sample_gear]) @ classes
        shares = (1 - STRAYS) * caught / caught.sum(axis=-1, keepdims=True) + STRAYS / classes.shape[1]
        return np.asarray(shares * reals.counts.sum(axis=1, keepdims=True))

    def fitted_index(self, place: int) -> Floats:
        """By draw and by the index's own years, scaled to the same mean log."""
        index, first_year = self.model.inputs.indices[place], self.model.inputs.history.span[0]
        log_met = np.log(self.draws.biomass[:, index.years - first_year] @ self.model.reals.index_mix[place])
        return np.asarray(np.exp(log_met + np.mean(np.log(index.values) - log_met, axis=1, keepdims=True)))


def posterior_of(model: Model, rng: np.random.Generator, rough: bool = False) -> tuple[Posterior, Sample]:
    """An even thinning, and the whole sample. A `rough` one is short, and good for medians only."""
    target, settings, prior = model.target, model.inputs.settings, model.prior
    level = prior.level_place(len(model.reals.log_catch), len(model.reals.deviation_variance))
    starts = [sds * np.eye(model.size)[level] for sds in _START_SDS]
    modes = find_modes(target, starts, np.ones(model.size))
    best = max(mode.log_mass for mode in modes)
    modes = sorted(
        (mode for mode in modes if mode.log_mass > best - _NEGLIGIBLE_LOG_MASS),
        key=lambda mode: -mode.log_mass,
    )

    def monitor(thetas: Floats) -> dict[str, Floats]:
        draws, values = Draws.of(thetas, (target.reals, target.integers), 0.0), prior.values(thetas)
        fished = (
            {"spr": draws.spr[:, -1]} if model.reals.pattern[-1] else {}
        )  # a closed fishery's is always 1
        return {**fished, "b_bmsy": draws.b_bmsy[:, -1], "linf": values[:, at.LINF], "m": values[:, at.M]}

    found = sample_many(target, modes, rng, monitor, settings.target_ess, settings.max_draws, rough)
    kept = np.linspace(0, len(found.theta) - 1, min(_KEPT, len(found.theta))).astype(int)
    return Posterior(model, found.theta[kept]), found
