"""Builds one model: its parameters, their priors, and the matrices that the kernels read."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ilish import Floats
from ilish.biology import formulas
from ilish.biology.growth import crossing_time_k
from ilish.biology.selectivity import CURVES
from ilish.inference import Integers, Target
from ilish_plugins.blicc import _layout as at
from ilish_plugins.blicc._density import COUNT_FLOOR, FLOOR_STEEPNESS, log_posterior
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._nodes import LANES, quadrature
from ilish_plugins.blicc._per_recruit import at_length, indicators
from ilish_plugins.blicc._priors import Parameter, parameters, selectivity_medians

_NEVER_K = 1e6  # stands for the infinite time to reach a length beyond a fish's asymptote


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
        """Rows of theta from the joint prior."""
        mean, sd, slope = self.target.reals[
            [at.PRIOR_MEAN, at.PRIOR_SD, at.PRIOR_SLOPE], : len(self.parameters)
        ]
        thetas = np.empty((0, len(mean)))
        while len(thetas) < count:
            more = rng.normal(mean, sd, (count, len(mean)))
            below = np.maximum(self.inputs.biology.linf_floor_cm - more[:, at.LINF], 0) / sd[at.LINF]
            kept = rng.random(count) < np.exp(-0.5 * (FLOOR_STEEPNESS * below) ** 2)
            thetas = np.concatenate([thetas, more[kept & (more[:, at.LINF] > 0)]])[:count]
        drawn: Floats = thetas + np.log(thetas[:, [at.LINF]] / mean[at.LINF]) * slope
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
        found = dict(zip(("spr", "ypr", "b_b0"), indicators(thetas, *self.arrays), strict=True))
        found["f_k"] = np.exp(thetas[:, self.columns("f_k")]).sum(axis=1)
        for parameter, column in zip(self.parameters, thetas.T, strict=True):
            found[parameter.name] = parameter.natural(column)
        return found

    def expected_counts(self, thetas: Floats, effort: float = 1.0, period: int = -1) -> Floats:
        """The mean count, shaped (draws, gears, bins)."""
        found = at_length(self.in_period(thetas, period), *self.arrays, effort)
        caught = np.maximum(found[:, :1] * found[:, 1:], 1e-300)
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
    unfished = at_length(provisional.prior_mean[None], *provisional.arrays, 0.0)[0, 0]
    medians = [selectivity_medians(inputs, gear, unfished) for gear in inputs.gears]
    return replace(with_priors(inputs, m_ref_length_cm, parameters(inputs, medians, held)), held=held)


def skeleton(inputs: Inputs, m_ref_length_cm: float | None) -> Model:
    """The model with stand-ins for the priors on selectivity: enough to evaluate draws, but not to fit."""
    return with_priors(inputs, m_ref_length_cm, parameters(inputs, [(1.0, 1.0, 1.0)] * len(inputs.gears)))


def with_priors(inputs: Inputs, m_ref_length_cm: float | None, priors: list[Parameter]) -> Model:
    grid, biology, gears = inputs.grid, inputs.biology, len(inputs.gears)
    nodes_cm, weights = quadrature(inputs)
    width = max(len(nodes_cm), len(priors))
    # The row function is called as plain Python, which spares a compilation.
    bin_row = at.bin_row.__wrapped__  # type: ignore[attr-defined]
    periods = len(inputs.periods)
    reals = np.zeros((bin_row(gears, grid.bins, periods * gears), width))
    reals[bin_row(gears, grid.bins, 0) :, : grid.bins] = inputs.by_period.reshape(-1, grid.bins)

    weight_g = formulas.weight_g(grid.midpoints_cm, biology.lw_a, biology.lw_b)
    linf_log_sd = biology.linf_sd_cm / biology.linf_cm
    rows: dict[int, Floats | list[float]] = {
        at.NODE_CM: nodes_cm,
        at.NODE_LOG_CM: np.log(nodes_cm),
        at.NODE_LOG_WEIGHT: np.log(weights),
        at.MIDPOINT_CM: grid.midpoints_cm,
        at.M_SHAPE: m_ref_length_cm / grid.midpoints_cm if m_ref_length_cm else np.ones(grid.bins),
        at.WEIGHT_G: weight_g,
        at.MATURE_WEIGHT_G: weight_g * formulas.ogive(grid.midpoints_cm, biology.l50_cm, biology.l95_cm),
        at.PRIOR_MEAN: [prior.mean for prior in priors],
        at.PRIOR_SD: [math.sqrt(prior.sd**2 - (prior.slope * linf_log_sd) ** 2) for prior in priors],
        at.PRIOR_SLOPE: [prior.slope for prior in priors],
        at.CONSTANTS: [biology.linf_floor_cm, biology.l95_cm / biology.l50_cm],
        at.LOG_CATCH_SHARE: [math.log(gear.catch_share or 1.0) for gear in inputs.gears],
    }
    crossing_k = crossing_time_k(nodes_cm, grid.edges_cm[:, None], grid.edges_cm[:, None] + grid.bin_cm)
    for index, times_k in enumerate(np.minimum(crossing_k, _NEVER_K)):
        rows[bin_row(gears, index, at.CROSSING_K)] = times_k
    for row, values in rows.items():
        reals[row, : len(values)] = values
    integers = _indices(inputs, priors, nodes_cm, width)
    return Model(m_ref_length_cm, inputs, priors, Target(log_posterior, reals, integers))


def _indices(inputs: Inputs, priors: list[Parameter], nodes_cm: Floats, width: int) -> Integers:
    grid, periods = inputs.grid, len(inputs.periods)
    integers = np.full((at.PERIOD_F_INDEX + periods, width), -1, dtype=np.int64)
    places = {(prior.kind, prior.gear, prior.period): index for index, prior in enumerate(priors)}
    for index, gear in enumerate(inputs.gears):
        integers[at.CURVE, index] = CURVES[gear.curve]
        integers[at.CURVE_INDEX, index] = places["centre_cm", gear.name, None]
        integers[at.PERIOD_F_INDEX :, index] = [
            places.get(("f_k", gear.name, period), -1) for period in (*range(periods - 1), None)
        ]
    integers[at.F_INDEX] = integers[-1]
    sizes = grid.bins, len(nodes_cm), len(inputs.gears), periods
    integers[at.SIZES, [at.BINS, at.NODES, at.GEARS, at.PERIODS]] = sizes
    integers[at.SIZES, at.L50_INDEX] = places.get(("l50_cm", None, None), -1)
    integers[at.FIRST_NODE, : grid.bins] = np.searchsorted(nodes_cm, grid.edges_cm) // LANES * LANES
    return integers
