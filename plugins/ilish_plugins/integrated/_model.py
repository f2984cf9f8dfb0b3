"""Lays a stock's inputs out as the density reads them."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ilish import Floats
from ilish.biology.formulas import ogive, weight_g
from ilish.biology.growth import length_at_age_cm
from ilish.inference import Target
from ilish_plugins.integrated._history import History, spans
from ilish_plugins.integrated._inputs import Inputs
from ilish_plugins.integrated._kernel.density import log_density
from ilish_plugins.integrated._layout import Integers, Reals, Whole, pack
from ilish_plugins.integrated._priors import Prior, deviation_covariance, prior_of

_F_SPANS, _DEVIATION_SPANS = 14, 16
_INDEX_CORRELATION = 0.5  # of an index's errors, from one year to the next
_INDEPENDENT_INDICES = 2  # more than these share errors, and together weigh as the root of their number
_LEAST_USUAL_DEPLETION = 0.06
_LEAST_WIDTH_BINS = 0.2
_LEAST_DRAWN = 1e-3  # of an estimated catch, so that a draw of none has a logarithm
_SMALLEST_OF_L50 = 0.3  # M stops rising below this length, where no gear would tell
_MOST_CATCH_VARIANCES = 3  # old catches are the less sure, so a span's error grows with its years, up to this
# By their number: each growth group's z and share, and the part of the cv that lies within a group.
_GROUPS = {
    1: ([0.0], [1.0], 1.0),
    5: ([-1.8, -0.9, 0.0, 0.9, 1.8], [0.0545, 0.2442, 0.4026, 0.2442, 0.0545], 0.5),
}


@dataclass(frozen=True)
class Model:
    inputs: Inputs
    reals: Reals
    integers: Integers

    @property
    def prior(self) -> Prior:
        return Prior(self.reals.prior_mean, self.reals.prior_factor)

    @property
    def size(self) -> int:
        return int(self.reals.prior_factor.shape[1])

    @property
    def target(self) -> Target:
        return Target(log_density, *pack(self.reals, self.integers))

    def without(self, gears: Collection[int] = (), indices: Collection[int] = ()) -> "Model":
        """The same parameters, with no weight on these gears' lengths or on these indices."""
        kept, weights = ~np.isin(self.integers.sample_gear, list(gears)), self.reals.index_weight.copy()
        weights[list(indices)] = 0.0
        integers = self.integers._replace(
            sample_year=self.integers.sample_year[kept], sample_gear=self.integers.sample_gear[kept]
        )
        return Model(
            self.inputs, self.reals._replace(counts=self.reals.counts[kept], index_weight=weights), integers
        )


def build(inputs: Inputs) -> Model:
    life, history, bins = inputs.life, inputs.history, inputs.bins
    first_year, years = history.span[0], history.years.size
    f_span, deviation_span = spans(years, _F_SPANS), spans(years, _DEVIATION_SPANS)
    prior = prior_of(inputs, f_span, deviation_span)
    steps, ages = _age_grid(life["m"], life["growth_k"])
    z, shares, within = _GROUPS[inputs.settings.growth_groups]
    age_years = np.repeat((np.arange(ages) + 0.5) / steps, len(z))
    relative_length = length_at_age_cm(age_years, life["linf_cm"], life["growth_k"]) / life["l50_cm"]
    samples = [
        (year - first_year, place, own)
        for place, gear in enumerate(inputs.gears)
        for year, own in gear.counts.items()
    ]
    sampled_years, sample_year = np.unique([sample[0] for sample in samples], return_inverse=True)
    pattern, log_catch, precision = _catches(history, f_span, inputs.settings.catch_log_sd)
    indices = inputs.indices
    reals = Reals(
        prior_mean=prior.mean,
        prior_factor=prior.factor,
        constants=np.array(
            [
                within,
                life["l95_cm"] / life["l50_cm"],
                _LEAST_WIDTH_BINS * bins.width_cm,
                _LEAST_USUAL_DEPLETION,
            ]
        ),
        age_years=age_years,
        z=np.tile(z, ages),
        log_smallness=-np.log(np.maximum(relative_length, _SMALLEST_OF_L50)),
        entering=np.array(shares) / steps,
        edges_cm=bins.edges_cm,
        midpoints_cm=bins.midpoints_cm,
        weight=weight_g(bins.midpoints_cm / life["linf_cm"], 1.0, life["lw_b"]),
        pattern=pattern,
        shares=np.array([gear.shares for gear in inputs.fishing]).T,
        log_catch=log_catch,
        catch_precision=precision,
        deviation_variance=np.diag(deviation_covariance(deviation_span)),
        counts=np.array([sample[2] for sample in samples]),
        index_mix=np.array([_mix(inputs, index.gear) for index in indices]).reshape(-1, len(inputs.gears)),
        index_weight=np.full(len(indices), min(1.0, math.sqrt(_INDEPENDENT_INDICES / max(len(indices), 1)))),
        log_index=np.log([value for index in indices for value in index.values]),
        index_variance=np.square([cv for index in indices for cv in index.cv]),
        index_link=np.array(
            [link for index in indices for link in (0.0, *_INDEX_CORRELATION ** np.diff(index.years))]
        ),
        toll=np.outer(
            [gear.recent_share for gear in inputs.fishing], _toll(inputs, age_years, np.array(shares))
        ).ravel(),
    )
    integers = Integers(
        steps=np.array([steps]),
        f_span=f_span,
        deviation_span=deviation_span,
        length_class=bins.length_class,
        sampled_years=sampled_years,
        sample_year=sample_year,
        sample_gear=np.array([sample[1] for sample in samples]),
        index_start=np.cumsum([0, *(index.years.size for index in indices)]),
        index_year=np.array([year - first_year for index in indices for year in index.years], dtype=np.int64),
    )
    return Model(inputs, reals, integers)


def _age_grid(m: float, growth_k: float) -> tuple[int, int]:
    """Steps in a year, and ages. The last age starts where fish have all but stopped growing, or living."""
    steps = min(12, math.ceil(max(m / 0.3, growth_k / 0.2)))
    return steps, 8 * math.ceil(steps * min(4.5 / m, 3.0 / growth_k) / 8)  # SIMD loops take many at a time


def _toll(inputs: Inputs, age_years: Floats, shares: Floats) -> Floats:
    """The years spent in each cell times the share of a recruit's spawning that is still to come."""
    life, ages = inputs.life, age_years[:: len(shares)]
    step_years = ages[1] - ages[0]
    lifelong = np.arange(ages[0], ages[-1] + 10 / life["m"], step_years)
    length_cm = length_at_age_cm(lifelong, life["linf_cm"], life["growth_k"])
    spawning = np.exp(-life["m"] * lifelong) * weight_g(length_cm, 1.0, life["lw_b"])
    spawning *= ogive(length_cm, life["l50_cm"], life["l95_cm"])
    years = step_years * (1 - (np.cumsum(spawning) - spawning / 2) / spawning.sum())
    return np.outer([*years[: len(ages) - 1], years[len(ages) - 1 :].sum()], shares).ravel()


def _catches(history: History, span: Whole, log_sd: float) -> tuple[Floats, Floats, Floats]:
    """Each year's catch over its span's mean, each span's log catch, and the precision of those."""
    catch_t = history.catch_t
    total_t, years = np.bincount(span, catch_t), np.bincount(span)
    known = total_t > 0
    divisor_t = np.where(known, total_t / years, 1.0)
    pattern = np.where(np.isnan(total_t)[span], 1.0, catch_t / divisor_t[span])
    covariance = np.diag(log_sd**2 * np.minimum(years, _MOST_CATCH_VARIANCES)[known])
    if history.draws_t is not None:  # an estimate's errors persist across years
        drawn_t = np.nan_to_num(history.draws_t) @ np.equal.outer(span, np.flatnonzero(known))
        covariance += np.cov(np.log(np.maximum(drawn_t / total_t[known], _LEAST_DRAWN)), rowvar=False)
    precision = np.zeros((known.size, known.size))
    precision[np.ix_(known, known)] = np.linalg.inv(covariance)
    return pattern, np.log(np.where(known, total_t, 1.0)), precision


def _mix(inputs: Inputs, gear: int | None) -> list[float]:
    return [
        own.recent_share if gear is None else float(place == gear) for place, own in enumerate(inputs.gears)
    ]
