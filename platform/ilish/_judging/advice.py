"""The rules that choose a stock's advice from its methods' results, so that it agrees with the answers."""

from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict, cast

from ilish._contract.advice import Advice
from ilish._contract.method import Evidence
from ilish._contract.result import Result, status_of
from ilish._contract.settings import BASE
from ilish._judging.answers import Answer
from ilish._judging.outlook import effort_for_target, spr_after
from ilish._judging.roles import deciding, heeded
from ilish._judging.status import Assessment, StockStatus

_KINDS = ("catch_limit", "effort", "gear", "minimum_size", "slot")
_LEAST_GAIN = 0.01  # in SPR; a gear that can give less is not worth naming
_LEAST_CUT = 0.01  # for a stock that is fished too hard, so that rounding never makes it "keep today's"

Ceiling = Literal["risk", "msy", "recent_catch"]


class Chosen(TypedDict):
    """The fields of `Advice`, and where it comes from."""

    kind: str
    value: float
    low: float | None
    high: float | None
    today: float | None
    probability: float | None
    year: int | None
    gear: str | None
    method: str
    evidence: Evidence
    title: NotRequired[str]  # the method's
    target: NotRequired[float | None]  # the SPR that an effort aims at
    held_by: NotRequired[Ceiling]  # what sets a catch limit


def choose_advice(status: StockStatus, assessments: Sequence[Assessment]) -> list[Chosen]:
    """One of each kind, from the best-ranked fit behind the answers. With no status, none.

    The first is what mends the answer that gives the status.
    A supporting analysis that passed its checks comes last. Its advice on sizes needs no answer of its own.
    """
    if not status.answers:
        return []
    base = {item.method: item for item in assessments if item.scenario == BASE}
    advisers = [base[method] for method in status.ranking if heeded(status, base[method])]
    advisers += [item for item in base.values() if item.evidence == "none"]
    chosen: dict[str, Chosen] = {}
    for item in advisers:
        if item.result and not item.result.failures:
            # The largest first, so that of several gears the one that helps most is taken.
            for advice in sorted(item.result.advice, key=lambda advice: -advice.value):
                if found := _agreeing(advice, item, item.result, status):
                    chosen.setdefault(advice.kind, found)
    first = ["effort"] * (deciding(status.answers) == "spr" and status.status != "healthy")
    return [chosen[kind] for kind in dict.fromkeys([*first, *_KINDS]) if kind in chosen]


def _agreeing(advice: Advice, item: Assessment, result: Result, status: StockStatus) -> Chosen | None:
    found = cast(Chosen, {**advice.model_dump(), "method": item.method, "evidence": item.evidence})
    troubled = status.status != "healthy"
    own_spr = result.quantities["spr"].estimate if "spr" in heeded(status, item) else None
    if advice.kind == "catch_limit":
        return _catch_limit(found, item, result, status)
    if advice.kind == "effort":
        found["target"] = None
        if own_spr is not None:
            found = _effort(found, status.answers["spr"], own_spr)
        return found if (found["value"] < 1) == troubled else None
    if advice.kind == "gear":
        if own_spr is not None:
            found = _gain(found, status.answers["spr"], own_spr)
        return found if troubled and found["value"] >= _LEAST_GAIN else None
    return found


def _effort(found: Chosen, spr: Answer, own_spr: float) -> Chosen:
    low, value, high = (
        effort_for_target(start, spr["target"], own_spr, found["value"])
        for start in (spr["q10"], spr["estimate"], spr["q90"])
    )
    value = max(value, 1.0) if spr["status"] == "healthy" else min(value, 1 - _LEAST_CUT)
    return {**found, "value": value, "low": min(low, value), "high": high, "target": spr["target"]}


def _gain(found: Chosen, spr: Answer, own_spr: float) -> Chosen:
    gain = spr_after(spr, own_spr, own_spr + found["value"])["estimate"] - spr["estimate"]
    return {**found, "value": gain, "low": None, "high": None}


def _catch_limit(found: Chosen, item: Assessment, result: Result, status: StockStatus) -> Chosen | None:
    """A limit above MSY cannot last, and no rise is advised unless every answer is healthy."""
    msy_t = result.quantities["msy"].estimate if "msy" in result.quantities else None
    ceilings: dict[Ceiling, float | None] = {"risk": found["value"], "msy": msy_t}
    ceilings["recent_catch"] = None if status.status == "healthy" else found["today"]
    known = {name: value for name, value in ceilings.items() if value is not None}
    held_by = min(known, key=known.__getitem__)
    own = next((status_of(one) for one in item._findings if one.indicator == "b_bmsy"), None)
    if own and (biomass := status.answers.get("b_bmsy")):
        cuts = held_by == "risk" and found["value"] < (found["today"] or 0)
        rebuilds_needlessly = biomass["status"] == "healthy" and own != "healthy" and cuts
        if rebuilds_needlessly or (biomass["status"], own) == ("below_limit", "healthy"):
            return None
    return {**found, "value": known[held_by], "held_by": held_by}
