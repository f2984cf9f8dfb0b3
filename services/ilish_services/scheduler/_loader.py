"""Loads the inbox's files in a process of its own, so that no file can crash or hang the scheduler."""

import logging
from contextlib import suppress
from functools import cache
from pathlib import Path

from ilish import IlishError
from ilish_services._home import read_note, write_note
from ilish_services._workspace import Workspace
from ilish_services.scheduler._arrivals import Mark
from ilish_services.workers import WorkerProcess
from ilish_services.workers._process import CrashError, DeathError, LateError
from ilish_warehouse import FileReport, Problem
from ilish_warehouse._database import last_load

_log = logging.getLogger("ilish")
_TURN_SECONDS = 3600  # for another process to have done with the warehouse
_SECONDS, _SECONDS_PER_MB = 300.0, 5.0
_LIVES = 2  # the first death may have come from outside


class Loader:
    """A note of each load is kept until its file is filed, in case the power fails between the two."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._process = workspace, WorkerProcess()

    def load(self, path: Path, mark: Mark, mapping: str | None) -> tuple[FileReport, int | None]:
        """The report, and the load that the file made. Raises IlishError if the file is not at fault."""
        begun = _begun(self._workspace).get(str(path))
        if begun and Mark(*begun[1:]) != mark:
            withdraw(self._workspace, begun[0], path.name)
        report = self._attempt(path, mark, mapping)
        is_own = report.outcome == "loaded" or (begun and report.load_id == begun[0])
        return report, report.load_id if is_own else None

    def done_with(self, path: Path) -> None:
        _note(self._workspace, path, None)

    def rest(self) -> None:
        """Give its memory back."""
        self._process.retire()
        self._process = WorkerProcess()

    def _attempt(self, path: Path, mark: Mark, mapping: str | None) -> FileReport:
        home, seconds = self._workspace.home.path, _SECONDS + _SECONDS_PER_MB * mark.size / 1e6
        for _ in range(_LIVES):
            try:
                self._process.call(_TURN_SECONDS, _take_turn, home)
            except CrashError as error:
                raise IlishError(f"No process could be started to load it: {error}") from None
            try:
                answer = self._process.call(seconds, _load, home, path, mark, mapping)
            except DeathError as error:
                why = f"Reading it ended the process, {_LIVES} times. {error}"
                continue
            except LateError:
                why = f"Reading it was stopped after {seconds:.0f} seconds."
            except CrashError as error:
                _log.debug("%s: %s", path.name, error)
                why = f"Reading it failed with an unexpected {str(error).partition(':')[0]}."
            else:
                if isinstance(answer, FileReport):
                    return answer
                raise IlishError(answer)
            break
        _log.error("%s: %s", path.name, why)
        remedy = "It may be damaged. Save it again, or as CSV."
        return FileReport(path.name, "rejected", problems=[Problem("error", path.name, f"{why} {remedy}")])


def withdraw(workspace: Workspace, load_id: int | None, name: str) -> bool:
    """Undo the load of a file that was cut short. After a restore its number may be another file's."""
    if load_id is None or workspace.loads().filter("stands", load_id=load_id, file=name).is_empty():
        return False
    workspace.undo(load_id)
    return True


def _begun(workspace: Workspace) -> dict[str, list[int]]:
    """By path: the number that its load has if it was committed, and the file's mark."""
    note = read_note(workspace.home.inbox / ".loading.json")
    entries = note.items() if isinstance(note, dict) else ()
    return {path: entry for path, entry in entries if isinstance(entry, list) and len(entry) == 3}


def _note(workspace: Workspace, path: Path, entry: list[int] | None) -> None:
    entries = {name: old for name, old in _begun(workspace).items() if name != str(path)}
    note_path = workspace.home.inbox / ".loading.json"
    if entries := entries | ({str(path): entry} if entry else {}):
        write_note(note_path, entries)
    else:
        with suppress(OSError):
            note_path.unlink()


# The rest runs in the other process.


@cache
def _opened(home: Path) -> Workspace:
    return Workspace(home)


def _take_turn(home: Path) -> None:
    """Apart from the load, so that waiting for the warehouse is not counted against the file."""
    _opened(home).home.warehouse.lock.acquire()


def _load(home: Path, path: Path, mark: Mark, mapping: str | None) -> FileReport | str:
    workspace = _opened(home)
    try:
        if _begun(workspace).get(str(path), [0])[1:] != list(mark):
            with workspace.home.warehouse.connect() as db:
                _note(workspace, path, [last_load(db) + 1, *mark])
        (report,) = workspace.load(path, mapping=mapping).files
        return report
    except (IlishError, OSError) as error:
        return str(error)
    finally:
        workspace.home.warehouse.lock.release()
