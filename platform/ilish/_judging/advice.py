"""The rules that choose a stock's advice from its methods' results."""

from collections.abc import Sequence

from ilish._contract.result import Row
from ilish._contract.settings import BASE

_KINDS = ("catch_limit", "effort", "gear", "minimum_size", "slot")
_LEAST_GAIN = 0.01  # in SPR; a gear that can give less is not worth naming


def choose_advice(assessments: Sequence[Row]) -> list[Row]:
    """One of each kind, from the best-ranked method that passed its checks. With no status, none."""
    base = [item for item in assessments if item["scenario"] == BASE]
    judged = [item for item in base if item.get("heeded")]
    if not judged:
        return []
    troubled = any(item["status"] != "healthy" for item in judged)
    overall = min(judged, key=lambda item: item["rank"])["status"]
    chosen: dict[str, Row] = {}
    for item in sorted(base, key=lambda item: item.get("rank", len(base))):
        # The largest first, so that of several gears the one that helps most is taken.
        for advice in sorted(
            item.get("advice", []), key=lambda row: (_KINDS.index(row["kind"]), -row["value"])
        ):
            if advice["kind"] == "effort" and item["status"] == "healthy" and overall != "healthy":
                continue  # "keep today's effort" would contradict the stock's status
            if advice["kind"] != "gear" or (troubled and advice["value"] >= _LEAST_GAIN):
                source = {name: item[name] for name in ("method", "title", "evidence")}
                chosen.setdefault(advice["kind"], {**_cautious(advice, item, troubled), **source})
    return list(chosen.values())


def _cautious(advice: Row, item: Row, troubled: bool) -> Row:
    """A limit above MSY cannot last, and no rise is advised while any method finds the stock in trouble."""
    if advice["kind"] == "effort":
        return {**advice, "target": item.get("indicator", {}).get("target")}
    if advice["kind"] != "catch_limit":
        return advice
    ceilings = {"risk": advice["value"], "msy": item.get("indicator", {}).get("msy")}
    ceilings["recent_catch"] = advice["today"] if troubled else None
    value, held_by = min((value, name) for name, value in ceilings.items() if value is not None)
    return {**advice, "value": value, "held_by": "risk" if value == advice["value"] else held_by}
