"""The inbox: files dropped there are loaded once they have stopped growing."""

import itertools
import logging
import threading
import time
from pathlib import Path

from ilish import IlishError
from ilish_services._workspace import Workspace
from ilish_warehouse import FileReport, naming_turn, now

_log = logging.getLogger("ilish")
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".filepart")
_EMPTY_SECONDS = 600
_LONGEST_BURST = 6  # looks; after that, finished files stop waiting for those still arriving


class Inbox:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._folder = workspace.home.inbox
        self._seen: dict[Path, tuple[int, int]] = {}
        self._waited = 0
        self.stuck: dict[Path, str] = {}  # why a file that is not at fault could not be loaded

    @property
    def is_waiting(self) -> bool:
        return bool(self._seen)

    def collect(self, stop: threading.Event | None = None) -> list[FileReport]:
        """Take one look. Load the files that are as they were at the last, unless more are arriving."""
        before, self._seen = self._seen, self._look()
        self.stuck = {path: why for path, why in self.stuck.items() if path in self._seen}
        # A copy may begin as an empty file, so one of those is given time.
        settled = [
            path
            for path, (changed_ns, size) in self._seen.items()
            if before.get(path) == (changed_ns, size)
            and (size or time.time() - changed_ns / 1e9 > _EMPTY_SECONDS)
        ]
        arriving = any(before.get(path) != mark for path, mark in self._seen.items())
        self._waited = self._waited + 1 if settled else 0
        if arriving and self._waited < _LONGEST_BURST:
            return []
        # Names first. Then oldest first, so that a correction supersedes the file that it corrects.
        settled.sort(key=lambda path: (naming_turn(path), self._seen[path], path))
        return [report for path in settled if not (stop and stop.is_set()) and (report := self._load(path))]

    def _look(self) -> dict[Path, tuple[int, int]]:
        """The files in the inbox, and in its folder for each saved mapping."""
        folders = [self._folder, *(self._folder / name for name in self._workspace.home.mappings.names())]
        marks = {}
        for folder in folders:
            folder.mkdir(exist_ok=True)
        for path in (path for folder in folders for path in folder.iterdir()):
            ignored = path.name.startswith(("~$", ".")) or path.name.lower().endswith(
                (*_UNFINISHED, "thumbs.db", "desktop.ini")
            )
            try:
                if path.is_file() and not ignored:
                    marks[path] = (path.stat().st_mtime_ns, path.stat().st_size)
            except FileNotFoundError:
                continue
        return marks

    def _load(self, path: Path) -> FileReport | None:
        try:
            mapping = None if path.parent == self._folder else path.parent.name
            (report,) = self._workspace.load(path, mapping=mapping).files
            if self._look().get(path) != self._seen[path]:
                # A stalled copy went on. Its last row may have been cut short, so it must not stay loaded.
                if report.outcome == "loaded":
                    self._workspace.undo(report.load_id)
                return None
            self._file_away(path, report)
        except (IlishError, OSError) as error:  # the file is not at fault, so it stays for the next look
            if (why := f"{path.name} stays in the inbox: {error}") != self.stuck.get(path):
                _log.error("%s", why)
            self.stuck[path] = why
            return None
        _log.log(logging.WARNING if report.outcome == "rejected" else logging.INFO, "%s", report.summary())
        return report

    def _file_away(self, path: Path, report: FileReport) -> None:
        folder = self._folder / ("rejected" if report.outcome == "rejected" else "loaded")
        folder.mkdir(exist_ok=True)
        names = itertools.chain(
            [path.name], (f"{path.stem} ({copy}){path.suffix}" for copy in itertools.count(2))
        )
        target = next(folder / name for name in names if not (folder / name).exists())
        lines = [
            f"{now():%Y-%m-%d %H:%M} UTC",
            report.summary(),
            *(f"{item.severity}: {item}" for item in report.problems),
        ]
        target.with_name(f"{target.name}.report.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
        path.rename(target)
