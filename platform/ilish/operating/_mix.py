"""A mixed fishery: what each gear's effort and mesh do to all the species that the gears share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ilish._contract.result import Floats, Row
from ilish._judging.scales import Scale
from ilish.operating._aged import Aged, steady_recruits
from ilish.operating._fishery import Gearing
from ilish.operating._kernel import steps as at
from ilish.operating._outlook import YEARS, course
from ilish.operating._population import Population, normal_scores

EFFORTS, MESHES = (1.0, 0.8, 1.2, 0.6, 0.4, 0.2, 0.0), (1.0, 1.15, 1.3, 1.5)  # the smaller change first
_PRICES = (0.0, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0)  # in today's yields, of all species being below the limit
_DRAWS, _LOW = 21, 4
_SWEEPS = 3
_LEAST_GAIN = 0.005  # for which a gear is moved
# The total yield that the square of a gear's change in effort and in mesh must earn. Without it a fleet would
# be closed, or a mesh taken to the end of the search, for the last percent.
_UPHEAVAL = np.array([0.15, 0.5])
_HAIR = 1e-9


class Setting(NamedTuple):
    """Multiples of today's."""

    effort: float = 1.0
    mesh: float = 1.0


Plan = Mapping[str, Setting]  # by gear; one that is left out stays as it is


@dataclass(frozen=True)
class Outcome:
    """In the long run. By species: `chances` of an SPR below the limit, and `yields` over today's."""

    plan: Plan
    chances: Floats
    yields: Floats
    relative_yield: float

    @property
    def at_risk(self) -> float:
        """The expected number of species below the limit."""
        return float(self.chances.sum())


class Species:
    """One stock, from a result's `model`: its population, its `answers`, and its last `catch_t` if known."""

    def __init__(self, name: str, model: Row) -> None:
        population = Population.from_model(model)
        assert population is not None
        spr = model["answers"]["spr"]
        self.name, self._scale = name, Scale("spr", spr["limit"], spr["target"])
        self.is_healthy = all(own["estimate"] >= own["target"] for own in model["answers"].values())
        few = population.thinned(_DRAWS)
        self.fishery = Aged(few, model["answers"], _DRAWS)
        self.parts = [few.members.get(str(gear), [str(gear)]) for gear in few.gears]
        self.gears = {gear for part in self.parts for gear in part}
        self.msy_t = (model.get("catch_t") or 0.0) * float(np.median(self.fishery.msy))
        self._rates: dict[tuple[int, float], Floats] = {}

    def gearing(self, plan: Plan) -> Gearing:
        """Pooled gears count alike."""
        means = [
            np.mean([plan.get(gear, Setting()) for gear in part], axis=0).tolist() for part in self.parts
        ]
        effort, mesh = zip(*means, strict=True)
        gears = self.fishery.population.gears
        return Gearing(dict(zip(gears, effort, strict=True)), dict(zip(gears, mesh, strict=True)))

    def outcomes(self, plans: Sequence[Plan]) -> tuple[Floats, Floats]:
        """For each plan, the chance of an SPR below the limit, and the mean yield over MSY."""
        fishery = self.fishery
        cells = np.tile(fishery.cells()[:, : at.CATCH + 1], (len(plans), 1, 1, 1))
        cells[:, :, at.F] = cells[:, :, at.CATCH] = 0.0
        for place, part in enumerate(self.parts):
            for gear in part:
                effort, mesh = zip(*(plan.get(gear, Setting()) for plan in plans), strict=True)
                rates = np.array([self._rate(place, own) for own in mesh])
                cells[:, :, at.F : at.CATCH + 1 : at.CATCH - at.F] += rates * np.reshape(
                    effort, (-1, 1, 1, 1)
                )
        rows = cells.reshape(-1, *cells.shape[2:])
        sums = at.steady(rows, fishery.steps, np.ones(len(rows)), np.empty_like(rows[:, 0]))
        recruits = steady_recruits(sums[at.SPAWNING], np.tile(fishery.steepness, len(plans)))
        of_msy = (recruits * sums[at.CATCH]).reshape(-1, _DRAWS) / (fishery.msy * fishery.catch_today)
        # So few draws would give a chance in steps of 5%. A normal curve through them gives it smoothly.
        ranked = np.sort(sums[at.SPAWNING].reshape(-1, _DRAWS), axis=1)[:, [_LOW, _DRAWS // 2]]
        low, centre = np.vectorize(self._scale.place)(ranked).T
        sd = (low - centre) / normal_scores(_DRAWS)[_LOW]
        return ndtr((self._scale.place(self._scale.limit) - centre) / (sd + _HAIR)), of_msy.mean(axis=1)

    def _rate(self, place: int, mesh: float) -> Floats:
        """F, and F times weight, of one of the gears pooled there, shaped (replicates, 2, ages)."""
        if (place, mesh) not in self._rates:
            rates, scale = self.fishery.schedules, self.fishery.scale / len(self.parts[place])
            f = rates.gear_f(place, mesh)
            both = np.stack([f.mean(axis=-1), (f * rates.weight).mean(axis=-1)], axis=1)
            self._rates[place, mesh] = both[self.fishery.draw] * scale[:, None, None]
        return self._rates[place, mesh]


class Mix:
    """Total yield is in tonnes, over the species with a known catch. With none, all species count alike."""

    def __init__(self, species: Sequence[Species]) -> None:
        self.species = species
        counts = {gear: sum(gear in one.gears for one in species) for own in species for gear in own.gears}
        self.gears = sorted(counts, key=lambda gear: (-counts[gear], gear))
        self.weighed = sum(one.msy_t > 0 for one in species)
        self._weights = np.array([one.msy_t if self.weighed else 1.0 for one in species])
        self._today = np.array([one.outcomes([{}])[1][0] for one in species])

    def outcome(self, plan: Plan) -> Outcome:
        chances, of_msy = np.array([one.outcomes([plan]) for one in self.species])[:, :, 0].T
        return Outcome(plan, chances, of_msy / self._today, float(self._total(of_msy)))

    def frontier(self) -> list[Outcome]:
        """The best plans for a rising price of risk, each safer than the last.

        Each comes from moving one gear at a time to its best setting.
        """
        found: list[Outcome] = []
        plan = dict.fromkeys(self.gears, Setting())
        for price in _PRICES:
            for _ in range(_SWEEPS):
                before = dict(plan)
                for gear in self.gears:
                    plan[gear] = self._best_setting(plan, gear, price)
                if plan == before:
                    break
            outcome = self.outcome(dict(plan))
            if not found or outcome.at_risk < found[-1].at_risk - _HAIR:
                found.append(outcome)
        return found

    def path(self, plan: Plan, years: int = YEARS) -> list[Row]:
        """By year from today: total yield over that with no change, and the median species' B/Bmsy."""
        luck = np.ones((years, _DRAWS))
        ends = []
        for own in (plan, {}):
            runs = [course(one.fishery, one.gearing(own), luck) for one in self.species]
            of_msy = [
                (run[1] / one.fishery.msy[:, None]).mean(axis=0)
                for run, one in zip(runs, self.species, strict=True)
            ]
            ends.append(
                (self._weights @ of_msy, np.median([np.median(run[0], axis=0) for run in runs], axis=0))
            )
        (caught, b_bmsy), (unchanged, b_bmsy_today) = ends
        columns = zip((caught / unchanged).tolist(), b_bmsy.tolist(), b_bmsy_today.tolist(), strict=True)
        names = ("relative_yield", "b_bmsy", "b_bmsy_today")
        return [
            {"year": year, **dict(zip(names, values, strict=True))} for year, values in enumerate(columns)
        ]

    def _total(self, of_msy: Floats) -> Floats:
        return np.asarray(self._weights @ of_msy / (self._weights @ self._today))

    def _best_setting(self, plan: Plan, gear: str, price: float) -> Setting:
        may_rise = all(one.is_healthy for one in self.species if gear in one.gears)
        efforts = [effort for effort in EFFORTS if effort <= 1 or may_rise]
        options = [
            plan[gear],
            *(Setting(effort, mesh) for effort in efforts for mesh in MESHES if effort or mesh == 1),
        ]
        plans = [{**plan, gear: option} for option in options]
        chances, of_msy = np.zeros((2, len(self.species), len(options)))
        for place, one in enumerate(self.species):
            if gear in one.gears:
                chances[place], of_msy[place] = one.outcomes(plans)
        worth = self._total(of_msy) - price * chances.mean(axis=0) - (np.array(options) - 1) ** 2 @ _UPHEAVAL
        return options[int(np.argmax(worth >= worth.max() - _LEAST_GAIN))]
