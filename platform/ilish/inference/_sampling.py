"""Warms up several chains, and samples until they hold enough effective draws."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ilish._contract.result import Check, Floats
from ilish.inference._chains import Chains
from ilish.inference._diagnostics import Mixing, mixing
from ilish.inference._mode import Mode
from ilish.inference._nuts import LEAPFROGS
from ilish.inference._target import Target

_MAX_RHAT = 1.01  # Vehtari et al. 2021, as is the least ESS at which R-hat can be trusted
_LEAST_ESS = 400
_MAX_DIVERGENT_SHARE = 0.01
_TOLERATED_DIVERGENT_SHARE = 0.001
_WALLED_DIVERGENT_SHARE = 0.005  # no step is short enough for the cliff before a wall; these still warn
_MENDABLE = 1.6  # times the allowed share, which further draws can still dilute
_ATTEMPTS = 3
_MANY_ACCEPTANCES = (0.82, 0.93, 0.98)
_ROUGH_DRAWS = 320
_ROUGH_STEP, _WALLED_STEP = 0.15, 0.04  # the least, in posterior sds: a cliff would drive a step to nothing
_FIRST_DRAWS = 2000.0  # enough to tell whether an attempt is worth going on with

Monitor = Callable[[Floats], Mapping[str, Floats]]


@dataclass(frozen=True)
class Sample:
    """Draws of theta shaped (draws, parameters), chain after chain, with the monitored quantities."""

    theta: Floats
    quantities: Mapping[str, Floats]
    mixing: Mapping[str, Mixing]
    divergences: int
    leapfrogs: int
    target_ess: float

    @property
    def max_rhat(self) -> float:
        return max(item.rhat for item in self.mixing.values())

    @property
    def min_ess_bulk(self) -> float:
        return min(item.ess_bulk for item in self.mixing.values())

    @property
    def min_ess_tail(self) -> float:
        return min(item.ess_tail for item in self.mixing.values())

    @property
    def divergent_share(self) -> float:
        return self.divergences / len(self.theta)

    @property
    def diverging(self) -> bool:
        return self.divergent_share > _TOLERATED_DIVERGENT_SHARE

    @property
    def reached_target(self) -> bool:
        return self.max_rhat <= _MAX_RHAT and min(self.min_ess_bulk, self.min_ess_tail) >= self.target_ess


def sample(
    target: Target,
    modes: Sequence[Mode],
    rng: np.random.Generator,
    *,
    monitor: Monitor | None = None,
    target_ess: float = 1000,
    max_draws: int = 40_000,
    rough: bool = False,
) -> Sample:
    """Sample until R-hat and the bulk and tail ESS of all that is monitored are met, or `max_draws`.

    The chains start around `modes` in turn, so that peaks which they cannot cross show in R-hat.
    `monitor` maps rows of theta to named quantities, and defaults to the parameters themselves.
    A `rough` run bounds its cost by keeping long steps whatever diverges. Read only medians from it.
    """
    monitor = monitor or (lambda theta: {f"theta[{index}]": column for index, column in enumerate(theta.T)})
    chains = Chains(target, modes, rng, _ROUGH_STEP if rough else _WALLED_STEP if target.walled else 0.0)
    return sample_chains(chains, monitor, target_ess, max_draws, rough)


def sample_chains(chains: Chains, monitor: Monitor, target_ess: float, max_draws: int, rough: bool) -> Sample:
    """As `sample`, for chains of any kind."""
    acceptances = list(chains.acceptances)
    chains.warm_up(acceptances[0])
    for attempt in range(_ATTEMPTS):
        allowed = _WALLED_DIVERGENT_SHARE if chains.walled and attempt else _TOLERATED_DIVERGENT_SHARE
        allowed = 1.0 if rough else allowed
        found = _collect(
            chains, monitor, target_ess, max_draws, None if attempt + 1 == _ATTEMPTS else allowed
        )
        if found.reached_target and found.divergent_share <= allowed:
            break
        if attempt + 1 < _ATTEMPTS:
            # The attempt becomes warm-up for the next one, and its draws are not kept.
            if found.divergent_share > allowed and len(acceptances) > 1:
                acceptances.pop(0)
            chains.learn_from(found.theta, acceptances[0])
    return found


def sample_many(
    target: Target,
    modes: Sequence[Mode],
    rng: np.random.Generator,
    monitor: Monitor,
    target_ess: float,
    max_draws: int,
    rough: bool,
) -> Sample:
    """Like `sample`, for dozens of parameters that mostly keep their priors, and a few that mix slowly.

    The warm-up is brief, and draws are thrown away only if so many diverge that the check would fail.
    """
    chains = Chains(target, modes, rng, _ROUGH_STEP if rough else 0.0)
    if rough:
        chains.warm_up_briefly([40], 0.7)
        return _collect(chains, monitor, target_ess, _ROUGH_DRAWS, None)
    chains.warm_up_briefly([40, 70], _MANY_ACCEPTANCES[0])
    for acceptance in _MANY_ACCEPTANCES[1:]:
        found = _collect(chains, monitor, target_ess, max_draws, _MAX_DIVERGENT_SHARE, patient=True)
        if found.divergent_share <= _MAX_DIVERGENT_SHARE:
            return found
        chains.learn_from(found.theta, acceptance)
    return _collect(chains, monitor, target_ess, max_draws, None)


def convergence_check(samples: Sequence[Sample]) -> Check:
    """Judge the samples behind one result by the worst of them."""
    rhat, worst = max((item.rhat, name) for found in samples for name, item in found.mixing.items())
    ess = min(min(found.min_ess_bulk, found.min_ess_tail) for found in samples)
    divergent = max(found.divergent_share for found in samples)
    figures = (
        f"R-hat is at most {rhat:.3f} ({worst}), there are at least {ess:,.0f} effective draws, and "
        f"{sum(found.divergences for found in samples):,} of {sum(len(found.theta) for found in samples):,} "
        "transitions diverged."
    )
    if rhat > _MAX_RHAT or ess < _LEAST_ESS or divergent > _MAX_DIVERGENT_SHARE:
        advice = _remedy(divergent, ess)
        return Check(
            name="convergence", verdict="fail", message=f"The chains did not converge: {figures} {advice}"
        )
    if any(found.diverging or not found.reached_target for found in samples):
        return Check(
            name="convergence", verdict="warn", message=f"The tails are less sure than asked for: {figures}"
        )
    return Check(name="convergence", verdict="pass", message=f"The chains converged: {figures}")


def _remedy(divergent_share: float, ess: float) -> str:
    """More draws diverge as often as the first did, so they mend only slow mixing."""
    if divergent_share > _MAX_DIVERGENT_SHARE:
        return (
            "The posterior has an edge or a funnel that the sampler cannot follow, and more draws will not "
            "help. Narrow the priors or simplify the model, and look for data that conflict."
        )
    rivals = "The data may support two different answers. " if ess < _LEAST_ESS else ""
    return f"{rivals}Raise max_draws, or narrow the model or its priors."


def _collect(
    chains: Chains,
    monitor: Monitor,
    target_ess: float,
    max_draws: int,
    allowed: float | None,
    patient: bool = False,
) -> Sample:
    """Lengthen the chains until they are good enough.

    With an `allowed` share of divergences, stop early if they diverge more, or crawl unless `patient`.
    A small excess first gets shorter steps. That keeps the draws so far, with their divergences.
    """
    longest = max(max_draws // chains.count, 10)
    blocks: list[Floats] = []
    values: dict[str, list[Floats]] = {}
    divergences = leapfrogs = length = 0
    shortened = False
    wanted = min(_FIRST_DRAWS, chains.draws_per_ess * target_ess) / chains.count
    while True:
        more = min(math.ceil(wanted), longest) - length
        draws, statistics = chains.run(more)
        blocks.append(draws)
        divergences += chains.divergences(statistics)
        leapfrogs += int(statistics[..., LEAPFROGS].sum())
        length += more
        for name, column in monitor(draws.reshape(chains.count * more, -1)).items():
            values.setdefault(name, []).append(column.reshape(chains.count, more))
        joined = {name: np.concatenate(parts, axis=1) for name, parts in values.items()}
        found = Sample(
            np.concatenate(blocks, axis=1).reshape(chains.count * length, -1),
            {name: column.ravel() for name, column in joined.items()},
            {name: mixing(column) for name, column in joined.items()},
            divergences,
            leapfrogs,
            target_ess,
        )
        ess = max(min(found.min_ess_bulk, found.min_ess_tail), 1.0)
        crawling = not patient and ess < chains.slow_ess_per_draw * len(found.theta)
        wanted = max(length * min(max(1.15 * target_ess / ess, 1.3), 3.0), 2 * target_ess / chains.count)
        if length >= longest or (allowed is not None and crawling and not found.reached_target):
            return found
        if allowed is not None and found.divergent_share > allowed:
            if shortened or found.divergent_share > _MENDABLE * allowed:
                return found
            chains.shorten_steps()
            shortened = True
            wanted = max(wanted, 1.25 * length * found.divergent_share / allowed)
        elif found.reached_target:
            return found
