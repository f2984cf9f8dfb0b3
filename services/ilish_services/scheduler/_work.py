"""The scheduler's two jobs: an assessment, and a night. Neither raises: failures are logged and sent."""

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from ilish import IlishError, jsonable, shortlist
from ilish._contract.wording import SIMULATED
from ilish_services._workspace import Workspace
from ilish_services.assessing import AssessReport
from ilish_services.notifying import Notice, Post
from ilish_services.publishing._changes import in_words
from ilish_services.publishing._mending import mend_snapshot
from ilish_services.scheduler._backup import nightly_backup
from ilish_warehouse import add_night, last_change_id, last_night, now, read_changes
from ilish_warehouse._journal import last_nights

_log = logging.getLogger("ilish")


class Work:
    def __init__(self, workspace: Workspace, post: Post, stop: threading.Event) -> None:
        self._workspace, self._home, self._post, self._stop = workspace, workspace.home, post, stop
        self._told: list[str] = []

    def assess(self, cause: str) -> None:
        faults: list[str] = []
        self._assess(cause, faults)
        if faults != self._told:  # each night repeats what is still wrong
            self.tell_faults(faults)
        self._told = faults

    def night(self) -> list[str]:
        """Assess, report, back up and prune. A step that fails does not stop the next. Returns the faults."""
        started, faults, told, is_whole = now(), list[str](), None, False
        with _step("Reading the warehouse", faults):
            self._home.warehouse._verify()
            is_whole = True
        if not is_whole:  # every other step would write to it, or push a good backup out
            self.tell_faults(faults)
            return faults
        report = self._assess("nightly", faults)
        if self._stop.is_set():
            return faults  # it is not recorded, so the next start catches it up
        with _step("Checking the snapshot", faults if report else []):  # or the same fault is told twice
            mend_snapshot(self._home)
        with _step("Reporting what changed", faults):
            told = self._tell_changes()
        with _step("The backup", faults):
            for sentence in (damaged := nightly_backup(self._home)):
                _log.error("%s", sentence)
            self.tell_faults(damaged, "ilish: a backup was damaged")
        with _step("Pruning", faults):
            self._workspace.prune(self._days_to_keep())
        with _step("Recording the night", faults), self._home.warehouse.connect() as db:
            told = (last_night(db) or {}).get("last_change_id", 0) if told is None else told
            add_night(db, started, report.summary() if report else "It could not run.", faults, told)
        self.tell_faults(faults)
        return faults

    def tell_faults(self, faults: Sequence[str], subject: str = "ilish: something failed") -> None:
        if faults:
            text = "\n".join(
                [*faults, "", "Run `ilish doctor`, and see logs/ilish.log in the working folder."]
            )
            self._post.send(Notice("failure", subject, text))

    def _assess(self, cause: str, faults: list[str]) -> AssessReport | None:
        with _step(f"The {cause} assessment", faults):
            report = self._workspace.assess(stop=self._stop)
            for warning in report.warnings:
                _log.warning("%s", warning)
            for crash in report.crashes:
                _log.error("%s crashed on %s: %s", crash.method, crash.stock, crash.message)
            faults += self._home.registry.problems
            for method in sorted({crash.method for crash in report.crashes}):
                stocks = sorted({crash.stock for crash in report.crashes if crash.method == method})
                faults.append(f"{method} crashed on {shortlist(stocks, most=20)}.")
            _log.info("The %s assessment: %s", cause, report.summary())
            return report
        return None

    def _days_to_keep(self) -> float:
        """Days must also have passed as nights, so that a clock set forward prunes nothing early."""
        days = self._home.config().keep.draws_days
        with self._home.warehouse.connect() as db:
            nights = last_nights(db, int(days))
        return max(days, (now() - nights[-1]["started_at"]) / timedelta(days=1)) if nights else days

    def _tell_changes(self) -> int:
        with self._home.warehouse.connect() as db:
            changes = read_changes(db, after=(last_night(db) or {}).get("last_change_id", 0))
            last = last_change_id(db)
        if changes:
            simulated = (self._home.snapshot.index() or {}).get("simulated")
            count = len({change["stock"] for change in changes})
            subject = (
                f"ilish: {count} stock{'s' * (count != 1)} changed{' (simulated data)' * bool(simulated)}"
            )
            text = "\n".join([*[SIMULATED] * bool(simulated), *map(in_words, changes)])
            self._post.send(Notice("changes", subject, text, jsonable(changes)))
        return last


@contextmanager
def _step(name: str, faults: list[str]) -> Iterator[None]:
    try:
        yield
    except (IlishError, OSError) as error:
        faults.append(f"{name} failed: {error}")
        _log.error("%s", faults[-1])
    except Exception as error:  # its text may quote rows, so only the log gets it
        faults.append(f"{name} failed with an unexpected {type(error).__name__}.")
        _log.exception("%s", faults[-1])
