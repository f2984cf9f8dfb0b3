"""The files in loaded/ and rejected/. A copy that had stalled goes on writing there, so they are watched."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Literal

from ilish_services.scheduler._arrivals import REPORT, Mark, free_path, mark_of, readable, start_digest
from ilish_warehouse import FileReport, now, write_whole

FOLDERS = ("loaded", "rejected")
_RECEIPT = "For ilish, to notice if the file changes: "

Change = Literal["went_on", "edited"]


@dataclass(frozen=True)
class Receipt:
    """The last line of a file's report. `size` and `digest` are of what was read."""

    name: str
    mapping: str | None
    load_id: int | None  # None unless this file made the load
    size: int
    digest: str
    seen: Mark

    def begins(self, path: Path) -> bool:
        """Whether that file holds all that was read, and more."""
        return path.stat().st_size > self.size and start_digest(path, self.size) == self.digest


class Filed:
    def __init__(self, inbox: Path) -> None:
        self._inbox = inbox
        reports = [path for name in FOLDERS for path in (inbox / name).glob(f"*{REPORT}")]
        reports.sort(key=lambda path: mark_of(path) or Mark(0, 0))
        found = ((Path(str(path).removesuffix(REPORT)), _read_receipt(path)) for path in reports)
        self.receipts: dict[Path, Receipt] = {}  # the latest last
        self.unreceipted: list[Path] = []  # as format 1 filed them
        for path, receipt in found:
            if receipt:
                self.receipts[path] = receipt
            else:
                self.unreceipted.append(path)

    def put(self, path: Path, report: FileReport, receipt: Receipt) -> None:
        folder = self._inbox / ("rejected" if report.outcome == "rejected" else "loaded")
        folder.mkdir(exist_ok=True)
        target = free_path(folder, path.name)
        report._offer(target)  # the command that answers its questions must name the file where it now is
        lines = [
            f"{now():%Y-%m-%d %H:%M} UTC",
            report.summary(),
            *(f"{item.severity}: {item}" for item in report.problems),
            *report.receipt.text(),
        ]
        self._write(target, lines, receipt)
        try:
            path.rename(target)
        except OSError:
            self.forget(target)
            raise

    def changes(self, latest: int | None = None) -> Iterator[tuple[Path, Receipt, Change | None]]:
        """Of all files, or of so many of the latest. None is for one whose time alone has changed."""
        for path, receipt in list(self.receipts.items())[-(latest or 0) :]:
            if (mark := mark_of(path)) is None or mark == receipt.seen:
                continue
            change: Change | None = "edited"
            try:
                if mark.size == receipt.size and start_digest(path, receipt.size) == receipt.digest:
                    change = None
                elif path.parent.name == "rejected" or receipt.begins(path):
                    change = "went_on"
            except OSError:  # Windows may not let it be read until its writer has done
                continue
            yield path, replace(receipt, seen=mark), change

    def note(self, path: Path, receipt: Receipt) -> None:
        """Rewrite its receipt."""
        lines = _report_of(path).read_text(encoding="utf-8", errors="replace").splitlines()
        self._write(path, lines[:-1], receipt)

    def forget(self, path: Path) -> None:
        self.receipts.pop(path, None)
        _report_of(path).unlink(missing_ok=True)

    def _write(self, path: Path, lines: list[str], receipt: Receipt) -> None:
        text = "\n".join([*lines, _RECEIPT + json.dumps(asdict(receipt))]) + "\n"
        write_whole(_report_of(path), readable(text).encode())
        self.receipts[path] = receipt


def _report_of(path: Path) -> Path:
    return path.with_name(path.name + REPORT)


def _read_receipt(report: Path) -> Receipt | None:
    with suppress(OSError, ValueError, TypeError, KeyError):
        fields = json.loads(report.read_bytes().rpartition(f"\n{_RECEIPT}".encode())[2])
        return Receipt(**{**fields, "seen": Mark(*fields["seen"])})
    return None
