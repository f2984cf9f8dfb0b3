"""What a load has to say about a file, row by row."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

import polars as pl

from ilish_warehouse._questions import Question

Severity = Literal["error", "warning", "note"]

_MOST_ERRORS = 10_000
_MOST_OF_A_WARNING = 20
_LONGEST_VALUE = 200


@dataclass(frozen=True)
class Problem:
    """An error stops its file from loading. `row` counts from 1, as a spreadsheet shows it."""

    severity: Severity
    file: str
    message: str
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [
            self.file,
            self.sheet and f"sheet '{self.sheet}'",
            self.row and f"row {self.row}",
            self.column and f"column '{self.column}'",
            self.value is not None and f"value '{self.value}'",
        ]
        return f"{', '.join(part for part in place if isinstance(part, str) and part)}: {self.message}"


@dataclass
class Problems:
    """Collects one file's problems. Past a limit it counts them instead of listing them."""

    file: str
    listed: list[Problem] = field(default_factory=list)
    errors: int = 0
    fatal: int = 0  # the errors that setting rows aside cannot cure
    questions: list[Question] = field(default_factory=list)
    _unlisted: Counter[tuple[Severity, str]] = field(default_factory=Counter)
    _said: set[Problem] = field(default_factory=set)
    _seen: Counter[str] = field(default_factory=Counter)

    def add(self, severity: Severity, message: str, sheet: str | None = None, row: int | None = None) -> None:
        """Record something about the whole file, a sheet or a row."""
        if (problem := Problem(severity, self.file, message, sheet, row)) not in self._said:
            self._said.add(problem)
            self.errors += severity == "error"
            self.fatal += severity == "error"
            self.listed.append(problem)

    def ask(self, questions: Iterable[Question], sheet: str | None = None) -> None:
        """Each question is an error too. One that another sheet has raised is not asked again."""
        for question in questions:
            if not any(str(question) == str(asked) for asked in self.questions):
                self.questions.append(replace(question, sheet=question.sheet or sheet))
                self.add("error", str(question), question.sheet or sheet)

    def flag(self, severity: Severity, rows: pl.DataFrame, kind: str) -> None:
        """Record a problem for each of `rows`, which hold sheet, row, column, value and message.

        `kind` names the fault, for the count of those past the limit.
        """
        if severity == "error":
            room = _MOST_ERRORS - self.errors
            self.errors += rows.height
        else:
            room = _MOST_OF_A_WARNING - self._seen[kind]
            self._seen[kind] += rows.height
        value = pl.col("value").str.slice(0, _LONGEST_VALUE)
        shown = rows.head(max(room, 0)).select("message", "sheet", "row", "column", value)
        self.listed += [Problem(severity, self.file, *cells) for cells in shown.iter_rows()]
        if rows.height > shown.height:
            self._unlisted[severity, kind] += rows.height - shown.height

    def all(self) -> list[Problem]:
        """Errors first, each kind in the order of the file."""
        order = ("error", "warning", "note")
        counted = [
            Problem(severity, self.file, f"{count:,} more rows have this fault: {kind}.")
            for (severity, kind), count in self._unlisted.items()
        ]
        listed = sorted(self.listed, key=lambda item: (item.sheet or "", item.row or 0))
        return sorted([*listed, *counted], key=lambda item: order.index(item.severity))
