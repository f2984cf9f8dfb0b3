"""Runs the rules, and chooses one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ilish import Advice, Row
from ilish.operating import Gearing, Rule
from ilish.operating._fishery import TODAY
from ilish_plugins.harvest_rules._ices import Chr, Rb, Rfb
from ilish_plugins.harvest_rules._loop import NO_STRESS, Loop, Stress
from ilish_plugins.harvest_rules._rules import Closure, ConstantCatch, ConstantEffort, HockeyStick, SprEffort
from ilish_plugins.harvest_rules._scores import Score

_EFFORTS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.1, 1.25, 1.5)
_HALF_STEP = 0.05
_CATCHES, _MESHES, _DISPLACEMENTS = (0.5, 0.75, 1.0), (1.15, 1.3), (0.0, 0.5, 1.0)
_SAME_YIELD = 0.98  # within this share of the best, the smallest change is taken
_WORTH_IT = 1.05  # what a rule that needs new data, or a change of size, must add to the yield
_SHOWN_ONLY = ("closure", "method_effort", "method_catch")  # another way to put an effort or a catch


@dataclass
class Trials:
    """`skipped` says why each rule that was not run was not."""

    loop: Loop
    model: Row
    may_rise: bool
    scores: list[Score] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.today, self.closed = self.score(ConstantEffort(1.0)), self.score(ConstantEffort(0.0))
        self.scores += [self.today, self.closed]
        risk = self.loop.settings.risk
        # Where even an unfished stock is at risk, fishing may add half of what is allowed.
        self.allowed = max(risk, self.closed.risk + risk / 2)

    def score(self, rule: Rule, stress: Stress = NO_STRESS) -> Score:
        return Score(self.loop.run(rule, stress), self.loop.fishery, self.model["answers"])

    def attempt(self, rule: Rule) -> Score | None:
        if fault := rule.unsuited(self.loop.known):
            self.skipped[rule.name] = fault
            return None
        self.scores.append(found := self.score(rule))
        return found

    @property
    def ladder(self) -> list[Score]:
        found = (one for one in self.scores if one.rule.name == "constant_effort")
        return sorted(found, key=lambda one: one.efforts[1])

    def is_advisable(self, one: Score) -> bool:
        """Its long-run effort must be safe even if it is simply held, as the data may stop coming."""
        ladder, effort = self.ladder, one.efforts[1]
        held = np.interp(
            effort, [step.efforts[1] for step in ladder], [step.risk for step in ladder], right=1
        )
        return bool(
            max(one.risk, held) <= (self.allowed / 2 if effort > 1 else self.allowed)
            and (self.may_rise or max(one.efforts) <= 1)
            and (effort == 1 or abs(effort - 1) >= self.loop.settings.least_change - 1e-9)
            and one.rule.gearing == TODAY
            and one.rule.name not in _SHOWN_ONLY
        )

    def best_effort(self) -> Score:
        safe = [one for one in self.ladder if self.is_advisable(one)]
        most = max(one.long_run_yield for one in safe)
        as_good = (one for one in safe if one.long_run_yield >= _SAME_YIELD * most)
        return min(as_good, key=lambda one: abs(one.efforts[1] - 1))


def choose(trials: Trials, advised: Sequence[Advice], added: Sequence[Rule]) -> Score:
    step = trials.loop.settings.yearly_step
    for effort in _EFFORTS:
        trials.attempt(ConstantEffort(effort, step))
    if (finer := round(trials.best_effort().efforts[1] + _HALF_STEP, 2)) < 1:
        trials.attempt(ConstantEffort(finer, step))
    for rule in _others(trials.loop, advised):
        trials.attempt(rule)
    taken = {one.rule.name for one in trials.scores} | trials.skipped.keys() | {"mesh", "size_limit"}
    for rule in added:
        try:
            if rule.name in taken:
                raise ValueError("its name is that of a built-in rule")
            trials.attempt(rule)
        except Exception as error:  # another package's rule must not cost the advice
            trials.skipped[f"{rule.name} (added)"] = f"It failed. {type(error).__name__}: {error}"
    plain = trials.best_effort()
    best = max(filter(trials.is_advisable, trials.scores), key=lambda one: one.long_run_yield)
    return best if best.long_run_yield > _WORTH_IT * plain.long_run_yield else plain


def better_size(trials: Trials, chosen: Score) -> tuple[Score, float] | None:
    """A mesh or size limit that adds yield and no risk at the chosen effort, and the share that it adds."""
    known, settings, effort = trials.loop.known, trials.loop.settings, chosen.efforts[1]
    gearings = [("mesh", Gearing(mesh={None: mesh})) for mesh in _MESHES]
    gearings += [
        (
            "size_limit",
            Gearing(
                minimum_size_cm=round(known.l50_cm or 1, 1), discard_mortality=settings.discard_mortality
            ),
        )
    ]
    rules = [ConstantEffort(effort, settings.yearly_step, name, gearing) for name, gearing in gearings]
    found = [one for rule in rules if (one := trials.attempt(rule))]
    if not (found and effort):
        return None
    plain = (
        chosen
        if isinstance(chosen.rule, ConstantEffort)
        else trials.score(ConstantEffort(effort, settings.yearly_step))
    )
    best = max(
        (plain, *(one for one in found if one.risk <= trials.allowed)), key=lambda one: one.long_run_yield
    )
    gain = best.long_run_yield / plain.long_run_yield
    return (best, gain - 1) if gain > _WORTH_IT else None


def worth_of_data(trials: Trials, chosen: Score) -> float:
    """The rise in yield if each replicate could have the best effort that keeps it above the limits."""
    ladder = trials.ladder
    safe = np.array([one.own_risk <= trials.closed.own_risk for one in ladder])
    informed = np.where(safe, [one.own_yield for one in ladder], 0.0).max(axis=0).mean()
    return max(float(informed) / chosen.long_run_yield - 1, 0.0) if chosen.long_run_yield else 0.0


def _others(loop: Loop, advised: Sequence[Advice]) -> Iterator[Rule]:
    yield from map(ConstantCatch, _CATCHES)
    yield from (Closure(loop.settings.closure_days, moved) for moved in _DISPLACEMENTS)
    yield from (SprEffort(), HockeyStick(1.0), HockeyStick(0.75), Rfb(), Rb(), Chr())
    for advice in advised:
        if advice.kind == "effort":
            yield ConstantEffort(round(min(advice.value, 1.0), 2), name="method_effort")
        elif advice.kind == "catch_limit" and loop.known.catch_t:
            share = advice.value / (loop.known.catch_t * loop.known.recent_catch)
            yield ConstantCatch(round(share, 2), name="method_catch")
