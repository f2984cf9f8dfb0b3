"""What a load did, file by file."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from ilish import Row
from ilish_warehouse._problems import Problem

FileOutcome = Literal["loaded", "already_loaded", "rejected", "passed_over"]


@dataclass
class FileReport:
    """Counts are in rows. A rejected file loads nothing, so all its rows are `rejected`.

    `superseded` counts the earlier rows whose values this file changes.
    """

    file: str
    outcome: FileOutcome = "loaded"
    load_id: int | None = None
    tables: list[str] = field(default_factory=list)
    added: int = 0
    unchanged: int = 0
    rejected: int = 0
    superseded: int = 0
    new_stocks: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    rest_files: list[str] = field(default_factory=list)  # where a partial load put the rejected rows
    preview: dict[str, list[Row]] = field(default_factory=dict)  # a dry run's first rows, by table

    def summary(self, dry_run: bool = False) -> str:
        if self.outcome == "passed_over":
            return f"{self.file}: passed over."
        if self.outcome == "rejected":
            return f"{self.file}: nothing was loaded. Correct the errors and load it again."
        counts = f"{self.added:,} rows added, {self.unchanged:,} unchanged"
        if self.superseded:
            counts += f", {self.superseded:,} superseded"
        if self.rejected:
            counts += f", {self.rejected:,} set aside"
        if self.rest_files:
            counts += f". Correct and load {' and '.join(self.rest_files)}"
        load = "dry run" if dry_run else f"load {self.load_id}"
        return f"{self.file} ({', '.join(self.tables)}; {load}): {counts}."


@dataclass
class LoadReport:
    files: list[FileReport]
    dry_run: bool = False

    @property
    def ok(self) -> bool:
        """False if a file was rejected, or if there was no table at all."""
        outcomes = {file.outcome for file in self.files}
        return "rejected" not in outcomes and bool(outcomes - {"passed_over"})

    def to_json(self) -> dict[str, Any]:
        counts = ("added", "unchanged", "rejected", "superseded")
        totals = {name: sum(getattr(file, name) for file in self.files) for name in counts}
        return {**totals, "dry_run": self.dry_run, "files": [asdict(file) for file in self.files]}
