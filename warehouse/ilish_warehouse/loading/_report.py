"""What a load did, file by file."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from ilish import Row
from ilish_warehouse._problems import Problem
from ilish_warehouse._questions import Question, command, flags
from ilish_warehouse.loading._receipt import Receipt
from ilish_warehouse.reading._plan import Plan

FileOutcome = Literal["loaded", "already_loaded", "rejected", "passed_over"]
_OFFER = "If the likely answers are right, this loads it:"


def readable(name: str) -> str:
    """A file's name that is not UTF-8 can be neither stored nor printed as it is."""
    return name.encode("utf-8", "replace").decode()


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
    path: str = ""
    plans: list[Plan] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # each is among the errors too
    arguments: list[str] = field(default_factory=list)  # of `ilish load`, with the likely answers
    receipt: Receipt = field(default_factory=Receipt)

    @property
    def command(self) -> str | None:
        """Ready to paste. None if there are no questions, or if one has no likely answer."""
        return command(["ilish", "load", self.path, *self.arguments]) if self.arguments else None

    def _offer(self, path: Path, arguments: list[str] | None = None) -> None:
        """Put the command last among the problems. Whoever moves the file calls this with its new path."""
        self.path, self.arguments = readable(str(path)), arguments or self.arguments
        if self.command:
            self.problems = [item for item in self.problems if not item.message.startswith(_OFFER)]
            self.problems.append(Problem("note", self.file, f"{_OFFER} {self.command}"))

    def summary(self, dry_run: bool = False) -> str:
        if self.outcome == "passed_over":
            return f"{self.file}: passed over."
        if self.outcome == "rejected" and self.questions:
            count = "a question" if len(self.questions) == 1 else f"{len(self.questions)} questions"
            return f"{self.file}: nothing was loaded. Answer {count}, and load it again."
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
        return {**totals, "dry_run": self.dry_run, "files": list(map(_document, self.files))}


def _document(file: FileReport) -> dict[str, Any]:
    document = asdict(file) | {"command": file.command}
    for question in document["questions"]:
        for choice in question["choices"]:
            choice["flags"] = flags(choice["answer"])
    return document
