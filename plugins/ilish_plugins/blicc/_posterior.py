"""Joins the fitted models with equal weight, and derives what management asks of each draw."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ilish import Floats
from ilish_plugins.blicc._fitting import Fit, spaced
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._kernel import layout as at
from ilish_plugins.blicc._model import Model
from ilish_plugins.blicc._per_recruit import PerRecruit
from ilish_plugins.blicc._reference_points import efforts_for

KEPT_DRAWS = 1000  # these are stored, and carry the reference points
_PRIOR_DRAWS = 400


@dataclass(frozen=True)
class Posterior:
    """The fits of one or more models to the same data."""

    inputs: Inputs
    fits: list[Fit]

    @cached_property
    def draws(self) -> dict[str, Floats]:
        """Each quantity, with as many draws from one model as from another."""
        count = min(len(fit.thetas) for fit in self.fits)
        return _join(
            [
                _pick(fit.quantities, spaced(len(fit.thetas), count)) | _mortality_model(fit.model, count)
                for fit in self.fits
            ]
        )

    @cached_property
    def kept(self) -> dict[str, Floats]:
        """The thinned draws, with their reference points."""
        return _join([_with_reference_points(fit.model, self._thinned(fit)) for fit in self.fits])

    @cached_property
    def at_mode(self) -> dict[str, float]:
        """The point estimates of a fit by the mode. After MCMC, or pooling, the median serves."""
        fit = self.fits[0]
        if fit.sample or len(self.fits) > 1:
            return {}
        return {
            name: float(values[0])
            for name, values in _with_reference_points(fit.model, fit.point[None]).items()
        }

    @cached_property
    def expected(self) -> Floats:
        """The mean counts for each kept draw, shaped (draws, gears, bins)."""
        return self.each_kept(Model.expected_counts)

    @cached_property
    def variance(self) -> Floats:
        """The negative binomial variance of each count in `expected`."""
        return self.expected + self.expected**2 / self.kept["nb_phi"][:, None, None]

    def replicate(self, rng: np.random.Generator) -> Floats:
        """Counts that the model might have given, for each kept draw."""
        phi = self.kept["nb_phi"][:, None, None]
        return rng.poisson(rng.gamma(phi, self.expected / phi)).astype(np.float64)

    def prior_spr(self, rng: np.random.Generator) -> Floats:
        """SPR as the priors on growth and mortality alone would have it, for the fitted selectivity."""
        parts = []
        for fit in self.fits:
            model, thetas = fit.model, fit.thinned(_PRIOR_DRAWS)
            free = [at.LINF, at.LOG_ALPHA, at.LOG_M_K, *model.columns("f_k"), *model.columns("l50_cm")]
            thetas[:, free] = model.prior_draws(len(thetas), rng)[:, free]
            parts.append(model.quantities(thetas)["spr"])
        return np.concatenate(parts)

    def each_kept(self, compute: Callable[[Model, Floats], Floats]) -> Floats:
        """Apply a function of a model and its kept draws, and stack the answers."""
        return np.concatenate([compute(fit.model, self._thinned(fit)) for fit in self.fits])

    def at_point(self, compute: Callable[[Model, Floats], Floats]) -> Floats:
        """Apply a function of a model and its central theta, and average the answers. For charts only."""
        mean: Floats = np.mean([compute(fit.model, fit.point) for fit in self.fits], axis=0)
        return mean

    def _thinned(self, fit: Fit) -> Floats:
        return fit.thinned(KEPT_DRAWS // len(self.fits))


def _with_reference_points(model: Model, thetas: Floats) -> dict[str, Floats]:
    per = PerRecruit(model, thetas)
    found = per.indicators() | model.natural(thetas)
    effort_20, effort_40 = efforts_for(per, 0.2), efforts_for(per, 0.4)
    found["f_k_spr20"], found["f_k_spr40"] = effort_20 * found["f_k"], effort_40 * found["f_k"]
    found["f_f40"] = 1 / effort_40
    for gear, peak_f_k in zip(model.inputs.gears, per.peak_f_k.T, strict=True):
        if gear.catch_share and len(gear.terms) > 1:
            found[f"peak_f_k[{gear.name}]"] = peak_f_k
    return found | _mortality_model(model, len(thetas))


def _mortality_model(model: Model, count: int) -> dict[str, Floats]:
    """Marks draws with the model that they came from: 0 stands for constant M."""
    return {"m_ref_length_cm": np.full(count, model.m_ref_length_cm or 0.0)}


def _pick(quantities: dict[str, Floats], places: list[int]) -> dict[str, Floats]:
    return {name: values[places] for name, values in quantities.items()}


def _join(parts: list[dict[str, Floats]]) -> dict[str, Floats]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
