"""The inbox: files dropped there are loaded once they have stopped growing. None can block another."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from ilish import IlishError
from ilish_services._workspace import Workspace
from ilish_services.scheduler import _arrivals
from ilish_services.scheduler._arrivals import Mark, free_path, is_mid_line, mark_of, readable
from ilish_services.scheduler._filed import FOLDERS, Filed, Receipt
from ilish_services.scheduler._loader import Loader, withdraw
from ilish_warehouse import FileReport, naming_turn

_log = logging.getLogger("ilish")
_LONGEST_BURST = 6  # looks; after that, finished files stop waiting for those still arriving
_PATIENCE_LOOKS, _PATIENCE_SECONDS = 120, 600  # with a file that is empty, or open for writing
_WATCHED, _LOOKS_PER_ROUND = 100, 120  # the latest filed files are checked at each look, and all in a round


@dataclass
class _Arrival:
    mark: Mark
    first_look: int
    changed_look: int
    has_stalled: bool = False


class Inbox:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._folder = workspace.home.inbox
        self._filed, self._loader = Filed(self._folder), Loader(workspace)
        self._seen: dict[Path, _Arrival] = {}
        self._looks = self._waited = 0
        self._stuck_before: dict[Path, str] = {}
        self.stuck: dict[Path, str] = {}  # why a file that is not at fault could not be loaded
        self.notices: list[str] = []  # on copies that stalled, until the caller takes them

    @property
    def is_waiting(self) -> bool:
        return bool(self._seen)

    def collect(self, stop: threading.Event | None = None, *, is_last: bool = False) -> list[FileReport]:
        """Take one look. Load the files that are as they were at the last, unless more are arriving."""
        self._stuck_before, self.stuck = self.stuck, {}
        self._take_back_changed()
        self._looks += 1
        self._look()
        quiet = [path for path, item in self._seen.items() if item.changed_look < self._looks]
        settled = [path for path in quiet if not self._may_go_on(path)]
        self._waited = self._waited + 1 if settled else 0
        if len(quiet) < len(self._seen) and self._waited < _LONGEST_BURST and not is_last:
            self.stuck |= {path: why for path, why in self._stuck_before.items() if path in self._seen}
            return []
        # Names first. Then oldest first, so that a correction supersedes the file that it corrects.
        settled.sort(
            key=lambda path: (naming_turn(path), self._seen[path].first_look, self._seen[path].mark, path)
        )
        reports = []
        for path in settled:
            if not (stop and stop.is_set()):
                with self._contained(path):
                    reports += self._load(path)
        if not self.stuck:
            self._loader.rest()
        return reports

    def close(self) -> None:
        self._loader.rest()

    def _look(self) -> None:
        """The files in the inbox, and in its folder for each saved mapping."""
        mappings = self._workspace.home.mappings.names()
        before, self._seen = self._seen, {}
        for folder in (self._folder, *(self._folder / name for name in mappings)):
            with self._contained(folder):
                folder.mkdir(exist_ok=True)
                for path in list(folder.iterdir()):
                    with self._contained(path):
                        self._see(path, before, [*FOLDERS, *mappings])

    def _see(self, path: Path, before: dict[Path, _Arrival], folders: list[str]) -> None:
        if _arrivals.is_ignored(path) or (mark := mark_of(path)) is None:
            return
        if readable(path.name) != path.name or path.name in folders:  # nothing could record it, or file it
            _log.warning("%s is renamed, since its name cannot be kept.", readable(path.name))
            path = path.rename(free_path(path.parent, path.name, folders))
        item = before.get(path) or _Arrival(mark, self._looks, self._looks)
        self._seen[path] = item if item.mark == mark else replace(item, mark=mark, changed_look=self._looks)

    def _may_go_on(self, path: Path) -> bool:
        """A copy may begin as an empty file, or stall with the file open. Either is given time."""
        item = self._seen[path]
        age = abs(time.time() - item.mark.changed_ns / 1e9)
        if self._looks - item.changed_look > _PATIENCE_LOOKS or age > _PATIENCE_SECONDS:
            return False
        if not item.mark.size:
            return True
        is_open = _arrivals.is_being_written(path)
        item.has_stalled |= is_open
        return is_open

    def _load(self, path: Path) -> list[FileReport]:
        item, mapping = self._seen[path], None if path.parent == self._folder else path.parent.name
        if mark_of(path) != item.mark:  # while those before it were loaded
            return []
        earlier = self._cut_short(path.name)
        if earlier and earlier.begins(path) and is_mid_line(path, earlier.size):
            self._withdraw(earlier)
        digest = _arrivals.start_digest(path, item.mark.size)
        report, load_id = self._loader.load(path, item.mark, mapping)
        if mark_of(path) not in (item.mark, None):
            # A stalled copy went on. Its last row may have been cut short, so it must not stay loaded.
            item.has_stalled = True
            withdraw(self._workspace, load_id, path.name)
            return []
        is_open = _arrivals.is_being_written(path)
        self._filed.put(path, report, Receipt(path.name, mapping, load_id, item.mark.size, digest, item.mark))
        self._loader.done_with(path)
        _log.log(logging.WARNING if report.outcome == "rejected" else logging.INFO, "%s", report.summary())
        if report.outcome == "rejected":
            if earlier:
                self._tell(
                    f"{path.name} may be the rest of load {earlier.load_id}, whose last line had no end. "
                    "If so, undo that load, and copy the whole file again."
                )
        elif is_open:
            self._tell(f"{path.name} was loaded while still open. If its copy goes on, it is loaded again.")
        elif item.has_stalled:
            self._tell(f"The copy of {path.name} stalled for a while. It has finished, and is loaded whole.")
        return [report]

    def _cut_short(self, name: str) -> Receipt | None:
        """The last file of this name, if it was loaded and its last line has no end."""
        for path, receipt in reversed(self._filed.receipts.items()):
            if receipt.name == name:
                is_text = path.suffix.lower() in (".csv", ".tsv", ".txt")
                is_cut = is_text and receipt.load_id and mark_of(path) and is_mid_line(path, receipt.size)
                return receipt if is_cut else None
        return None

    def _take_back_changed(self) -> None:
        is_round = self._looks % _LOOKS_PER_ROUND == 0 or bool(self._stuck_before)
        for path, receipt, change in self._filed.changes(None if is_round else _WATCHED):
            with self._contained(path):
                if change == "went_on":
                    self._withdraw(receipt)
                    folder = self._folder / (receipt.mapping or "")
                    folder.mkdir(exist_ok=True)
                    path.rename(free_path(folder, receipt.name))
                    self._filed.forget(path)
                    continue
                if change == "edited":
                    self._tell(
                        f"inbox/loaded/{path.name} has been changed since it was loaded, and the warehouse "
                        "has not. To load the change, copy the file into the inbox."
                    )
                self._filed.note(path, receipt)

    def _withdraw(self, receipt: Receipt) -> None:
        is_undone = withdraw(self._workspace, receipt.load_id, receipt.name)
        undone = f"Load {receipt.load_id} held only its start, and is undone. " * is_undone
        self._tell(
            f"{receipt.name} went on changing after it was read. {undone}The whole file is read again."
        )

    def _tell(self, notice: str) -> None:
        _log.warning("%s", notice)
        self.notices.append(notice)

    @contextmanager
    def _contained(self, path: Path) -> Iterator[None]:
        """The file is not at fault, so it stays for the next look."""
        try:
            yield
        except Exception as error:
            is_plain = isinstance(error, IlishError | OSError)  # any other's text may quote rows
            cause = str(error) if is_plain else f"an unexpected {type(error).__name__}."
            self.stuck[path] = why = readable(f"{path.name} stays in the inbox: {cause}")
            if why != self._stuck_before.get(path):
                _log.error("%s", why, exc_info=not is_plain)
