"""What the tree says, and how little it would take to change that."""

from itertools import product

from ilish import Check
from ilish_plugins.lbi._indicators import BAND, Frequency, Shares
from ilish_plugins.lbi._tree import TAKES, Decision, condition, decide

_MOVES = (1.0, 0.9, 1.1)
_FEW_MEGA_SPAWNERS = 0.2


def checks(frequency: Frequency, l50_cm: float, l_opt_cm: float) -> list[Check]:
    shares = frequency.shares(l50_cm, l_opt_cm)
    decision = decide(shares, l50_cm, l_opt_cm)
    return [
        _decision(decision),
        _sensitivity(frequency, l50_cm, l_opt_cm, decision),
        *_mega_spawners(shares),
        *_slot(l50_cm, l_opt_cm),
    ]


def _decision(decision: Decision) -> Check:
    message = f"The fishery takes {TAKES[decision.branch]}"
    if decision.above is None:
        message += ", from which the tree can say nothing of spawning biomass."
        return Check(name="decision", verdict="warn", message=message)
    message += (
        f", and by the tree spawning biomass is {decision.verdict} its reference point: the test, "
        f"{condition(decision.branch, decision.late)}, is {'met' if decision.above else 'not met'}."
    )
    if decision.p_below_target is None:
        message += " The published probabilities do not cover this branch."
    else:
        share = {0.0: "none", 1.0: "all"}.get(decision.p_below_target, f"{decision.p_below_target:.0%}")
        message += (
            f" Of the paper's few simulated cases with such a catch, {share} were under 40% of unfished. "
            "That is not a chance for this stock."
        )
    return Check(name="decision", verdict="pass", message=message)


def _sensitivity(frequency: Frequency, l50_cm: float, l_opt_cm: float, base: Decision) -> Check:
    pairs = [(l50_cm * first, l_opt_cm * second) for first, second in product(_MOVES, _MOVES)][1:]
    moved = [(pair, decide(frequency.shares(*pair), *pair)) for pair in pairs]
    changed = [item for item in moved if (item[1].branch, item[1].above) != (base.branch, base.above)]
    if not changed:
        message = "The branch and the verdict hold when Lm and Lopt move by 10%."
        return Check(name="sensitivity", verdict="pass", message=message)
    (other_l50_cm, other_l_opt_cm), other = min(changed, key=lambda item: item[1].above == base.above)
    message = (
        f"The branch or the verdict changes in {len(changed)} of {len(pairs)} trials with Lm and Lopt moved "
        f"by 10%. With Lm {other_l50_cm:.3g} cm and Lopt {other_l_opt_cm:.3g} cm the fishery takes "
        f"{TAKES[other.branch]}, and the verdict is '{other.verdict}'. Confirm both lengths."
    )
    return Check(name="sensitivity", verdict="warn", message=message)


def _mega_spawners(shares: Shares[float]) -> list[Check]:
    if shares.p_mega >= _FEW_MEGA_SPAWNERS:
        return []
    message = (
        f"Mega-spawners are {shares.p_mega:.0%} of the catch. Under {_FEW_MEGA_SPAWNERS:.0%} is a concern, "
        "unless the gear or an upper size limit spares them."
    )
    return [Check(name="mega_spawners", verdict="warn", message=message)]


def _slot(l50_cm: float, l_opt_cm: float) -> list[Check]:
    if l50_cm < BAND[1] * l_opt_cm:
        return []
    message = (
        f"Lm ({l50_cm:.3g} cm) lies above the optimal lengths around Lopt ({l_opt_cm:.3g} cm), so no slot is "
        "advised and the tree may not apply. Check Lm, Linf and M/K."
    )
    return [Check(name="slot", verdict="warn", message=message)]
