"""The closed loop: observe, decide, enforce and fish, year after year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ilish import Floats
from ilish.operating import Known, Observed, Rule
from ilish.operating._aged import Aged
from ilish.operating._fishery import Fishery, Year, luck_of
from ilish_plugins.harvest_rules._settings import HarvestRulesSettings

_LAG_YEARS = 2  # the advice for y + 1 is made in y, from data up to y - 1
_ASSESSMENT_LOG_SD, _ASSESSMENT_CORRELATION = 0.2, 0.7


@dataclass(frozen=True)
class Stress:
    """A way in which the world may be worse than the test takes it to be."""

    index_power: float = 1.0
    creep: float = 0.0  # the yearly rise in what a unit of effort catches
    obeyed: float = 1.0  # the share of a cut
    assessed_m: float = 1.0  # over the true M


NO_STRESS = Stress()
STRESSES = {
    "hyperstable_index": Stress(index_power=0.5),
    "creep": Stress(creep=0.02),
    "half_obeyed": Stress(obeyed=0.5),
    "high_m": Stress(assessed_m=1.4),
}


@dataclass(frozen=True)
class Run:
    """Shaped (years, replicates). `effort` is as the fish feel it, and `ordered` as the rule gave it."""

    rule: Rule
    ordered: Floats
    effort: Floats
    catch: Floats
    b_bmsy: Floats
    depletion: Floats


class Loop:
    """Every rule meets the same random numbers."""

    def __init__(self, fishery: Fishery, known: Known, settings: HarvestRulesSettings, years: int, seed: int):
        self.fishery, self.known, self.settings, self.years = fishery, known, settings, years
        rng = np.random.default_rng(seed)
        self.luck = luck_of(fishery, years, rng)
        enforcement, index, catch, self._length_error, drift = rng.standard_normal((5, *self.luck.shape))
        self._enforcement = _lognormal(enforcement, settings.enforcement_log_sd)
        self._index_error = _lognormal(index, settings.index_log_sd)
        self._catch_error = _lognormal(catch, settings.catch_log_sd)
        drift *= _ASSESSMENT_LOG_SD * np.sqrt(1 - _ASSESSMENT_CORRELATION**2)
        for year in range(1, years):
            drift[year] += _ASSESSMENT_CORRELATION * drift[year - 1]
        # Today the assessor says the same of every replicate, and that error stays for good.
        today = fishery.today.depletion
        self._depletion_today = float(np.median(today))
        self._depletion_error = np.exp(drift) * self._depletion_today / today

    def run(self, rule: Rule, stress: Stress = NO_STRESS) -> Run:
        count, advance = self.luck.shape[1], self.fishery.begin(rule.gearing)
        by_catch, absent = rule.controls == "catch", np.full(count, np.nan)
        usual = self.known.recent_catch if by_catch else 1.0
        past = len(self.known.index)
        index, catch = (
            np.tile(np.concatenate([record, np.full(self.years, np.nan)]), (count if rule.watches else 1, 1))
            for record in (self.known.index, self.known.catch)
        )
        fished: list[Year] = []
        orders, estimates = [np.full(count, usual)], self._estimates(None, 0, stress)
        for year in range(self.years):
            creep, latest = (1 + stress.creep) ** (year + 1), year - _LAG_YEARS
            arrived = past + max(latest + 1, 0) * rule.watches
            if rule.watches and latest >= 0:
                shown = fished[latest].abundance ** stress.index_power * (1 + stress.creep) ** (latest + 1)
                index[:, arrived - 1] = shown * self._index_error[latest]
                catch[:, arrived - 1] = fished[latest].catch * self._catch_error[latest]
                estimates = self._estimates(fished[latest], latest, stress)
            seen = Observed(self.known, year, index[:, :arrived], catch[:, :arrived], *estimates, orders[-1])
            orders.append(order := np.zeros(count) + rule.advise(seen))
            if not 0 <= order.min() <= order.max() < np.inf:
                raise ValueError(f"in year {year} it gave an order that is negative or not finite")
            done = (order + (1 - stress.obeyed) * np.maximum(usual - order, 0)) * self._enforcement[year]
            last_effort = fished[-1].effort if fished else self.fishery.today.effort
            effort, wanted = (last_effort, done) if by_catch else (done * creep, absent)
            fished.append(advance(effort, wanted, self.luck[year]))
        columns = (np.array([one[place] for one in fished]) for place in range(4))
        return Run(rule, np.array(orders[1:]), *columns)

    def _estimates(self, fished: Year | None, year: int, stress: Stress) -> tuple[Floats, Floats, Floats]:
        """Mean length, SPR and depletion. A high M hides that share of the mortality from fishing."""
        today, power = self.fishery.today, 1 / stress.assessed_m
        ones = np.ones_like(today.depletion)
        depletion = fished.depletion * self._depletion_error[year] if fished else self._depletion_today * ones
        if not isinstance(self.fishery, Aged):
            return ones * np.nan, ones * np.nan, depletion**power
        mean_cm = self._length_today_cm * ones
        if fished:
            assert fished.mean_length_cm is not None
            assert fished.length_sd_cm is not None
            error_cm = self._length_error[year] * fished.length_sd_cm / np.sqrt(self.settings.fish_measured)
            mean_cm = mean_cm * (fished.mean_length_cm + error_cm) / today.mean_length_cm
        sprs, lengths_cm = self.fishery.mean_lengths
        return mean_cm, np.interp(mean_cm, lengths_cm, sprs) ** power, depletion**power

    @cached_property
    def _length_today_cm(self) -> float:
        """The mean length that the assessor reads as the answer's SPR."""
        assert isinstance(self.fishery, Aged)
        spr = np.median(self.fishery.spr(self.fishery.today.effort))
        return float(np.interp(spr, *self.fishery.mean_lengths))


def _lognormal(scores: Floats, log_sd: float) -> Floats:
    return np.exp(log_sd * scores - log_sd**2 / 2)
