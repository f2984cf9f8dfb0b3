"""What an assessment did."""

from dataclasses import asdict, dataclass, field
from typing import Any

from ilish import Task


@dataclass(frozen=True)
class Crash:
    stock: str
    method: str
    scenario: str
    message: str
    is_new: bool = True


@dataclass
class AssessReport:
    """Counts are in runs. `failed` counts crashes, not failed checks. `left` were cut off by a stop."""

    ran: int = 0
    fresh: int = 0
    not_ready: int = 0
    failed: int = 0
    left: int = 0
    seconds: float = 0.0
    crashes: list[Crash] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def summary(self) -> str:
        left = f", {self.left} left for next time" if self.left else ""
        return (
            f"{self.ran} ran, {self.fresh} fresh, {self.not_ready} not ready, {self.failed} failed{left}, "
            f"in {self.seconds:.1f} s."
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
