"""Lays a model out for the compiled density, and reads its draws back."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ilish._contract.result import Floats
from ilish.inference import Target
from ilish.production._kernel import layout as at
from ilish.production._kernel.density import log_density, trace
from ilish.production._model import Index, StateSpace
from ilish.production._priors import Lognormal, Noise, StatusPrior

_LEAST_REMOVAL = 1e-12  # of the largest, standing in for none, which has no logarithm
_SAFE_B_K = 0.25


def q_slot(number: int) -> int:
    return at.FIRST_INDEX + 2 * number


def tau_slot(number: int) -> int:
    return q_slot(number) + 1


class Packed:
    """The density's two matrices. Catches and indices lose their units here, so no answer depends on them."""

    def __init__(self, model: StateSpace) -> None:
        self.model = model
        self.unit_t = float(model.removal_t.max())
        self.index_units = [
            self.unit_t if model.q == "absolute" else float(np.exp(np.log(index.values).mean()))
            for index in model.indices
        ]
        self.free: list[int] = []
        self._years, self._slots, self._observations = len(model.years), q_slot(len(model.indices)), 0
        observations = sum(index.years.size for index in model.indices) + len(model.status_priors)
        width = max(self._years, self._slots, observations, at.CONSTANT_COUNT, at.SIZE_COUNT)
        self._reals = np.zeros((at.REAL_ROWS, width))
        self._integers = np.zeros((at.INTEGER_ROWS, width), dtype=np.int64)
        self._reals[at.CAP] = math.inf
        self._pack_dynamics()
        self._pack_bounds()
        for number, index in enumerate(model.indices):
            self._pack_index(number, index)
        for status in model.status_priors:
            self._pack_status(status)
        self._pack_sizes()
        latent = self._years * (2 if model.catch_log_sd else 1)
        self.target = Target(log_density, self._reals, self._integers, latent, walled=True)

    @property
    def leverage(self) -> Floats:
        """How the mean ln B/k that the indices imply moves with each slot."""
        return self._reals[at.LEVERAGE, : self._slots]

    def guide_by(self, states: Floats, values: Floats, follows: Floats) -> None:
        """Linearise about this path of ln B/k, which goes with these slots' values."""
        years = slice(self._years)
        self._reals[at.REFERENCE, years], self._reals[at.FOLLOWS, years] = states, follows
        self._reals[at.ANCHOR, : self._slots] = values

    def wall_at(self, penalty: float) -> None:
        """Take the density as 0 wherever one year's stiff bounds cost more than this."""
        self._reals[at.CONSTANTS, at.WALL] = penalty

    def hold_up(self, states: Floats | None) -> None:
        """Keep the years after the last index from falling far below this path's value then. None lets go.

        It changes the density, so it is only for finding peaks.
        """
        self._pack_ranges()
        if states is not None:
            last = self._integers[at.SIZES, at.LAST_INDEXED]
            lows = self._reals[at.RANGE_LOW, last + 1 : self._years]
            lows[:] = np.maximum(lows, min(math.log(_SAFE_B_K), states[last] - math.log(2)))

    def trace(self, thetas: Floats) -> tuple[Floats, Floats]:
        """The slots' values and ln B/k by year, with a row for each theta."""
        values, states = np.empty((len(thetas), self._slots)), np.empty((len(thetas), self._years))
        trace(np.ascontiguousarray(thetas), self._reals, self._integers, values, states)
        return values, states

    def catch_errors(self, thetas: Floats) -> Floats:
        """ln of the true over the reported catch."""
        if not self.model.catch_log_sd:
            return np.zeros((len(thetas), self._years))
        return self.model.catch_log_sd * thetas[:, -self._years :]

    def _pack_dynamics(self) -> None:
        model, constants = self.model, self._reals[at.CONSTANTS]
        constants[at.SHAPE], constants[at.CATCH_SD] = model.curve.m, model.catch_log_sd
        constants[at.LOG_PSI], constants[at.PSI_VARIANCE] = math.log(model.psi.median), model.psi.log_sd**2
        removal = np.maximum(model.removal_t / self.unit_t, _LEAST_REMOVAL)
        self._reals[at.LOG_CATCH, : self._years] = np.log(removal)
        self._lognormal(at.LOG_R, model.r, 1.0)
        self._lognormal(at.LOG_K, model.k, self.unit_t)
        if isinstance(model.sigma, Noise):
            self._noise(at.LOG_SIGMA, model.sigma)
        else:
            self._reals[[at.VALUE, at.SQUARE], at.LOG_SIGMA] = math.log(model.sigma), model.sigma**2

    def _pack_bounds(self) -> None:
        bounds, reals = self.model.bounds, self._reals
        self.wall_at(math.inf)
        reals[at.CONSTANTS, at.FLOOR] = bounds.floor
        reals[at.CONSTANTS, at.BOUND_STIFFNESS] = bounds.stiffness
        reals[at.CONSTANTS, at.LOG_MOST_HARVEST] = math.log(bounds.most_harvest)
        reals[at.LOW], reals[at.HIGH] = -math.inf, math.inf
        first = int(bounds.first_year_free)
        reals[at.LOW, first:], reals[at.HIGH, first:] = math.log(bounds.low), math.log(bounds.high)
        self._pack_ranges()

    def _pack_ranges(self) -> None:
        reals = self._reals
        reals[at.RANGE_LOW], reals[at.RANGE_HIGH] = -math.inf, math.inf
        for year, ends in self.model.bounds.ranges.items():
            reals[[at.RANGE_LOW, at.RANGE_HIGH], year - self.model.years[0]] = np.log(ends)

    def _pack_index(self, number: int, index: Index) -> None:
        model, unit, slot = self.model, self.index_units[number], q_slot(number)
        if isinstance(model.q, Lognormal):
            self._lognormal(slot, model.q, unit / self.unit_t)
        elif model.q != "absolute":
            self.free.append(slot)
            self._reals[at.PRIOR_POWER, slot] = model.q == "flat"  # the Jacobian from q to ln q
        if model.tau:
            self._noise(tau_slot(number), model.tau)
        share = index.years.size / sum(other.years.size for other in model.indices)
        self._reals[at.LEVERAGE, [slot, at.LOG_K]] -= share
        slots = (slot, at.LOG_K, tau_slot(number))
        self._observe(index.years, np.log(index.values / unit), index.log_sd, slots)

    def _pack_status(self, status: StatusPrior) -> None:
        """A prior on status is an observation of that year's state."""
        curve, median, log_sd = self.model.curve, status.prior.median, status.prior.log_sd
        if status.quantity == "f_fmsy":  # P = C m / (k r F/Fmsy)
            log_catch = self._reals[at.LOG_CATCH, status.year - self.model.years[0]]
            self._integers[at.HAS_CATCH, self._observations] = 1
            observed, slots = log_catch + math.log(curve.m / median), (at.LOG_R, at.LOG_K, at.NO_NOISE)
        else:
            observed = math.log(median * (curve.bmsy_k if status.quantity == "b_bmsy" else 1.0))
            slots = (at.ZERO, at.ZERO, at.NO_NOISE)
        self._observe([status.year], observed, log_sd, slots)

    def _observe(
        self, years: ArrayLike, observed: ArrayLike, log_sd: ArrayLike, slots: tuple[int, int, int]
    ) -> None:
        places = slice(self._observations, self._observations + np.size(years))
        self._observations = places.stop
        self._reals[at.OBSERVED, places], self._reals[at.FIXED_VARIANCE, places] = observed, np.square(log_sd)
        self._integers[at.YEAR, places] = self.model.columns(np.asarray(years))
        for row, slot in zip((at.FIRST_SLOT, at.SECOND_SLOT, at.NOISE_SLOT), slots, strict=True):
            self._integers[row, places] = slot

    def _pack_sizes(self) -> None:
        sizes = self._integers[at.SIZES]
        sizes[at.YEARS], sizes[at.OBSERVATIONS], sizes[at.SLOTS] = (
            self._years,
            self._observations,
            self._slots,
        )
        sizes[at.FREE_COUNT], sizes[at.WEAKENS] = len(self.free), self.model.curve.weakens
        sizes[at.LAST_INDEXED] = self.model.last_index_year - self.model.years[0]
        self._integers[at.FREE, : len(self.free)] = self.free

    def _lognormal(self, slot: int, prior: Lognormal, unit: float) -> None:
        self.free.append(slot)
        self._reals[at.PRIOR_MEAN, slot] = math.log(prior.median / unit)
        self._reals[at.PRIOR_PRECISION, slot] = prior.log_sd**-2

    def _noise(self, slot: int, prior: Noise) -> None:
        """With 1 / s² ~ Gamma(shape, rate), ln s has the log density -2 shape ln s - rate / s²."""
        self.free.append(slot)
        self._reals[at.PRIOR_POWER, slot], self._reals[at.PRIOR_RATE, slot] = -2 * prior.shape, prior.rate
        self._reals[at.CAP, slot] = math.log(prior.cap)
