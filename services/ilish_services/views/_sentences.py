"""The plain sentences that open a stock's page."""

from ilish import BASE, Row
from ilish_services.views._words import Words


def status_sentence(words: Words, status: Row) -> str:
    """Status, probability, years of data, grade, and released or provisional."""
    if (finding := status["finding"]) is None:
        return words("sentence.unknown")
    parts = [
        words(
            f"sentence.{status['status']}",
            limit=words.chance(finding["p_below_limit"]),
            target=words.chance(finding["p_below_target"]),
            above=words.chance(1 - finding["p_below_target"]),
        ),
        words("sentence.basis", years=words.years(finding), grade=words(f"grade.{status['grade']}")),
    ]
    if status["provisional"]:
        parts.append(words("sentence.provisional"))
    if status["stale"]:
        parts.append(words("sentence.stale"))
    return " ".join(filter(None, [*parts, _release(words, status)]))


def how_sure(words: Words, entry: Row) -> str:
    """The chance that the status is true as it is worded: below the target includes below the limit."""
    low, high = entry["finding"]["p_below_limit"], entry["finding"]["p_below_target"]
    return words(
        "overview.sure",
        chance=words.chance({"below_limit": low, "below_target": high}.get(entry["status"], 1 - high)),
    )


def _release(words: Words, status: Row) -> str:
    if not (release := status["released"]):
        return ""
    return words(
        "sentence.released_before" if status["provisional"] else "sentence.released",
        status=words(f"status.{release['status']}"),
        by=release["released_by"],
        date=words.date(release["released_at"]),
    )


def disagreement(words: Words, assessments: list[Row]) -> str:
    """Empty when the methods agree."""
    titles: dict[str, list[str]] = {}
    for item in sorted(assessments, key=lambda item: item.get("rank", 0)):
        if item["scenario"] == BASE and item.get("heeded"):
            titles.setdefault(item["status"], []).append(item["title"])
    if len(titles) < 2:
        return ""
    sides = (
        words("sentence.side", methods=", ".join(names), status=words(f"status.{status}"))
        for status, names in titles.items()
    )
    return words("sentence.disagree", sides="; ".join(sides))


def advice_line(words: Words, advice: Row) -> str:
    """What to do, in a few words."""
    kind, value = advice["kind"], advice["value"]
    if kind == "catch_limit":
        return words("advice.catch_limit", tonnes=_rounded(value)) if value else words("advice.closure")
    if kind == "effort":
        return words("advice.cut", share=words.share(1 - value)) if value < 0.995 else words("advice.hold")
    return words(f"advice.{kind}", gear=advice["gear"], cm=value, low=advice["low"], high=advice["high"])


def advice_reason(words: Words, advice: Row) -> str:
    kind, value, low, high = (advice[name] for name in ("kind", "value", "low", "high"))
    parts = []
    if kind == "catch_limit":
        odds = {"chance": words.chance(advice["probability"]), "year": advice["year"]}
        parts.append(words("reason.catch_limit" if value else "reason.closure", **odds))
        parts.append(words("reason.today", tonnes=_rounded(advice["today"])))
        if advice["held_by"] != "risk":
            parts.append(words(f"reason.{advice['held_by']}"))
    elif kind == "effort":
        target = words.share(advice["target"]) if advice["target"] else ""
        parts.append(words("reason.cut" if value < 0.995 else "reason.hold", target=target))
        if value < 0.995 and low is not None:
            least = words.share(max(0, 1 - high)) if high is not None else words.share(0)
            parts.append(words("reason.cut_range", low=least, high=words.share(1 - low)))
    else:
        parts.append(words(f"reason.{kind}", points=round(100 * value)))
    if advice["evidence"] == "catch_only":
        parts.append(words("reason.catch_only"))
    return " ".join(parts)


def change_cause(words: Words, change: Row) -> str:
    if change["previous_status"] is None:
        return words("cause.first")
    causes = (words(f"cause.{cause['kind']}", names=", ".join(cause["names"])) for cause in change["causes"])
    return "; ".join(dict.fromkeys(causes)) or words("cause.scenario")


def _rounded(tonnes: float) -> float:
    return float(f"{tonnes:.3g}")
