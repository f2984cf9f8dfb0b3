"""Every prior is normal, so together they are one mean and one factor of a covariance."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ilish import Floats
from ilish.lengths._shapes import Shape
from ilish.life_history._priors import log_covariance
from ilish.operating._fishery import RECRUITMENT_CORRELATION
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._gears import Gear
from ilish_plugins.integrated._inputs import Inputs
from ilish_plugins.integrated._layout import Whole


class Normal(NamedTuple):
    """An sd of 0 holds a parameter fixed."""

    mean: float
    sd: float


def _lognormal(median: float, log_sd: float) -> Normal:
    return Normal(math.log(median), log_sd)


_LIFE = ("linf_cm", "growth_k", "m", "l50_cm")  # in the order of the layout
_GROWTH_CV = _lognormal(0.1, 0.25)
_SIGMA_R_LOG_SD = 0.4
_M_SLOPE = Normal(0.3, 0.3)  # between a constant M and Lorenzen's 1/length
_F_BEFORE = Normal(-0.5, 0.5)  # ln (F before the first catch / F in its year)
_INDEX_TAU = _lognormal(0.15, 0.7)
_CENTRE_LOG_SD = 0.25
_WIDTH = _lognormal(0.06, 0.5)  # of the centre
# The logit of the dome's depth. With no shape known, 39% of draws are under a tenth and 27% over half.
_DOMES: Mapping[Shape | None, Normal] = {
    "flat": Normal(-30, 0),
    "domed": Normal(1.5, 1),
    None: Normal(-1.5, 2.5),
}
_DOME_WIDTH_OF_LINF, _DOME_WIDTH_LOG_SD = 0.25, 0.5
_DISPERSION = _lognormal(3.0, 1.0)
_GUESSED_SHARE_LOG_SD = 0.7
_TOLL = _lognormal(
    1.6, 0.8
)  # in the years of most catch. Its median is an SPR between the limit and the target
_WALK_SD = 0.15  # of ln F in a year
_FOLLOWED, _JUMP = 0.25, 0.3  # the mean and the sd of the share of a change in ln catch that is one in ln F


@dataclass(frozen=True)
class Prior:
    """parameters = mean + factor @ theta, with theta standard normal. A held parameter's row is zero."""

    mean: Floats
    factor: Floats

    @property
    def sd(self) -> Floats:
        return np.asarray(np.linalg.norm(self.factor, axis=1))

    def values(self, thetas: Floats) -> Floats:
        return self.mean + thetas @ self.factor.T

    def level_place(self, f_spans: int, deviation_spans: int) -> int:
        """Where in theta the level of all fishing lies."""
        return int(self.factor.shape[1]) - deviation_spans - f_spans


def prior_of(inputs: Inputs, f_span: Whole, deviation_span: Whole) -> Prior:
    life, settings = inputs.life, inputs.settings
    steepness = (settings.steepness - 0.2) / 0.8
    plain = [
        _GROWTH_CV,
        Normal(math.log(steepness / (1 - steepness)), settings.steepness_logit_sd),
        _lognormal(settings.sigma_r, _SIGMA_R_LOG_SD),
        Normal(0, 0) if settings.constant_m else _M_SLOPE,
        _F_BEFORE,
        *(prior for gear in inputs.gears for prior in _gear_priors(gear, inputs)),
        *[_INDEX_TAU] * len(inputs.indices),
    ]
    means, sds = np.array(plain).T
    f_mean, f_factor = _fishing_prior(inputs.history.catch_t, f_span)
    factor = block_diag(
        np.linalg.cholesky(log_covariance(life, _LIFE) + 1e-8 * np.eye(len(_LIFE))),
        np.diag(sds)[:, sds > 0],
        f_factor,
        np.linalg.cholesky(deviation_covariance(deviation_span)),
    )
    first = len(_LIFE) + len(plain)
    factor[first : first + len(f_mean)] += factor[at.M]  # the same toll takes a higher F where M is higher
    mean = [np.log([life[name] for name in _LIFE]), means, f_mean, np.zeros(deviation_span[-1] + 1)]
    return Prior(np.concatenate(mean), factor)


def _gear_priors(gear: Gear, inputs: Inputs) -> list[Normal]:
    dome_width_cm = _DOME_WIDTH_OF_LINF * inputs.life["linf_cm"]
    return [
        _lognormal(gear.quartile_cm, _CENTRE_LOG_SD),
        _WIDTH,
        _DOMES[gear.shape],
        _lognormal(dome_width_cm, 0.0 if gear.shape == "flat" else _DOME_WIDTH_LOG_SD),
        _DISPERSION,
        Normal(0.0, _GUESSED_SHARE_LOG_SD if gear.guessed_share and len(inputs.fishing) > 1 else 0.0),
    ]


def _span_means(span: Whole) -> Floats:
    """The matrix that averages years within spans."""
    members = np.equal.outer(np.arange(span[-1] + 1), span)
    means: Floats = members / members.sum(axis=1, keepdims=True)
    return means


def _fishing_prior(catch_t: Floats, span: Whole) -> tuple[Floats, Floats]:
    """The log toll in each span: a random walk about a level. It may jump where the catch does."""
    means = _span_means(span)
    filled_t = np.where(np.isnan(catch_t), catch_t[~np.isnan(catch_t)][-3:].mean(), catch_t)
    log_catch = np.log(np.maximum(means @ filled_t, 1e-4 * filled_t.max()))
    gap_years = np.diff(means @ np.arange(span.size))
    step_sd = np.sqrt(_WALK_SD**2 * gap_years + (_JUMP * np.diff(log_catch)) ** 2)
    walk, drift = np.tri(len(means), len(means) - 1, -1) * step_sd, _FOLLOWED * log_catch
    weights = np.bincount(span, filled_t) / filled_t.sum()
    level = np.full((len(means), 1), _TOLL.sd)
    return _TOLL.mean + drift - weights @ drift, np.hstack([level, walk - weights @ walk])


def deviation_covariance(span: Whole) -> Floats:
    """Of the spans' mean deviations, when years have variance 1 and are autocorrelated."""
    means, years = _span_means(span), np.arange(span.size)
    covariance: Floats = means @ RECRUITMENT_CORRELATION ** np.abs(np.subtract.outer(years, years)) @ means.T
    return covariance
