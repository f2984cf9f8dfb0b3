"""Fits one length frequency, and refits it over drawn life histories and samples."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ilish import Floats, Quantity
from ilish_plugins.lbspr._inputs import LIFE, Inputs
from ilish_plugins.lbspr._likelihood import catch_shares
from ilish_plugins.lbspr._population import LINF, LOG_F_M, LOG_SL50, LOG_WIDTH, Rules, spr
from ilish_plugins.lbspr._search import curvature, minimise

HIGHEST_F_M = 50.0
_LEAST_CURVATURE = 1e-3  # below this a parameter's log has a standard error of over 30
_DIFFERENCE = 1e-4


@dataclass(frozen=True)
class Fit:
    """The best theta for these counts, with the life history taken as known."""

    inputs: Inputs
    counts: Floats
    theta: Floats

    @property
    def rules(self) -> Rules:
        return _rules(self.inputs)

    @property
    def life(self) -> Floats:
        return _life(self.inputs)

    @cached_property
    def estimates(self) -> dict[str, float]:
        return {name: float(values[0]) for name, values in self._at(self.theta[None]).items()}

    @cached_property
    def sampling_sd(self) -> dict[str, float] | None:
        """By the delta method, as if fish were independent. None unless the Hessian is positive definite."""
        hessian = curvature(self.rules, self.life, self.counts, self.theta)
        hessian = (hessian + hessian.T) / 2
        if not (np.isfinite(hessian).all() and np.linalg.eigvalsh(hessian)[0] > _LEAST_CURVATURE):
            return None
        moved = self._at(self.theta + _DIFFERENCE * np.eye(3))
        slopes = {name: (values - self.estimates[name]) / _DIFFERENCE for name, values in moved.items()}
        return {name: math.sqrt(slope @ np.linalg.solve(hessian, slope)) for name, slope in slopes.items()}

    @cached_property
    def dispersion(self) -> float:
        """The deviance per degree of freedom, and at least 1: how many fish count as one independent fish."""
        expected = self.expected()
        used = (self.counts > 0) & (expected > 0)
        deviance = 2 * float(self.counts[used] @ np.log(self.counts[used] / expected[used]))
        return max(1.0, deviance / max(int(used.sum()) - 4, 1))

    def expected(self, f_m: float | None = None) -> Floats:
        """The counts in a sample of this size, at the fitted F/M or at another."""
        theta = self.theta if f_m is None else self._with_f_m(f_m)
        shares = catch_shares(self.rules, self.life, theta, len(self.counts))
        return float(self.counts.sum()) * shares

    def f_m_for(self, level: float) -> float | None:
        """The F/M that gives this SPR with the fitted selectivity, if any up to `HIGHEST_F_M` does."""
        low, high = 0.0, HIGHEST_F_M
        for _ in range(26):
            middle = (low + high) / 2
            above = spr(self.rules, self.life[None], self._with_f_m(middle)[None])[0] > level
            low, high = (middle, high) if above else (low, middle)
        return high if high < HIGHEST_F_M else None

    def refits(self, lives: Floats, rng: np.random.Generator) -> dict[str, Floats]:
        """The quantities for each of these life histories, each fitted to its own resample of the fish."""
        grid, linf_cm = self.inputs.grid, lives[:, LINF]
        bins = math.ceil((self.inputs.longest_cm(linf_cm.max()) - grid.low_cm) / grid.bin_cm) + 1
        counts = np.pad(self.counts, (0, max(bins - grid.bins, 0)))
        resampled = rng.gamma(counts / self.dispersion, self.dispersion, (len(lives), len(counts)))
        # A fit at a bound has no gradient to leave it by, so the refits start a little inside.
        found = self.estimates
        thetas = _thetas(
            np.minimum(found["sl50"] / linf_cm, 0.95),
            max(found["sl95"] - found["sl50"], grid.bin_cm / 2) / linf_cm,
            min(max(found["f_m"], 0.2), HIGHEST_F_M),
        )
        minimise(self.rules, lives, resampled, thetas)
        return _quantities(self.rules, lives, thetas)

    def summarise(self, draws: dict[str, Floats]) -> dict[str, Quantity]:
        return {name: Quantity.from_draws(values, self.estimates[name]) for name, values in draws.items()}

    def _at(self, thetas: Floats) -> dict[str, Floats]:
        return _quantities(self.rules, np.tile(self.life, (len(thetas), 1)), thetas)

    def _with_f_m(self, f_m: float) -> Floats:
        return np.array([*self.theta[:LOG_F_M], math.log(f_m)])


def fit_counts(inputs: Inputs, counts: Floats) -> Fit:
    """The best of searches that start with SL50 at the mode, and at points down to the smallest fish."""
    life, length_cm = _life(inputs), inputs.grid.midpoints_cm
    sl50_cm = np.linspace(length_cm[counts.argmax()], length_cm[counts > 0][0], 4)
    relative = np.minimum(sl50_cm / life[LINF], 0.95)
    thetas = np.concatenate([_thetas(relative, 0.2 * relative, f_m) for f_m in (0.5, 3.0)])
    lives, repeated = (np.tile(row, (len(thetas), 1)) for row in (life, counts))
    objectives = minimise(_rules(inputs), lives, repeated, thetas)
    return Fit(inputs, counts, thetas[np.nanargmin(objectives)])


def draw_lives(inputs: Inputs, rng: np.random.Generator) -> Floats:
    """Joint draws, among them an upstream fit's. A stated error replaces whatever the origin implies."""
    settings, life = inputs.settings, inputs.life
    held = {
        name: life[name] * rng.lognormal(0.0, log_sd, settings.draws)
        for name, log_sd in (("linf_cm", settings.linf_log_sd), ("m_k", settings.m_k_log_sd))
        if log_sd is not None
    }
    drawn = life.draws(rng, settings.draws, held=held)
    return np.column_stack([drawn[name] for name in LIFE])


def _rules(inputs: Inputs) -> Rules:
    grid, settings = inputs.grid, inputs.settings
    values = grid.low_cm, grid.bin_cm, settings.growth_cv, settings.fecundity_exponent
    return Rules._make(map(float, (*values, settings.bin_rule == "lbspr")))


def _life(inputs: Inputs) -> Floats:
    return np.array([inputs.life[name] for name in LIFE], dtype=np.float64)


def _thetas(sl50_linf: Floats, width_linf: Floats, f_m: float) -> Floats:
    return np.column_stack([np.log(sl50_linf), np.log(width_linf), np.full(len(sl50_linf), math.log(f_m))])


def _quantities(rules: Rules, lives: Floats, thetas: Floats) -> dict[str, Floats]:
    sl50_cm, width_cm = (lives[:, LINF] * np.exp(thetas[:, column]) for column in (LOG_SL50, LOG_WIDTH))
    return {
        "spr": spr(rules, lives, thetas),
        "f_m": np.exp(thetas[:, LOG_F_M]),
        "sl50": sl50_cm,
        "sl95": sl50_cm + width_cm,
    }
