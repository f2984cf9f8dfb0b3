"""SPR, yield and biomass per recruit for each draw, at today's fishing or at another."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ilish import Floats
from ilish.biology import formulas
from ilish.inference import Integers
from ilish_plugins.blicc._kernel.population import steady_states

if TYPE_CHECKING:
    from ilish_plugins.blicc._model import Model

Multiple = Floats | float  # of today's: one for all, or shaped (draws, 1), (gears,) or (draws, gears)


@dataclass(frozen=True)
class State:
    """A steady state for each draw. `numbers` are by bin, `f_k` by gear, and `selected` by gear and bin."""

    numbers: Floats
    f_k: Floats
    selected: Floats
    weight_g: Floats
    mature_g: Floats

    @property
    def spawning_g(self) -> Floats:
        return np.asarray(np.einsum("di,di->d", self.numbers, self.mature_g))

    @property
    def biomass_g(self) -> Floats:
        return self.numbers @ self.weight_g

    def yields_g(self, numbers: Floats | None = None) -> Floats:
        """By draw and gear: F times the selected biomass, among its own numbers or these."""
        biomass_g = (self.numbers if numbers is None else numbers) * self.weight_g
        return np.asarray(self.f_k * np.einsum("dgi,di->dg", self.selected, biomass_g))

    @property
    def yield_g(self) -> Floats:
        return np.asarray(self.yields_g().sum(axis=1))


class PerRecruit:
    """Rows of theta under one model."""

    def __init__(self, model: "Model", thetas: Floats) -> None:
        self.model, self.thetas = model, thetas
        biology, lengths_cm = model.inputs.biology, model.inputs.grid.midpoints_cm
        self._fishing = np.array([gear.catch_share > 0 for gear in model.inputs.gears])
        self._f_places = model.columns("f_k")
        self._weight_g = formulas.weight_g(lengths_cm, biology.lw_a, biology.lw_b)
        l50_cm = np.exp(thetas[:, place]) if (place := model.columns("l50_cm")) else np.array(biology.l50_cm)
        mature = formulas.ogive(lengths_cm, l50_cm, l50_cm * biology.l95_cm / biology.l50_cm)
        self._mature_g = np.broadcast_to(self._weight_g * mature, (len(thetas), len(lengths_cm)))

    def at(self, effort: Multiple = 1.0, size: Multiple = 1.0, among: Integers | None = None) -> State:
        """With the fishing gears' F times `effort` and their centres times `size`, for all draws or some."""
        chosen = slice(None) if among is None else among
        thetas = np.array(self.thetas[chosen], order="C")
        shape, bins = (len(thetas), len(self._fishing)), len(self._weight_g)
        with np.errstate(divide="ignore"):
            thetas[:, self._f_places] += np.log(np.broadcast_to(effort, shape)[:, self._fishing])
        f_k, numbers, selected = np.zeros(shape), np.empty((len(thetas), bins)), np.empty((*shape, bins))
        f_k[:, self._fishing] = np.exp(thetas[:, self._f_places])
        sizes = np.where(self._fishing, size, np.ones(shape))
        steady_states(thetas, np.ascontiguousarray(sizes), *self.model.arrays, numbers, selected)
        return State(numbers, f_k, selected, self._weight_g, self._mature_g[chosen])

    @cached_property
    def today(self) -> State:
        return self.at()

    @cached_property
    def unfished(self) -> State:
        return self.at(0.0)

    @cached_property
    def _unfished_g(self) -> Floats:
        return self.unfished.spawning_g

    def spr(self, state: State, among: Integers | None = None) -> Floats:
        """Spawning biomass per recruit over its unfished value."""
        return state.spawning_g / self._unfished_g[slice(None) if among is None else among]

    @cached_property
    def peak_f_k(self) -> Floats:
        """By draw and gear, F at the length that it selects most. A single curve reaches 1."""
        heights = np.ones_like(self.today.f_k)
        places = {self.model.parameters[place].gear: place for place in self.model.columns("weight")}
        for index, gear in enumerate(self.model.inputs.gears):
            if own := [places[term.weight_name] for term in gear.terms[1:]]:
                # Each curve reaches its weight, though perhaps between two bins or beyond the last.
                least = np.exp(self.thetas[:, own].max(axis=1, initial=0.0))
                heights[:, index] = np.maximum(self.today.selected[:, index].max(axis=1), least)
        return self.today.f_k * heights

    def indicators(self) -> dict[str, Floats]:
        """SPR, yield per recruit, exploitable B/B0 and total F."""
        today, yield_g = self.today, self.today.yield_g
        return {
            "spr": self.spr(today),
            "ypr": yield_g,
            "b_b0": yield_g / np.maximum(today.yields_g(self.unfished.numbers).sum(axis=1), 1e-300),
            "f_k": self.peak_f_k.sum(axis=1),
        }

    def closures(self) -> Floats:
        """Shaped (case, 1 + gears, draws): SPR and each gear's yield, today and with each gear closed."""
        gears = np.arange(len(self._fishing))
        states = [
            self.today,
            *(self.at(1.0 * (gears != gear)) if self._fishing[gear] else self.today for gear in gears),
        ]
        return np.array([[self.spr(state), *state.yields_g().T] for state in states])
