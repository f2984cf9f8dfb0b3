"""Samples the model, and derives what management asks of each draw."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ilish import Floats
from ilish.inference import Sample
from ilish.inference._sampling import sample_many
from ilish_plugins.seasonal._cycle import Cycle, at_msy, half_decays, stepped
from ilish_plugins.seasonal._kernel import layout as at
from ilish_plugins.seasonal._model import Model, Series
from ilish_plugins.seasonal._packing import Packed

KEPT_DRAWS = 1000


@dataclass(frozen=True)
class Histories:
    """Draws of the stock. Arrays have a column for each, and a row for each season, step or state."""

    model: Model
    r: Floats
    k_t: Floats
    sigma: Floats
    pace: Floats
    mortality: Floats  # F times the length of the step
    b_k: Floats

    @cached_property
    def decays(self) -> Floats:
        return half_decays(self.r, self.pace)

    @cached_property
    def _steps(self) -> tuple[Floats, Floats]:
        seasons = np.arange(self.model.steps) % self.model.seasons
        return stepped(self.b_k[:-1], self.decays[seasons], np.exp(-self.mortality))

    @property
    def deviations(self) -> Floats:
        """Each step's process error."""
        return np.log(self.b_k[1:] / self._steps[0])

    @property
    def catch_t(self) -> Floats:
        return self._steps[1] * self.k_t

    @cached_property
    def pattern(self) -> Floats:
        """Each season's share of recent F, which the reference points assume."""
        recent = self.model.recent(self.mortality)
        shares: Floats = recent / recent.sum(axis=0)
        return shares

    @cached_property
    def msy(self) -> Cycle:
        return at_msy(self.decays, self.pattern)

    @cached_property
    def b_bmsy(self) -> Floats:
        """Of each state, against Bmsy in its own season."""
        ratio: Floats = self.b_k / self.msy.b_k[np.arange(len(self.b_k)) % self.model.seasons]
        return ratio

    def by_year(self) -> dict[str, Floats]:
        """Means over each year. A year that is not over stands for the twelve months up to its last step."""
        model = self.model
        ends = np.minimum(np.arange(1, len(model.years) + 1) * model.seasons, model.steps)
        steps = ends[:, None] - 1 - np.arange(model.seasons)

        def mean(states: Floats) -> Floats:
            means: Floats = ((states[:-1] + states[1:]) / 2)[steps].mean(axis=1)
            return means

        f, b_k = self.mortality[steps].sum(axis=1), mean(self.b_k)
        ratios = {"b_bmsy": mean(self.b_bmsy), "f_fmsy": f / self.msy.f}
        return ratios | {"b_k": b_k, "f": f}


@dataclass(frozen=True)
class Posterior:
    """`slots` holds each index's kept draws of ln tau, ln (q k) and its waves, a row for each."""

    sample: Sample
    histories: Histories
    slots: dict[str, Floats]

    def fitted(self, index: Series) -> Floats:
        """The value that each draw expects, in a row for each observation."""
        model = self.histories.model
        biomass = model.links(index) @ np.log(self.histories.b_k)
        return np.exp(biomass + model.terms(index) @ self.slots[index.name][1:])

    def tau(self, index: Series) -> Floats:
        log_tau: Floats = self.slots[index.name][0]
        return np.exp(log_tau)


def sample_posterior(model: Model, rng: np.random.Generator, target_ess: int, max_draws: int) -> Posterior:
    packed = Packed(model)
    names = {"r": at.LOG_R, "msy" if model.scale_is_msy else "k": at.LOG_SCALE, "sigma_proc": at.LOG_SIGMA}
    names |= {"effort_walk": at.LOG_WALK, "catch_noise": at.LOG_CATCH_NOISE, "f": packed.efforts.stop - 1}
    for name, slots in packed.slots.items():
        names |= {f"tau[{name}]": slots[0], f"q[{name}]": slots[1]}
        names |= {f"wave {number}[{name}]": slot for number, slot in enumerate(slots[2:], 1)}
    if slot := packed.growth_slot:
        names |= {"growth cosine": slot, "growth sine": slot + 1}

    def monitor(positions: Floats) -> dict[str, Floats]:
        thetas, states = packed.unfold(positions)
        ends = {"psi": states[:, 0], "b_k": states[:, -model.seasons :].mean(axis=1)}
        return ends | {name: thetas[:, slot] for name, slot in names.items()}

    found = sample_many(packed.target, packed.settle(), rng, monitor, target_ess, max_draws, rough=False)
    kept = found.theta[np.linspace(0, len(found.theta) - 1, min(KEPT_DRAWS, len(found.theta))).astype(int)]
    thetas, states = packed.unfold(kept)
    by_index = {name: thetas.T[own] for name, own in packed.slots.items()}
    return Posterior(found, _histories(packed, thetas, states), by_index)


def _histories(packed: Packed, thetas: Floats, states: Floats) -> Histories:
    model, theta, slot = packed.model, thetas.T, packed.growth_slot
    r, scale, sigma = np.exp(theta[: at.LOG_WALK])
    k_t = scale * packed.unit_t / r**model.scale_is_msy
    pace = np.exp(model.growth_waves.T @ (theta[slot : slot + 2] if slot else np.zeros((2, len(r)))))
    efforts = (
        theta[packed.efforts] - model.catches.shared_log_sd[:, None] * theta[packed.size + packed.states :]
    )
    by_season = theta[at.FIRST_SEASON + np.arange(model.steps) % model.seasons] + model.log_shares[:, None]
    mortality = np.exp(efforts[model.year_of_step] + by_season) * packed.unit_t / k_t
    return Histories(model, r, k_t, sigma, pace / pace.mean(axis=0), mortality, np.exp(states.T))
