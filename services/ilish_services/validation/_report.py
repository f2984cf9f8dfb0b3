"""Judges stored trials by each method's own posterior and by the answers, and tabulates the scores."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import get_args

from ilish import BASE, Grade, Registry, Row, judge
from ilish_services.validation._scores import Mark, Score, final_mark, own_mark
from ilish_services.validation._study import Trial

ALL_CASES = "all"


@dataclass(frozen=True)
class Report:
    """`by` names a method or a final status. Rows hold the fields of `Score`."""

    by_case: list[Row]
    by_grade: list[Row]  # over all cases
    crashes: list[Row]


@dataclass(frozen=True)
class _Judged:
    case: str
    has_status: bool
    mark: Mark | None


def summarise(trials: Sequence[Trial], registry: Registry) -> Report:
    """Nothing is fitted, so a change to the status rules can be tried on the same trials."""
    names = list(dict.fromkeys(item.method for trial in trials for item in trial.assessments))
    judged = {name: [_alone(trial, name) for trial in trials] for name in names}
    for by, methods in _finals(names, registry).items():
        if methods:
            judged[by] = [_final(trial, methods) for trial in trials]
    return Report(
        by_case=[{"by": by, **row} for by, own in judged.items() for row in _case_rows(own)],
        by_grade=[{"by": by, **row} for by, own in judged.items() for row in _grade_rows(own)],
        crashes=[
            {"case": trial.case, "stock": trial.stock, "method": item.method}
            for trial in trials
            for item in trial.assessments
            if item.outcome in ("crashed", "pending")  # a pending fit waits for one that crashed
        ],
    )


def _finals(names: Sequence[str], registry: Registry) -> dict[str, list[str]]:
    """The methods that would have a say, were these the only data."""
    methods = [registry[name] for name in names]
    return {
        "final, all data": list(names),
        "final, lengths alone": [one.name for one in methods if one.evidence == "length"],
        "final, catch alone": [
            one.name for one in methods if one.evidence == "catch_only" and "index" not in one.tables
        ],
    }


def _alone(trial: Trial, method: str) -> _Judged:
    """Its grade is that of the answer which it would give alone, so a fit that restates a prior has none."""
    own = [item for item in trial.assessments if item.method == method]
    item = next((item for item in own if item.scenario == BASE and item.finding), None)
    mark = own_mark(item, judge(trial.stock, own).grade, trial.truth) if item else None
    return _Judged(trial.case, item is not None, mark)


def _final(trial: Trial, methods: Collection[str]) -> _Judged:
    found = judge(trial.stock, [item for item in trial.assessments if item.method in methods])
    return _Judged(trial.case, found.status != "unknown", final_mark(found, trial.truth))


def _case_rows(judged: Sequence[_Judged]) -> Iterator[Row]:
    cases = list(dict.fromkeys(one.case for one in judged))
    for case in [*cases, ALL_CASES] if len(cases) > 1 else cases:
        own = [one for one in judged if case in (one.case, ALL_CASES)]
        score = Score.of([one.mark for one in own if one.mark])
        with_status = sum(one.has_status for one in own)
        yield {"case": case, "stocks": len(own), "with_status": with_status, **asdict(score)}


def _grade_rows(judged: Sequence[_Judged]) -> Iterator[Row]:
    for grade in get_args(Grade):
        if marks := [one.mark for one in judged if one.mark and one.mark.grade == grade]:
            yield {"grade": grade, **asdict(Score.of(marks))}
