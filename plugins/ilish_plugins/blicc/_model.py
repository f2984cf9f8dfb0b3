"""Builds one model: its parameters, their priors, and its density."""

from dataclasses import dataclass, replace

import numpy as np

from ilish import Floats
from ilish.inference import Integers, Target
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._kernel.density import COUNT_FLOOR, FLOOR_STEEPNESS, log_posterior
from ilish_plugins.blicc._kernel.layout import LINF
from ilish_plugins.blicc._packing import pack, views
from ilish_plugins.blicc._per_recruit import PerRecruit
from ilish_plugins.blicc._priors import Parameter, curve_medians, parameters


@dataclass(frozen=True)
class Model:
    """The model with one form of natural mortality. If `held`, a gear takes its second reading."""

    m_ref_length_cm: float | None
    inputs: Inputs
    parameters: list[Parameter]
    target: Target
    held: bool = False

    @property
    def name(self) -> str:
        mortality = "length-inverse M" if self.m_ref_length_cm else "constant M"
        doubted = (gear for gear in self.inputs.gears if gear.reading)
        shapes = (f"{gear.name}: {gear.reading if self.held else 'free dome'}" for gear in doubted)
        return ", ".join([mortality, *shapes])

    @property
    def arrays(self) -> tuple[Floats, Integers]:
        return self.target.reals, self.target.integers

    @property
    def prior_mean(self) -> Floats:
        return np.array([parameter.mean for parameter in self.parameters])

    @property
    def prior_sd(self) -> Floats:
        return np.array([parameter.sd for parameter in self.parameters])

    def prior_draws(self, count: int, rng: np.random.Generator) -> Floats:
        """Rows of theta from the joint prior, but for the order of a mixture's centres."""
        mean, sd, slope = (row[: len(self.parameters)] for row in views(*self.arrays)[0][:3])
        thetas = np.empty((0, len(mean)))
        while len(thetas) < count:
            more = rng.normal(mean, sd, (count, len(mean)))
            below = np.maximum(self.inputs.biology.linf_floor_cm - more[:, LINF], 0) / sd[LINF]
            kept = rng.random(count) < np.exp(-0.5 * (FLOOR_STEEPNESS * below) ** 2)
            thetas = np.concatenate([thetas, more[kept & (more[:, LINF] > 0)]])[:count]
        drawn: Floats = thetas + np.log(thetas[:, [LINF]] / mean[LINF]) * slope
        return drawn

    def columns(self, kind: str, period: int | None = None) -> list[int]:
        """The places in theta of the parameters of one kind, such as every gear's latest "f_k"."""
        return [
            index for index, item in enumerate(self.parameters) if (item.kind, item.period) == (kind, period)
        ]

    def in_period(self, thetas: Floats, period: int) -> Floats:
        """These draws, with one period's F in the place of the last period's."""
        moved = thetas.copy()
        if earlier := self.columns("f_k", period):
            moved[:, self.columns("f_k")] = thetas[:, earlier]
        return moved

    def quantities(self, thetas: Floats) -> dict[str, Floats]:
        """SPR and its companions, total F, and each parameter in natural units, for each row of `thetas`."""
        return PerRecruit(self, thetas).indicators() | self.natural(thetas)

    def natural(self, thetas: Floats) -> dict[str, Floats]:
        return {
            item.name: item.natural(column) for item, column in zip(self.parameters, thetas.T, strict=True)
        }

    def expected_counts(self, thetas: Floats, effort: float = 1.0, period: int = -1) -> Floats:
        """The mean count, shaped (draws, gears, bins)."""
        state = PerRecruit(self, self.in_period(thetas, period)).at(effort)
        seen = np.array([gear.seen for gear in self.inputs.gears])
        caught = seen * np.maximum(state.numbers[:, None] * state.selected, 1e-300)
        measured = self.inputs.by_period[period].sum(axis=1, keepdims=True)
        expected: Floats = (
            measured * caught / caught.sum(axis=2, keepdims=True) + COUNT_FLOOR / measured.sum()
        )
        return expected


def models_for(inputs: Inputs) -> list[Model]:
    """One for each form of M that the settings ask for, and each reading of the gears. They are pooled."""
    settings = inputs.settings
    lengths_cm = [settings.m_ref_length_cm]
    if settings.pool_mortality_models:
        lengths_cm = [None, settings.m_ref_length_cm or inputs.biology.l50_cm]
    readings = [False, True] if any(gear.reading for gear in inputs.gears) else [False]
    return [build(inputs, length_cm, held) for length_cm in lengths_cm for held in readings]


def build(inputs: Inputs, m_ref_length_cm: float | None, held: bool = False) -> Model:
    """With a reference length, M is inversely proportional to length (Lorenzen 2022)."""
    # The priors on selectivity need unfished numbers, which do not depend on selectivity.
    provisional = skeleton(inputs, m_ref_length_cm)
    unfished = PerRecruit(provisional, provisional.prior_mean[None]).unfished.numbers[0]
    medians = curve_medians(inputs, unfished)
    return replace(with_priors(inputs, m_ref_length_cm, parameters(inputs, medians, held)), held=held)


def skeleton(inputs: Inputs, m_ref_length_cm: float | None) -> Model:
    """The model with stand-ins for the priors on selectivity: enough to evaluate draws, but not to fit."""
    medians = {term.name: (1.0, 1.0, 1.0) for gear in inputs.gears for term in gear.terms}
    return with_priors(inputs, m_ref_length_cm, parameters(inputs, medians))


def with_priors(inputs: Inputs, m_ref_length_cm: float | None, priors: list[Parameter]) -> Model:
    return Model(
        m_ref_length_cm, inputs, priors, Target(log_posterior, *pack(inputs, m_ref_length_cm, priors))
    )
