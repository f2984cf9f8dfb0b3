"""The scheduler: one thread watches the inbox, one assesses, and one sends notices again."""

import logging
import threading
import time
from contextlib import ExitStack
from logging.handlers import RotatingFileHandler
from typing import Self

from apscheduler.executors.pool import ThreadPoolExecutor
from filelock import FileLock, Timeout

from ilish import IlishError, Schedule
from ilish_services._home import Home, read_note
from ilish_services._workspace import Workspace
from ilish_services.notifying import Post
from ilish_services.scheduler._clock import (
    AtOnce,
    Every,
    SteadyScheduler,
    is_in_future,
    night_after,
    nightly_trigger,
)
from ilish_services.scheduler._inbox import Inbox
from ilish_services.scheduler._work import Work
from ilish_warehouse import last_night, now
from ilish_warehouse._integrity import DamageError

_log = logging.getLogger("ilish")
_RETRY_MINUTES = 30


def scheduler_lock(home: Home, seconds: float = 0) -> FileLock:
    """The system frees it when its process dies, so a power cut leaves nothing to clear."""
    return FileLock(home.path / "scheduler.lock", timeout=seconds)


class Scheduler:
    """Holds the folder from entry to exit. Setting `stop` cuts a running assessment short."""

    def __init__(self, workspace: Workspace, stop: threading.Event) -> None:
        self._home, self._stop = workspace.home, stop
        self._post = Post(self._home)
        self._inbox, self._work = Inbox(workspace), Work(workspace, self._post, stop)
        self._arrival = read_note(self._home.arrival_mark)
        self._stuck: list[str] = []
        self._exit = ExitStack()
        self._jobs = SteadyScheduler(
            executors={
                "default": ThreadPoolExecutor(1),
                "inbox": ThreadPoolExecutor(1),
                "post": ThreadPoolExecutor(1),
            },
            job_defaults={"misfire_grace_time": None, "coalesce": True},
            timezone="UTC",
        )

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            try:
                stack.enter_context(scheduler_lock(self._home, 1))  # `ilish doctor` holds it for a moment
            except Timeout:
                raise IlishError(
                    f"A scheduler is already running on {self._home.path}. Stop it first, or leave it to "
                    "work."
                ) from None
            self._start_logging(stack)
            self._exit = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        if self._jobs.running:
            self._jobs.shutdown()
        self._inbox.close()
        _log.info("Stopped.")
        self._exit.close()

    def start(self) -> None:
        """Work in the background until exit. Nights missed while it was off are caught up, once."""
        schedule, jobs = self._home.config().schedule, self._jobs
        if self._has_missed_a_night(schedule):
            _log.info("The last night was missed, and is caught up now.")
            jobs.add_job(self._work.night, AtOnce())
        else:
            jobs.add_job(self._work.assess, AtOnce(), args=["start"])
        nightly = jobs.add_job(self._work.night, nightly_trigger(schedule))
        jobs.add_job(self._watch, Every(schedule.inbox_seconds), executor="inbox")
        jobs.add_job(self._post.retry, AtOnce(), executor="post")
        jobs.add_job(self._post.retry, Every(60 * _RETRY_MINUTES), executor="post")
        jobs.start()
        _log.info("Watching %s. The next nightly run is at %s.", self._home.inbox, nightly.next_run_time)

    def run_once(self) -> list[str]:
        """Load the inbox and do one night's work. Returns what failed."""
        self._post.retry()
        self._collect()
        if self._inbox.is_waiting:
            time.sleep(self._home.config().schedule.inbox_seconds)
            self._collect(is_last=True)
        return self._work.night()

    def _has_missed_a_night(self, schedule: Schedule) -> bool:
        try:
            with self._home.warehouse.connect() as db:
                last = last_night(db)
        except DamageError:  # the night tells people so, and the dashboard goes on
            return True
        return last is None or is_in_future(last, now()) or night_after(schedule, last["started_at"]) <= now()

    def _start_logging(self, stack: ExitStack) -> None:
        folder = self._home.path / "logs"
        folder.mkdir(exist_ok=True)
        file = RotatingFileHandler(
            folder / "ilish.log",
            maxBytes=2_000_000,
            backupCount=5,
            encoding="utf-8",
            errors="backslashreplace",
        )
        stack.callback(file.close)
        _log.setLevel(logging.DEBUG)
        jobs_log = logging.getLogger("apscheduler")  # whatever a job raises is logged there
        jobs_log.setLevel(logging.ERROR)  # a long load makes it skip looks, rightly
        for handler, level in ((file, logging.DEBUG), (logging.StreamHandler(), logging.INFO)):
            handler.setLevel(level)
            handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
            for log in (_log, jobs_log):
                log.addHandler(handler)
                stack.callback(log.removeHandler, handler)

    def _watch(self) -> None:
        """Data also arrive by command and through the data page."""
        self._collect()
        seen, self._arrival = self._arrival, read_note(self._home.arrival_mark)
        if seen != self._arrival and not self._stop.is_set():
            self._jobs.add_job(self._work.assess, AtOnce(), args=["new data's"])

    def _collect(self, is_last: bool = False) -> None:
        reports = self._inbox.collect(self._stop, is_last=is_last)
        notices, self._inbox.notices = self._inbox.notices, []
        self._work.tell_faults(notices, "ilish: a file changed in the inbox")
        faults = [
            f"{report.file} was rejected. The report beside it, in inbox/rejected, says why."
            for report in reports
            if report.outcome == "rejected"
        ]
        stuck = sorted(self._inbox.stuck.values())
        self._work.tell_faults([*faults, *(fault for fault in stuck if fault not in self._stuck)])
        self._stuck = stuck
