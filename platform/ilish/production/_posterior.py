"""Samples a model, and derives what management asks of each draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from ilish._contract.result import Floats
from ilish.biology.production import f_msy
from ilish.inference import Sample
from ilish.inference._lockstep import Lockstep
from ilish.inference._sampling import sample_chains
from ilish.production._kernel import layout as at
from ilish.production._model import Index, StateSpace
from ilish.production._modes import recentre, settle
from ilish.production._packing import Packed, q_slot, tau_slot
from ilish.production._priors import Noise

KEPT_DRAWS = 1000


@dataclass(frozen=True)
class Posterior:
    """Draws of the parameters by name, and of B/k and the true over the reported catch by year."""

    model: StateSpace
    sample: Sample
    parameters: Mapping[str, Floats]
    b_k: Floats
    catch_ratio: Floats

    @cached_property
    def kept(self) -> list[int]:
        """The places of the evenly spaced draws that are stored."""
        count = min(KEPT_DRAWS, len(self.b_k))
        return [place * len(self.b_k) // count for place in range(count)]

    @cached_property
    def reference_points(self) -> dict[str, Floats]:
        b_msy = self.parameters["k"] * self.model.curve.bmsy_k
        harvest = f_msy(self.parameters["r"], self.model.curve.m)
        return {"msy": harvest * b_msy, "b_msy": b_msy, "f_msy": harvest}

    def paths(self, catch_t: Floats) -> dict[str, Floats]:
        """The yearly series. `catch_t` is as reported, which the model's removals need not be."""
        curve, biomass_t = self.model.curve, self.b_k * self.parameters["k"][:, None]
        harvest = catch_t * self.catch_ratio / biomass_t
        return {
            "b_bmsy": self.b_k / curve.bmsy_k,
            "f_fmsy": harvest / curve.harvest_limit(self.b_k, self.parameters["r"][:, None]),
            "b_k": self.b_k,
            "biomass": biomass_t,
            "f": harvest,
        }

    def deviations(self) -> Floats:
        """ln B/k less the log of its predicted median, for the kept draws."""
        b_k, (r, k, psi) = (
            self.b_k[self.kept],
            (self.parameters[name][self.kept, None] for name in ("r", "k", "psi")),
        )
        removal_k = self.model.removal_t * self.catch_ratio[self.kept] / k
        later = self.model.curve.predicted(b_k, r, removal_k, self.model.bounds.floor)
        return np.log(b_k / np.hstack([psi, later[:, :-1]]))

    def fitted(self, name: str, years: NDArray[np.int64]) -> Floats:
        """The value of the named index that each kept draw expects in these years."""
        unfished = self.parameters["k"] * self.parameters.get(f"q[{name}]", 1.0)
        return unfished[self.kept, None] * self.b_k[:, self.model.columns(years)][self.kept]

    def error_sd(self, index: Index) -> Floats:
        """The whole log sd of each value, at the median of the estimated part."""
        return np.hypot(index.log_sd, np.median(self.parameters.get(f"tau[{index.name}]", 0.0)))


def sample_posterior(
    model: StateSpace, rng: np.random.Generator, target_ess: int, max_draws: int, rough: bool = False
) -> Posterior:
    packed = Packed(model)

    def monitor(thetas: Floats) -> dict[str, Floats]:
        values, states = packed.trace(thetas)
        found = _parameters(packed, np.exp(values)) | {"psi": _psi(model, values, states[:, 0], rng)}
        return found | {"msy": found["r"] * found["k"], "b_bmsy": np.exp(states[:, -1]) / model.curve.bmsy_k}

    chains = Lockstep(packed.target, settle(packed), rng, partial(recentre, packed))
    found = sample_chains(chains, monitor, target_ess, max_draws, rough)
    # A slow run is thinned to four draws for each effective one, which costs about 2% of those.
    every = slice(None, None, max(1, int(len(found.theta) / max(found.min_ess_bulk, target_ess) / 4)))
    values, states = packed.trace(found.theta[every])
    parameters = {
        name: draws[every] for name, draws in found.quantities.items() if name not in ("msy", "b_bmsy")
    }
    parameters.setdefault("sigma_proc", np.exp(values[:, at.LOG_SIGMA]))
    return Posterior(
        model, found, parameters, np.exp(states), np.exp(packed.catch_errors(found.theta[every]))
    )


def _parameters(packed: Packed, values: Floats) -> dict[str, Floats]:
    """The free parameters, in the data's units."""
    model = packed.model
    found = {"r": values[:, at.LOG_R], "k": values[:, at.LOG_K] * packed.unit_t}
    if isinstance(model.sigma, Noise):
        found["sigma_proc"] = values[:, at.LOG_SIGMA]
    for number, index in enumerate(model.indices):
        if model.q != "absolute":
            found[f"q[{index.name}]"] = values[:, q_slot(number)] * packed.index_units[number] / packed.unit_t
        if model.tau:
            found[f"tau[{index.name}]"] = values[:, tau_slot(number)]
    return found


def _psi(model: StateSpace, values: Floats, first_state: Floats, rng: np.random.Generator) -> Floats:
    """The density integrates psi out. Given the first state and sigma, ln psi is normal."""
    variance, mean = model.psi.log_sd**2, np.log(model.psi.median)
    share = variance / (variance + np.exp(2 * values[:, at.LOG_SIGMA]))
    noise = np.sqrt(variance * (1 - share)) * rng.standard_normal(len(share))
    psi: Floats = np.exp(mean + share * (first_state - mean) + noise)
    return psi
