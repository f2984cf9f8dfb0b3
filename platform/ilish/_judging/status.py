"""The rules that turn a stock's runs into one status and an evidence grade. See docs/status.md."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ilish._contract.method import Evidence
from ilish._contract.result import Finding, Result, Status, status_of
from ilish._contract.settings import BASE
from ilish._contract.wording import percent

Grade = Literal["high", "medium", "low", "very_low"]
Outcome = Literal["fitted", "not_ready", "crashed", "pending"]

_BANDS: tuple[Status, ...] = ("below_limit", "below_target", "healthy")
_GRADES: tuple[Grade, ...] = ("high", "medium", "low", "very_low")
_BEST_GRADE: Mapping[Evidence, Grade] = {
    "catch_and_index": "high",
    "length": "medium",
    "catch_only": "very_low",
}
_PRIOR_CHECK = "status_prior"  # a warning of this name says that the status only restates a prior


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

    @property
    def finding(self) -> Finding | None:
        """The finding, unless a failed check withholds it."""
        if self.result is None or self.result.failures or self.evidence == "none":
            return None
        return self.result.finding

    @property
    def status(self) -> Status:
        return status_of(self.finding)

    @property
    def restates_prior(self) -> bool:
        checks = self.result.checks if self.result else []
        return any(check.name == _PRIOR_CHECK and check.verdict == "warn" for check in checks)


@dataclass(frozen=True)
class StockStatus:
    """A stock's status, the run behind it, and why it has its grade."""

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
    ranking: list[str] = field(default_factory=list)  # the methods that give a status, best first
    dissent: list[str] = field(default_factory=list)  # those whose data, not priors, give another status
    released: dict[str, Any] | None = None  # the status that was last signed off, and by whom


def judge(stock: str, assessments: Sequence[Assessment], simulated: bool = False) -> StockStatus:
    """Take the status from the best-graded method. Methods are compared, never averaged."""
    base = [item for item in assessments if item.scenario == BASE]
    graded = [(item, _concerns(item, assessments)) for item in base if item.finding]
    if not graded:
        stale = any(item.stale for item in base)
        return StockStatus(stock, "unknown", None, None, _why_unknown(base), stale=stale, simulated=simulated)
    graded.sort(key=lambda pair: _place(*pair))
    (best, concerns), ranked = graded[0], [item for item, _ in graded]
    assert best.result is not None
    assert best.finding is not None
    differing = [item for item in ranked if item.status != best.status]
    bands_apart, conflict = _conflict(best, ranked)
    steps, concerns = len(concerns) + bands_apart, [*concerns, *conflict]
    document = best.result.to_json()
    return StockStatus(
        stock,
        best.status,
        best.method,
        _GRADES[_rank(best, steps)],
        " ".join(filter(None, [_odds(best.finding), *map(_other_view, differing), *concerns, best.stale])),
        quantities=document["quantities"],
        finding=document["finding"],
        concerns=concerns,
        run_id=best.run_id,
        stale=bool(best.stale),
        simulated=simulated,
        ranking=[item.method for item in ranked],
        dissent=[item.method for item in differing if not item.restates_prior],
    )


def _concerns(item: Assessment, assessments: Sequence[Assessment]) -> list[str]:
    """The reasons to lower the grade, one step each."""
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
    return concerns


def _rank(item: Assessment, steps_down: int) -> int:
    return min(_GRADES.index(_BEST_GRADE[item.evidence]) + steps_down, len(_GRADES) - 1)


def _place(item: Assessment, concerns: Sequence[str]) -> tuple[float, ...]:
    """The order of preference, lowest first. It ignores staleness, or a crash could change a status."""
    assert item.finding is not None
    # A catch-only method's caution may be no more than its default prior, so it earns no precedence.
    caution = len(_BANDS) if item.evidence == "catch_only" else _BANDS.index(item.status)
    risk = item.finding.p_below_limit + item.finding.p_below_target
    return _rank(item, len(concerns)), caution, _rank(item, 0), -item.preference, -risk


def _conflict(best: Assessment, ranked: Sequence[Assessment]) -> tuple[int, list[str]]:
    """How many bands away the best method with independent evidence lies, and a sentence if any."""
    other = next((item for item in ranked if item.evidence not in (best.evidence, "catch_only")), None)
    if other is None or other.status == best.status:
        return 0, []
    bands = abs(_BANDS.index(other.status) - _BANDS.index(best.status))
    return bands, [f"Independent data point to {'another' if bands == 1 else 'the opposite'} status."]


def _other_view(item: Assessment) -> str:
    if item.restates_prior:
        return f"{item.method} gives {_words(item.status)}, but that only restates its prior."
    return f"{item.method} disagrees: it gives {_words(item.status)}."


def _words(status: Status) -> str:
    return status.replace("_", " ")


def _odds(finding: Finding) -> str:
    years = "-".join(map(str, sorted({finding.first_year, finding.last_year})))
    return (
        f"On data from {years}, the chance of being below the limit is {percent(finding.p_below_limit)}, "
        f"and below the target {percent(finding.p_below_target)}."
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
        else:
            reasons.append(f"{item.method} was fitted but gives no status.")
        if item.stale:
            reasons.append(item.stale)
    return " ".join(reasons) or "No installed method gives a status."
