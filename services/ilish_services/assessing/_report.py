"""What an assessment did."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from ilish import Absent, Task
from ilish_services.publishing._state import State
from ilish_warehouse import Run


@dataclass(frozen=True)
class Crash:
    stock: str
    method: str
    scenario: str
    message: str
    is_new: bool = True


@dataclass
class AssessReport:
    """Counts are in runs. `failed` counts crashes, not failed checks. `left` were cut off by a stop.

    A fit and its review count as one. `reviewed` counts the reviews that were made as runs of their own, and
    `unreviewed` the fits that stand without theirs.
    """

    ran: int = 0
    fresh: int = 0
    not_ready: int = 0
    failed: int = 0
    left: int = 0
    seconds: float = 0.0
    crashes: list[Crash] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    reviewed: int = 0
    unreviewed: int = 0

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def summary(self) -> str:
        left = f", {self.left} left for next time" if self.left else ""
        bare = f" Fits without their review: {self.unreviewed}." if self.unreviewed else ""
        return (
            f"{self.ran} ran, {self.fresh} fresh, {self.not_ready} not ready, {self.failed} failed{left}, "
            f"in {self.seconds:.1f} s.{bare}"
        )

    def count(self, task: Task, outcome: str, message: str, is_new: bool) -> None:
        if outcome == "crashed":
            self.failed += 1
            self.crashes.append(
                Crash(task.stock, task.method.name, task.scenario, message.split("\n")[0], is_new)
            )
        elif outcome == "not_ready":
            self.not_ready += 1
        elif is_new:
            self.ran += 1
        else:
            self.fresh += 1


def tally(
    state: State,
    tasks: Iterable[Task],
    made: Mapping[str, Run],
    blocked: Collection[str],
    left: Collection[str],
) -> AssessReport:
    """`made` holds this assessment's runs, and the others hold keys."""
    report = AssessReport(warnings=state.warnings)
    for task in tasks:
        keys = [one.key for one in (task, task._bare) if one]
        new = [made[key] for key in keys if key in made]
        runs = [run for key in keys if (run := made.get(key) or state.runs.get(key))]
        crash = next((run for run in runs if run.outcome == "crashed"), None)
        if isinstance(task.method, Absent):
            shown = state.shown(task)
            report.count(task, "crashed" if shown and shown.packed else "not_ready", task.method.why, False)
        elif any(key in left for key in keys):
            report.left += 1
        elif crash and crash.key in made:
            report.count(task, "crashed", crash.message, is_new=True)
        elif not runs or any(key in blocked for key in keys):
            report.not_ready += 1
        elif crash and not state.is_whole(task):
            given_up = (
                f"It crashed {crash.attempts} times, and waits for a change or --force. {crash.message}"
            )
            report.count(task, "crashed", given_up, is_new=False)
        else:
            report.count(task, runs[0].outcome, "", is_new=bool(new))
            report.reviewed += bool(task._bare and task.key in made and runs[0].outcome == "fitted")
            report.unreviewed += state.lacks_review(task)
    return report
