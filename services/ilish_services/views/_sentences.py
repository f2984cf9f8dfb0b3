"""The plain sentences that open a stock's page."""

from collections.abc import Iterable

from ilish import BASE, Grade
from ilish._judging.advice import Chosen
from ilish._judging.answers import Answer
from ilish._judging.errors import Record, Tally, measured
from ilish._judging.scales import QUESTIONS
from ilish_services.views._rows import Change, Judgement, Move, Msy, Page, Standing
from ilish_services.views._words import Words

_NO_RECORD = Record(Tally(0, 0), Tally(0, 0))


def shown_status(judged: Judgement) -> str:
    """Until its fits are in, nobody knows that a stock's status is unknown."""
    return "waiting" if judged.get("progress") == "waiting" else judged["status"]


def shown_statuses(entries: Iterable[Judgement]) -> list[str]:
    return list(map(shown_status, entries))


def may_move(judged: Judgement) -> bool:
    """An old answer that waits for new fits is called out of date instead."""
    return judged.get("progress") == "first_answer" and not judged["stale"]


def first_answers(entries: Iterable[Judgement]) -> int:
    return sum(map(may_move, entries))


def status_sentence(words: Words, status: Standing) -> str:
    """What the status rests on, and whether it is released. Chances stay with their questions."""
    if not (answers := status["answers"]):
        return " ".join(filter(None, [words(f"sentence.{shown_status(status)}"), _release(words, status)]))
    parts = [
        words(f"sentence.{status['status']}"),
        words("sentence.cautious" if len(answers) > 1 else "sentence.one_answer"),
    ]
    if status["provisional"]:
        parts.append(words("sentence.provisional"))
    if status["stale"]:
        parts.append(words("sentence.stale"))
    return " ".join(filter(None, [*parts, _release(words, status)]))


def grade_record(words: Words, grade: Grade) -> str:
    """How often the grade has been right."""
    if grade == "very_low":
        return words("record.very_low")
    tallies = [
        words(f"record.{kind}", share=words.share(right / of), count=words.count(of))
        for kind, (right, of) in measured().record.get(grade, _NO_RECORD)._asdict().items()
        if of
    ]
    if not tallies:
        return words("record.none")
    return words("record.measured", tallies=words("record.and").join(tallies))


def indicator_name(words: Words, name: str, label: str, short: bool = False) -> str:
    """A third party's indicator keeps its method's label."""
    return words(f"{'column' if short else 'indicator'}.{name}") if name in QUESTIONS else label


def answer_words(words: Words, name: str, status: str, hedged: bool = False) -> str:
    kind = name if name in QUESTIONS else "other"
    return words(f"{'probably' if hedged else 'answer'}.{kind}_{status}")


def how_sure(words: Words, found: Answer) -> str:
    """The chance that the answer is true as it is worded: below the target includes below the limit."""
    low, high = found["p_below_limit"], found["p_below_target"]
    chance = {"below_limit": low, "below_target": high}.get(found["status"], 1 - high)
    return words("overview.sure", chance=words.chance(chance))


def msy_sentence(words: Words, msy: Msy) -> str:
    tonnes = _rounded(msy["estimate"])
    if msy["q10"] is None or msy["q90"] is None:
        return words("question.msy", tonnes=tonnes)
    return words("question.msy_range", tonnes=tonnes, low=_rounded(msy["q10"]), high=_rounded(msy["q90"]))


def _release(words: Words, status: Standing) -> str:
    if not (release := status["released"]):
        return ""
    return words(
        "sentence.released_before" if status["provisional"] else "sentence.released",
        status=words(f"status.{release['status']}"),
        by=release["released_by"],
        date=words.date(release["released_at"]),
    )


def disagreement(words: Words, page: Page) -> str:
    """Empty unless a method contradicts the answer to its own question."""
    dissent = page["status"]["dissent"]
    titles = [
        words._title(fit)
        for fit in page["assessments"]
        if fit["scenario"] == BASE and fit["method"] in dissent
    ]
    return words("sentence.disagree", methods=", ".join(titles)) if titles else ""


def advice_line(words: Words, advice: Chosen) -> str:
    """What to do, in a few words."""
    kind, value = advice["kind"], advice["value"]
    if kind == "catch_limit":
        return words("advice.catch_limit", tonnes=_rounded(value)) if value else words("advice.closure")
    if kind == "effort":
        return words("advice.cut", share=words.share(1 - value)) if value < 0.995 else words("advice.hold")
    return words(f"advice.{kind}", gear=advice["gear"], cm=value, low=advice["low"], high=advice["high"])


def advice_reason(words: Words, advice: Chosen) -> str:
    kind, value, low, high = advice["kind"], advice["value"], advice["low"], advice["high"]
    parts = []
    if kind == "catch_limit":
        if advice["probability"] is not None:
            odds = {"chance": words.chance(advice["probability"]), "year": advice["year"]}
            parts.append(words("reason.catch_limit" if value else "reason.closure", **odds))
        if advice["today"] is not None:
            parts.append(words("reason.today", tonnes=_rounded(advice["today"])))
        if advice["held_by"] != "risk":
            parts.append(words(f"reason.{advice['held_by']}"))
    elif kind == "effort":
        if target := advice["target"]:
            parts.append(words("reason.cut" if value < 0.995 else "reason.hold", target=words.share(target)))
        if value < 0.995 and low is not None:
            least = words.share(max(0, 1 - high)) if high is not None else words.share(0)
            parts.append(words("reason.cut_range", low=least, high=words.share(1 - low)))
    else:
        parts.append(words(f"reason.{kind}", points=round(100 * value)))
    if advice["evidence"] == "catch_only":
        parts.append(words("reason.catch_only"))
    return " ".join(parts)


def change_cause(words: Words, change: Change) -> str:
    if change["previous_status"] is None:
        return words("cause.first")
    sections = () if words.language == "en" else ("table", "title")

    def named(name: str) -> str:
        method, _, group = name.partition("@")
        known = words._known(method, *sections)
        return words("cause.of_group", method=known, group=group) if group else known

    causes = (
        words(f"cause.{cause['kind']}", names=", ".join(map(named, cause["names"])))
        for cause in change["causes"]
    )
    return "; ".join(dict.fromkeys(causes)) or words("cause.scenario")


def told_moves(change: Change) -> list[Move]:
    """The answers' moves. A record from before there were answers has only its methods'."""
    return [move for move in change["moves"] if "status" in move] or change["moves"][:2]


def move_line(words: Words, move: Move) -> str:
    name = move["quantity"]
    label = move["label"] if words.language == "en" else indicator_name(words, name, move["label"])
    if "status" not in move:
        return f"{label} ({move['method']}): {words.number(move['before'])} → {words.number(move['after'])}"
    before, after = (
        words("question.unanswered")
        if status == "unknown"
        else f"{words.indicator(name, value)} ({answer_words(words, name, status).lower()})"
        for status, value in ((move["previous_status"], move["before"]), (move["status"], move["after"]))
    )
    return f"{label}: {before} → {after}"


def _rounded(tonnes: float) -> float:
    return float(f"{tonnes:.3g}")
