"""Lays a model out for the compiled density, and reads its draws back."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ilish._contract.result import Floats
from ilish.inference import Target
from ilish.inference._lockstep import evaluations
from ilish.inference._simd.lanes import LANES
from ilish.inference._simd.points import Point
from ilish.production._kernel import layout as at
from ilish.production._kernel.bounds import RANGE_STIFFNESS
from ilish.production._kernel.density import log_density
from ilish.production._model import Index, StateSpace
from ilish.production._priors import Lognormal, Noise, StatusPrior

_LEAST_REMOVAL = 1e-12  # of the largest, standing in for none, which has no logarithm
_SAFE_B_K = 0.25
_FAR = 1e3  # in ln B/k, for a bound that is absent but must be finite


def q_slot(number: int) -> int:
    return at.FIRST_INDEX + 2 * number


def tau_slot(number: int) -> int:
    return q_slot(number) + 1


class Packed:
    """The density's matrix. Catches and indices lose their units here, so no answer depends on them."""

    def __init__(self, model: StateSpace) -> None:
        self.model = model
        self.unit_t = float(model.removal_t.max())
        self.index_units = [
            self.unit_t if model.q == "absolute" else float(np.exp(np.log(index.values).mean()))
            for index in model.indices
        ]
        self.free: list[int] = []
        self._years, self._slot_count = len(model.years), q_slot(len(model.indices))
        observations = sum(index.years.size for index in model.indices) + len(model.status_priors)
        reals = at.Guide.matrix(max(self._slot_count + 2 * self._years, observations))
        self._slots, self._stock, self._limits = at.Parameters(reals), at.Stock(reals), at.Limits(reals)
        self._seen, self._guide = at.Observations(reals), at.Guide(reals)
        self._slots.cap[:] = math.inf
        self._pack_dynamics()
        self._pack_bounds()
        for number, index in enumerate(model.indices):
            self._pack_index(number, index)
        for status in model.status_priors:
            self._pack_status(status)
        self._slots.count, self._slots.free_count = self._slot_count, len(self.free)
        self._slots.free[: len(self.free)] = self.free
        Point(reals).size = len(self.free) + 2 * self._years
        latent = self._years * (2 if model.catch_log_sd else 1)
        self.target = Target(log_density, reals, np.zeros((1, 1), dtype=np.int64), latent, walled=True)

    @property
    def leverage(self) -> Floats:
        """How the mean ln B/k that the indices imply moves with each slot."""
        return self._guide.leverage[: self._slot_count]

    def guide_by(self, states: Floats, values: Floats, follows: Floats) -> None:
        """Linearise about this path of ln B/k, which goes with these slots' values."""
        guide, years = self._guide, slice(self._years)
        guide.reference[years], guide.follows[years], guide.anchor[: self._slot_count] = (
            states,
            follows,
            values,
        )

    def steady(self, caution: float) -> None:
        """Have the guide hold the path near its centre where the linear model cannot see the danger.

        That is in the years with a range, and after a large harvest, where a low state leads to a collapse.
        """
        guide, years = self._guide, self._years
        log_harvest = self._stock.log_catch[:years] - guide.anchor[at.LOG_K] - guide.reference[:years]
        guide.hold[0], guide.hold[1:years] = 0.0, caution * np.exp(np.minimum(log_harvest[:-1], 0.0))
        widths = self._limits.range_high[:years] - self._limits.range_low[:years]
        guide.hold[:years] += 1 / (widths**2 / 12 + 0.5 / RANGE_STIFFNESS)  # an even spread, with soft edges

    def wall_at(self, penalty: float) -> None:
        """Take the density as 0 wherever one year's stiff bounds cost more than this."""
        self._limits.wall = penalty

    def hold_up(self, states: Floats | None) -> None:
        """Keep the years after the last index from falling far below this path's value then. None lets go.

        It changes the density, so it is only for finding peaks.
        """
        self._pack_ranges()
        if states is not None:
            last = self._limits.last_indexed
            lows = self._limits.range_low[last + 1 : self._years]
            lows[:] = np.maximum(lows, min(math.log(_SAFE_B_K), states[last] - math.log(2)))

    def trace(self, thetas: Floats) -> tuple[Floats, Floats]:
        """The slots' values and ln B/k by year, with a row for each theta."""
        value, state = self._slots.value[: self._slot_count].T, self._stock.state[: self._years].T
        values, states = (np.empty((len(thetas) + LANES, len(rows.T))) for rows in (value, state))
        for rows, _ in evaluations(self.target, thetas):
            values[rows], states[rows] = value, state
        return values[: len(thetas)], states[: len(thetas)]

    def catch_errors(self, thetas: Floats) -> Floats:
        """ln of the true over the reported catch."""
        if not self.model.catch_log_sd:
            return np.zeros((len(thetas), self._years))
        return self.model.catch_log_sd * thetas[:, -self._years :]

    def _pack_dynamics(self) -> None:
        model, stock = self.model, self._stock
        stock.years, stock.m, stock.weakens = self._years, model.curve.m, model.curve.weakens
        stock.log_psi, stock.psi_variance = math.log(model.psi.median), model.psi.log_sd**2
        stock.floor, stock.catch_sd = model.bounds.floor, model.catch_log_sd
        stock.log_catch[: self._years] = np.log(np.maximum(model.removal_t / self.unit_t, _LEAST_REMOVAL))
        self._lognormal(at.LOG_R, model.r, 1.0)
        self._lognormal(at.LOG_K, model.k, self.unit_t)
        if isinstance(model.sigma, Noise):
            self._noise(at.LOG_SIGMA, model.sigma)
        else:
            self._slots.value[at.LOG_SIGMA] = math.log(model.sigma)
            self._slots.square[at.LOG_SIGMA] = model.sigma**2

    def _pack_bounds(self) -> None:
        bounds, limits = self.model.bounds, self._limits
        limits.wall, limits.stiffness = math.inf, bounds.stiffness
        limits.log_most_harvest = math.log(bounds.most_harvest)
        limits.last_indexed = self.model.last_index_year - int(self.model.years[0])
        limits.low[:], limits.high[:] = math.log(bounds.low), min(math.log(bounds.high), _FAR)
        if bounds.first_year_free:
            limits.low[0], limits.high[0] = -_FAR, _FAR
        self._pack_ranges()

    def _pack_ranges(self) -> None:
        limits = self._limits
        limits.range_low[:], limits.range_high[:] = -math.inf, math.inf
        for year, ends in self.model.bounds.ranges.items():
            column = year - self.model.years[0]
            limits.range_low[column], limits.range_high[column] = np.log(ends)

    def _pack_index(self, number: int, index: Index) -> None:
        model, unit, slot = self.model, self.index_units[number], q_slot(number)
        if isinstance(model.q, Lognormal):
            self._lognormal(slot, model.q, unit / self.unit_t)
        elif model.q != "absolute":
            self.free.append(slot)
            self._slots.power[slot] = model.q == "flat"  # the Jacobian from q to ln q
        if model.tau:
            self._noise(tau_slot(number), model.tau)
        share = index.years.size / sum(other.years.size for other in model.indices)
        self._guide.leverage[[slot, at.LOG_K]] -= share
        slots = (slot, at.LOG_K, tau_slot(number))
        self._observe(index.years, np.log(index.values / unit), index.log_sd, slots)

    def _pack_status(self, status: StatusPrior) -> None:
        """A prior on status is an observation of that year's state."""
        curve, median, log_sd = self.model.curve, status.prior.median, status.prior.log_sd
        if status.quantity == "f_fmsy":  # P = C m / (k r F/Fmsy)
            log_catch = self._stock.log_catch[status.year - self.model.years[0]]
            self._seen.has_catch[self._seen.count] = 1
            observed, slots = log_catch + math.log(curve.m / median), (at.LOG_R, at.LOG_K, at.NO_NOISE)
        else:
            observed = math.log(median * (curve.bmsy_k if status.quantity == "b_bmsy" else 1.0))
            slots = (at.ZERO, at.ZERO, at.NO_NOISE)
        self._observe([status.year], observed, log_sd, slots)

    def _observe(
        self, years: ArrayLike, observed: ArrayLike, log_sd: ArrayLike, slots: tuple[int, int, int]
    ) -> None:
        seen = self._seen
        places = slice(seen.count, seen.count + np.size(years))
        seen.count = places.stop
        seen.observed[places], seen.known_variance[places] = observed, np.square(log_sd)
        seen.year[places] = self.model.columns(np.asarray(years))
        seen.first_slot[places], seen.second_slot[places], seen.noise_slot[places] = slots

    def _lognormal(self, slot: int, prior: Lognormal, unit: float) -> None:
        self.free.append(slot)
        self._slots.mean[slot], self._slots.precision[slot] = math.log(prior.median / unit), prior.log_sd**-2

    def _noise(self, slot: int, prior: Noise) -> None:
        """With 1 / s² ~ Gamma(shape, rate), ln s has the log density -2 shape ln s - rate / s²."""
        self.free.append(slot)
        self._slots.power[slot], self._slots.rate[slot] = -2 * prior.shape, prior.rate
        self._slots.cap[slot] = math.log(prior.cap)
