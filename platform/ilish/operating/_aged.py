"""The age-structured operating model."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ilish._contract.result import Floats
from ilish.operating._fishery import RECRUITMENT_CORRELATION, TODAY, Advance, Gearing, Year
from ilish.operating._kernel import steps as at
from ilish.operating._population import Population
from ilish.operating._schedules import Schedules
from ilish.operating._widening import Band, widened

_SPR_RANGE, _DEPLETION_RANGE = (0.02, 0.98), (0.02, 1.25)
_LEAST_STEADY_DEPLETION = 0.05  # a stock that is still fished has not yet reached a steady state of none
_MOST_F = 50.0  # of the most exposed age, where gears spare so many spawners that no F gives the SPR
_LIVES_TO_SETTLE = 4.0
_LENGTH_CLASSES = 40


class Aged:
    """Replicates take the draws in turn. F is scaled to give the SPR, and the numbers to give B/Bmsy.

    Both are the answers' where there are any, and else the draws' own. A stock starts with the ages of the
    steady state that has its biomass, which without a B/Bmsy is that of today's fishing.
    """

    correlation = RECRUITMENT_CORRELATION

    def __init__(self, population: Population, answers: Mapping[str, Band], replicates: int) -> None:
        self.population, self.schedules = population, Schedules(population)
        self.draw = np.arange(replicates) % len(population)
        own = population.taken(self.draw).stock
        self.steps, self.steepness = self.schedules.steps, own["steepness"]
        self.sigma, self.deviation = own["sigma_r"], own["deviation"]
        self.lifetime_years = _LIVES_TO_SETTLE / self.schedules.usual_m
        self.least_cm = 0.0  # the mean length is of the fish above this
        self.scale, self._unfished = np.ones(replicates), np.ones(replicates)
        self._cells: dict[str, Floats] = {}
        self._unfished = self._steady(self._built(TODAY), np.zeros(replicates))[0][at.SPAWNING]
        spr = widened("spr", answers["spr"], own["spr"]) if "spr" in answers else own["spr"]
        self.scale = self._effort_for(self._built(TODAY), np.clip(spr, *_SPR_RANGE))
        ones = np.ones(replicates)
        self.least_cm = self._first_capture_cm()
        self.effort_msy = self._effort_for(self.cells(), np.full(replicates, np.nan))
        _, self.depletion_msy, msy = self.long_run(self.effort_msy)
        b_bmsy = own.get("b_bmsy")
        if "b_bmsy" in answers:
            b_bmsy = widened("b_bmsy", answers["b_bmsy"], spr if b_bmsy is None else b_bmsy)
        if b_bmsy is None:
            depletion = np.maximum(self.long_run(ones)[1], _LEAST_STEADY_DEPLETION)
        else:
            depletion = b_bmsy * self.depletion_msy
        self._numbers, self._sums = self._start(np.clip(depletion, *_DEPLETION_RANGE))
        self.today, self.msy = self._year(self._sums), msy / self._sums[at.CATCH]

    def cells(self, gearing: Gearing = TODAY) -> Floats:
        if (key := repr(gearing)) not in self._cells:
            self._cells[key] = self._built(gearing)
        return self._cells[key]

    def begin(self, gearing: Gearing = TODAY) -> Advance:
        cells, numbers, depletion = self.cells(gearing), self._numbers.copy(), self.today.depletion

        def advance(effort: Floats, catch: Floats, luck: Floats) -> Year:
            nonlocal depletion
            wanted = catch * self._sums[at.CATCH]
            sums = at.fish_year(cells, self.steps, numbers, self.steepness, depletion, luck, effort, wanted)
            depletion = sums[at.SPAWNING]
            return self._year(sums)

        return advance

    def spr(self, effort: Floats, gearing: Gearing = TODAY) -> Floats:
        return np.asarray(self._steady(self.cells(gearing), effort)[0][at.SPAWNING])

    def long_run(self, effort: Floats, gearing: Gearing = TODAY) -> tuple[Floats, Floats, Floats]:
        """SPR, depletion and yield at R0 = 1, in the steady state."""
        sums = self._steady(self.cells(gearing), effort)[0]
        recruits = steady_recruits(sums[at.SPAWNING], self.steepness)
        return sums[at.SPAWNING], recruits * sums[at.SPAWNING], recruits * sums[at.CATCH]

    @property
    def catch_today(self) -> Floats:
        """At R0 = 1."""
        return np.asarray(self._sums[at.CATCH])

    def effort_for(self, spr: float) -> Floats:
        return self._effort_for(self.cells(), np.full(len(self.draw), spr))

    @cached_property
    def mean_lengths(self) -> tuple[Floats, Floats]:
        """Rising SPRs, and the mean length of the catch in a steady state at each, for the median stock."""
        sprs = np.array([0.03, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 0.98])
        sums = (self._steady(self.cells(), self.effort_for(spr))[0] for spr in sprs)
        return sprs, np.maximum.accumulate([np.median(own[at.LENGTH] / own[at.COUNT]) for own in sums])

    def _built(self, gearing: Gearing) -> Floats:
        rates = self.schedules
        killed, landed = rates.fishing(gearing)
        sampled = rates.fishing(TODAY)[1]
        measured = sampled * (1e-9 + (rates.length_cm >= self.least_cm))
        rows = (killed, landed * rates.weight, sampled * rates.weight, measured)
        f, *others = (
            np.mean(row, axis=-1) for row in (*rows, *(measured * rates.length_cm**n for n in (1, 2)))
        )
        cells = np.stack([rates.m, f, rates.spawning, *others], axis=1)[self.draw]
        cells[:, [at.F, at.CATCH]] *= self.scale[:, None, None]
        cells[:, at.SPAWNING] /= self._unfished[:, None]
        return cells

    def _steady(self, cells: Floats, effort: Floats) -> tuple[Floats, Floats]:
        numbers = np.empty_like(cells[:, 0])
        return at.steady(cells, self.steps, np.ascontiguousarray(effort), numbers), numbers

    def _effort_for(self, cells: Floats, spr: Floats) -> Floats:
        found = at.efforts_for(cells, self.steps, self.steepness, spr)
        return np.asarray(np.minimum(found, _MOST_F / cells[:, at.F].max(axis=1)))

    def _first_capture_cm(self) -> float:
        """Lc: the first class with half of the modal count, in today's catch of all replicates together."""
        rates, first = self.schedules, np.arange(min(len(self.population), len(self.draw)))
        numbers = self._steady(self._built(TODAY), np.ones(len(self.draw)))[1][first]
        caught = rates.fishing(TODAY)[1][first] * numbers[:, :, None]
        caught /= caught.sum(axis=(1, 2), keepdims=True)
        counts, edges_cm = np.histogram(rates.length_cm[first], _LENGTH_CLASSES, weights=caught)
        return float(edges_cm[np.argmax(counts >= counts.max() / 2)])

    def _start(self, depletion: Floats) -> tuple[Floats, Floats]:
        h = self.steepness
        spr = np.minimum(
            (depletion * (5 * h - 1) + 1 - h) / (4 * h), _SPR_RANGE[1]
        )  # Beverton-Holt, inverted
        effort = self._effort_for(self.cells(), spr)
        sums, numbers = self._steady(self.cells(), effort)
        recruits = depletion / sums[at.SPAWNING]
        sums *= recruits
        sums[at.CATCH] /= effort
        sums[at.F] = 1.0
        return numbers * recruits[:, None], sums

    def _year(self, sums: Floats) -> Year:
        mean_cm = sums[at.LENGTH] / sums[at.COUNT]
        return Year(
            effort=sums[at.F],
            catch=sums[at.CATCH] / self._sums[at.CATCH],
            b_bmsy=sums[at.SPAWNING] / self.depletion_msy,
            depletion=sums[at.SPAWNING],
            abundance=sums[at.INDEX] / self._sums[at.INDEX],
            mean_length_cm=mean_cm,
            length_sd_cm=np.sqrt(np.maximum(sums[at.SQUARE] / sums[at.COUNT] - mean_cm**2, 0.0)),
        )


def steady_recruits(spr: Floats, steepness: Floats) -> Floats:
    return at.steady_recruits(np.ascontiguousarray(spr), np.ascontiguousarray(steepness))
