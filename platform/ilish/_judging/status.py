"""The rules that turn a stock's runs into its answers, one status and a grade. See docs/status.md."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ilish._contract.method import Evidence
from ilish._contract.result import Finding, Result, Status, status_of
from ilish._contract.settings import BASE
from ilish._contract.wording import percent
from ilish._judging.answers import Answer, View, answer
from ilish._judging.course import Course, course_of
from ilish._judging.errors import ErrorModel, measured
from ilish._judging.grades import Grade, grade_of
from ilish._judging.scales import QUESTIONS, posterior_of

Outcome = Literal["fitted", "not_ready", "crashed", "pending"]
Progress = Literal["waiting", "first_answer", "complete"]

_BANDS: tuple[Status, ...] = ("below_limit", "below_target", "healthy")
_PRIOR_CHECK = "status_prior"  # a warning of this name says that the status only restates a default prior
_Z_80 = 1.2816
_NAMES = {"spr": "SPR", "b_bmsy": "B/Bmsy"}


@dataclass(frozen=True)
class Assessment:
    """Where one method stands for one stock and scenario. `stale` says why a result is out of date."""

    method: str
    evidence: Evidence
    outcome: Outcome
    scenario: str = BASE
    result: Result | None = None
    message: str = ""
    run_id: int | None = None
    stale: str = ""
    preference: int = 0
    _doubt: str = ""  # a concern that the result does not hold

    @property
    def finding(self) -> Finding | None:
        """The finding, unless a failed check withholds it."""
        if self.result is None or self.result.failures or self.evidence == "none":
            return None
        return self.result.finding

    @property
    def _findings(self) -> list[Finding]:
        """One for each question that the fit speaks to."""
        return self.result.findings if self.result and self.finding else []

    @property
    def status(self) -> Status:
        return status_of(self.finding)

    @property
    def restates_prior(self) -> bool:
        checks = self.result.checks if self.result else []
        return any(check.name == _PRIOR_CHECK and check.verdict == "warn" for check in checks)


@dataclass(frozen=True)
class StockStatus:
    """A stock's status, the answers behind it, their leading run, and why it has its grade."""

    stock: str
    status: Status
    method: str | None
    grade: Grade | None
    reason: str
    quantities: dict[str, Any] = field(default_factory=dict)
    finding: dict[str, Any] | None = None
    concerns: list[str] = field(default_factory=list)
    run_id: int | None = None
    stale: bool = False
    provisional: bool = True
    simulated: bool = False
    ranking: list[str] = field(default_factory=list)  # the methods that speak to a question, best first
    dissent: list[str] = field(default_factory=list)  # those that contradict an answer to their own question
    released: dict[str, Any] | None = None  # the status that was last signed off, and by whom
    answers: dict[str, Answer] = field(default_factory=dict)  # by question
    advice: Course | None = None  # None without a status
    progress: Progress = "complete"
    waiting_for: list[str] = field(default_factory=list)  # methods whose runs may yet move an answer or grade


def judge(stock: str, assessments: Sequence[Assessment], simulated: bool = False) -> StockStatus:
    """Answer each question from the methods that speak to it. The status is the more cautious answer."""
    return judge_by(measured(), stock, assessments, simulated)


def judge_by(
    model: ErrorModel, stock: str, assessments: Sequence[Assessment], simulated: bool = False
) -> StockStatus:
    base = {item.method: item for item in assessments if item.scenario == BASE}
    speaking = [item for _, item in sorted(base.items()) if item.finding and not item.restates_prior]
    if not speaking:
        reason, outdated = _why_unknown(list(base.values())), any(item.stale for item in base.values())
        return StockStatus(stock, "unknown", None, None, reason, stale=outdated, simulated=simulated)
    concerns = {item.method: _concerns(item, assessments) for item in speaking}
    views = _views(speaking, concerns)
    answers = {question: answer(own, model) for question, own in views.items()}
    deciding = sorted(answers.values(), key=_caution)
    used = list(dict.fromkeys(method for one in deciding for method in one["methods"]))
    lead, differing = base[used[0]], _dissent(answers, views)
    assert lead.result is not None
    document = lead.result.to_json()
    stale = list(dict.fromkeys(base[method].stale for method in used if base[method].stale))
    others = sorted(
        (item for item in speaking if item.method not in used),
        key=lambda item: (item.evidence == "catch_only", -item.preference),
    )
    return StockStatus(
        stock,
        deciding[0]["status"],
        lead.method,
        grade_of(
            max(one["p_below_limit"] for one in deciding),
            max(one["p_below_target"] for one in deciding),
            catch_only=lead.evidence == "catch_only",
            doubted=bool(concerns[lead.method]),
        ),
        " ".join(
            [
                *(_odds(*pair) for pair in answers.items()),
                *map(_other_view, differing),
                *concerns[lead.method],
                *stale,
            ]
        ),
        quantities=document["quantities"],
        finding=document["finding"],
        concerns=concerns[lead.method],
        run_id=lead.run_id,
        stale=bool(stale),
        simulated=simulated,
        ranking=[*used, *(item.method for item in others)],
        dissent=list(dict.fromkeys(view.method for view in differing)),
        answers=answers,
        advice=course_of(
            answers, (item.result.tested for item in base.values() if item.result and item.result.tested)
        ),
    )


def _views(speaking: Sequence[Assessment], concerns: Mapping[str, list[str]]) -> dict[str, list[View]]:
    """By question, with the two usual ones first."""
    views: dict[str, list[View]] = {question: [] for question in QUESTIONS}
    for item in speaking:
        assert item.result is not None
        for finding in item._findings:
            quantity, doubted = item.result.quantities[finding.indicator], bool(concerns[item.method])
            view = View(item.method, item.evidence, finding, quantity, item.preference, doubted)
            views.setdefault(finding.indicator, []).append(view)
    return {question: own for question, own in views.items() if own}


def _caution(found: Answer) -> tuple[int, bool, float]:
    """The worse band first. Within one, data come before a stated prior, and then the worse odds."""
    risk = found["p_below_limit"] + found["p_below_target"]
    return _BANDS.index(found["status"]), found["grade"] == "very_low", -risk


def _dissent(answers: Mapping[str, Answer], views: Mapping[str, list[View]]) -> list[View]:
    """Fits that name another band than the answer, and whose own interval misses another fit's."""
    return [
        view
        for question, found in answers.items()
        for view in views[question]
        if status_of(view.finding) != found["status"]
        and any(_apart(view, other) for other in views[question])
    ]


def _apart(one: View, other: View) -> bool:
    (centre, sd), (other_centre, other_sd) = (
        posterior_of(view.finding, view.quantity) for view in (one, other)
    )
    return abs(centre - other_centre) > _Z_80 * (sd + other_sd)


def _concerns(item: Assessment, assessments: Sequence[Assessment]) -> list[str]:
    assert item.result is not None
    concerns = [
        check.message for check in item.result.checks if check.lowers_grade and check.verdict != "pass"
    ]
    findings = {name: scenario.finding for name, scenario in item.result.scenarios.items()}
    findings |= {other.scenario: other.finding for other in assessments if other.method == item.method}
    changes = [
        f"'{name}' gives {_words(status_of(finding))}"
        for name, finding in findings.items()
        if finding and status_of(finding) != item.status
    ]
    if changes:
        concerns.append(f"The status depends on the scenario: {', '.join(changes)}.")
    return concerns + [item._doubt] * bool(item._doubt)


def _other_view(view: View) -> str:
    question = _NAMES.get(view.finding.indicator, view.finding.indicator)
    return f"{view.method} disagrees on {question}: it gives {_words(status_of(view.finding))}."


def _words(status: Status) -> str:
    return status.replace("_", " ")


def _odds(question: str, found: Answer) -> str:
    years = "-".join(map(str, sorted({found["first_year"], found["last_year"]})))
    return (
        f"On data from {years}, the chance that {_NAMES.get(question, question)} is below the limit is "
        f"{percent(found['p_below_limit'])}, and below the target {percent(found['p_below_target'])}."
    )


def _why_unknown(assessments: Sequence[Assessment]) -> str:
    reasons = []
    for item in assessments:
        if item.evidence == "none":
            continue
        if item.result is None:
            reasons.append(f"{item.method}: {item.message}")
        elif item.result.failures:
            faults = " ".join(check.message for check in item.result.failures)
            reasons.append(f"{item.method} was fitted but failed its checks: {faults}")
        elif item.restates_prior:
            advice = " ".join(check.message for check in item.result.checks if check.name == _PRIOR_CHECK)
            reasons.append(f"{item.method} only restates a default prior: {advice}")
        else:
            reasons.append(f"{item.method} was fitted but gives no status.")
        if item.stale:
            reasons.append(item.stale)
    return " ".join(reasons) or "No installed method gives a status."
