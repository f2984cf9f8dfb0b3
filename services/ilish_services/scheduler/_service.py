"""The scheduler: one thread watches the inbox, and one assesses."""

import logging
import threading
from contextlib import ExitStack
from logging.handlers import RotatingFileHandler
from typing import Self

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.cron import CronTrigger
from filelock import FileLock, Timeout

from ilish import IlishError, Schedule
from ilish_services._workspace import Workspace
from ilish_services.scheduler._inbox import Inbox

_log = logging.getLogger("ilish")


def nightly_trigger(schedule: Schedule) -> CronTrigger:
    clock = dict(zip(("hour", "minute", "second"), map(int, schedule.nightly.split(":")), strict=False))
    return CronTrigger(**clock, timezone=schedule.timezone)


class Scheduler:
    """Works from entry to exit. Setting `stop` cuts a running assessment short."""

    def __init__(self, workspace: Workspace, stop: threading.Event) -> None:
        self._workspace, self._stop = workspace, stop
        self._inbox = Inbox(workspace)
        self._exit = ExitStack()
        self._jobs = BackgroundScheduler(
            executors={"default": ThreadPoolExecutor(1), "inbox": ThreadPoolExecutor(1)},
            job_defaults={"misfire_grace_time": None, "coalesce": True},
            timezone="UTC",
        )

    def __enter__(self) -> Self:
        home = self._workspace.home
        with ExitStack() as stack:
            try:
                stack.enter_context(FileLock(home.path / "scheduler.lock", timeout=0))
            except Timeout:
                raise IlishError(
                    f"A scheduler is already running on {home.path}. Stop it first, or leave it to work."
                ) from None
            schedule = home.config().schedule
            self._start_logging(stack)
            nightly = self._jobs.add_job(self._assess, nightly_trigger(schedule), args=["nightly"])
            self._jobs.add_job(self._watch, "interval", seconds=schedule.inbox_seconds, executor="inbox")
            self._jobs.add_job(self._assess, args=["start"])
            self._jobs.start()
            _log.info("Watching %s. The next nightly run is at %s.", home.inbox, nightly.next_run_time)
            self._exit = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._jobs.shutdown()
        _log.info("Stopped.")
        self._exit.close()

    def _start_logging(self, stack: ExitStack) -> None:
        folder = self._workspace.home.path / "logs"
        folder.mkdir(exist_ok=True)
        file = RotatingFileHandler(folder / "ilish.log", maxBytes=2_000_000, backupCount=5, encoding="utf-8")
        stack.callback(file.close)
        _log.setLevel(logging.DEBUG)
        logging.getLogger("apscheduler").setLevel(logging.ERROR)  # a long load makes it skip looks, rightly
        for handler, level in ((file, logging.DEBUG), (logging.StreamHandler(), logging.INFO)):
            handler.setLevel(level)
            handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
            _log.addHandler(handler)
            stack.callback(_log.removeHandler, handler)

    def _watch(self) -> None:
        if any(report.outcome == "loaded" for report in self._inbox.collect()) and not self._stop.is_set():
            self._jobs.add_job(self._assess, args=["inbox"])

    def _assess(self, cause: str) -> None:
        try:
            report = self._workspace.assess(stop=self._stop)
        except (IlishError, OSError) as error:
            _log.error("The %s assessment could not run: %s", cause, error)
            return
        for warning in report.warnings:
            _log.warning("%s", warning)
        for crash in report.crashes:
            _log.error("%s crashed on %s: %s", crash.method, crash.stock, crash.message)
        _log.info("The %s assessment: %s", cause, report.summary())
