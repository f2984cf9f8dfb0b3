"""Fits what is stale, saves results as they finish, and publishes."""

import logging
import threading
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager, suppress

from filelock import FileLock, Timeout

from ilish import Absent, Config, IlishError, Task
from ilish_services._home import Home
from ilish_services.assessing._idle import inputs_mark, note_idle, recall_idle
from ilish_services.assessing._queue import JobQueue
from ilish_services.assessing._report import AssessReport
from ilish_services.assessing._saver import Saver
from ilish_services.publishing._publish import drop_unreadable, publish
from ilish_services.publishing._state import State, read_state
from ilish_services.workers import Ending, Lanes, open_lanes
from ilish_warehouse import Finished

_log = logging.getLogger("ilish")

Progress = Callable[[int, int], None]


def assess(
    home: Home,
    *,
    stocks: Collection[str] = (),
    methods: Collection[str] = (),
    force: bool = False,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> AssessReport:
    """Assess the named stocks with the named methods, or all with all. Methods that feed them run too."""
    started, report, stop = time.monotonic(), AssessReport(), stop or threading.Event()
    lock = FileLock(home.path / "assess.lock")
    if not _acquire(lock, stop):
        return report
    try:
        home.look_at_plugins_again()
        basis, config, everything = inputs_mark(home), home.config(), not (stocks or methods or force)
        if not (everything and recall_idle(home, report)):
            for is_first in (True, False):
                before, due, report = _plan(home, config, stocks, methods, force and is_first, report.ran)
                if due:
                    with _lanes(home, config, jobs, cluster) as lanes:
                        _fit_all(home, config, before, due, lanes, report, stop, progress)
                state = publish(home, config, settle=not report.left)
                # Publishing may find a stored result unreadable, and then that one is refitted too.
                if not any(before.settled(task) and not state.settled(task) for task in state.tasks):
                    break
            if everything:
                note_idle(home, state, report, basis)
    finally:
        lock.release()
    report.seconds = time.monotonic() - started
    return report


def _plan(
    home: Home, config: Config, stocks: Collection[str], methods: Collection[str], force: bool, ran: int
) -> tuple[State, list[Task], AssessReport]:
    """What is due, which includes the runs whose stored result is needed and cannot be read.

    `ran` counts the runs that this assessment has made already.
    """
    while True:
        state = read_state(home, config)
        report = AssessReport(warnings=state.warnings)
        due = _due(state, _chosen(home, state, stocks, methods), methods if force else None, config, report)
        feeding = {key for task in due for key in task.upstream.values()} - {task.key for task in due}
        if not drop_unreadable(home, [state.runs[key] for key in feeding if key in state.runs]):
            report.ran, report.fresh = ran, report.fresh - ran
            return state, due, report


@contextmanager
def _lanes(home: Home, config: Config, jobs: int | None, cluster: str | None) -> Iterator[Lanes]:
    try:
        with open_lanes(jobs or config.assess.jobs, cluster or config.assess.cluster) as lanes:
            yield lanes
    except IlishError:
        with suppress(IlishError, OSError):  # or the pages would go on saying that fits are under way
            publish(home, config)
        raise


def _fit_all(
    home: Home,
    config: Config,
    state: State,
    due: Sequence[Task],
    lanes: Lanes,
    report: AssessReport,
    stop: threading.Event,
    progress: Progress | None,
) -> None:
    report.left = len(due)
    publish(home, config, waiting=len(due))
    queue = JobQueue(home, state, due, config.assess.time_limit_seconds)
    with closing(Saver(home, config, state.catalogue.as_of)) as saver:
        for finished in _work(queue, lanes, stop):
            for item in finished:
                report.count(item.task, item.outcome, item.message, is_new=True)
            report.left -= len(finished)
            saver.add(finished, report.left)
            if progress:
                progress(len(due) - report.left, len(due))
    report.not_ready += len(queue.blocked)
    report.left -= len(queue.blocked)


def _acquire(lock: FileLock, stop: threading.Event) -> bool:
    """Assessments never overlap: a second waits, and then finds the first one's work fresh."""
    announced = False
    while not stop.is_set():
        try:
            lock.acquire(timeout=0.5)
            return True
        except Timeout:
            if not announced:
                _log.info("Waiting for the assessment that is already running.")
            announced = True
    return False


def _chosen(home: Home, state: State, stocks: Collection[str], methods: Collection[str]) -> list[Task]:
    """The tasks asked for and all that feed them, each key once, in the plan's order."""
    for name in methods:
        home.registry.require(name)
    stocks = set(map(state.stock_named, stocks))
    wanted: set[str] = set()
    for task in reversed(state.tasks):
        if task.key in wanted or (
            (not stocks or task.stock in stocks) and (not methods or task.method.name in methods)
        ):
            wanted.update([task.key, *task.upstream.values()])
    first: dict[str, Task] = {}
    for task in state.tasks:
        first.setdefault(task.key, task)
    return [task for key, task in first.items() if key in wanted]


def _due(
    state: State, tasks: Sequence[Task], forced: Collection[str] | None, config: Config, report: AssessReport
) -> list[Task]:
    """Count the tasks whose run stands, and return the rest. An empty `forced` means every method."""
    due = []
    for task in tasks:
        run = state.runs.get(task.key)
        retry = run is not None and run.outcome == "crashed" and run.attempts < config.assess.attempts
        if isinstance(task.method, Absent):
            shown = state.shown(task)
            report.count(
                task, "crashed" if shown and shown.packed else "not_ready", task.method.why, is_new=False
            )
        elif run is None or retry or (forced is not None and (not forced or task.method.name in forced)):
            due.append(task)
        else:
            given_up = f"It crashed {run.attempts} times, and waits for a change or --force. {run.message}"
            report.count(task, run.outcome, given_up, is_new=False)
    return due


def _work(queue: JobQueue, lanes: Lanes, stop: threading.Event) -> Iterator[list[Finished]]:
    """Keep the lanes full. Yields what has finished, at least twice a second."""
    running: dict[Future[Ending], Task] = {}
    while not stop.is_set():
        # A few spare jobs keep the lanes busy while this thread saves.
        while len(running) < 4 * lanes.width and (job := queue.take()):
            running[lanes.submit(job)] = job.task
        if not running:
            return
        done, _ = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
        # First, so that the loss of a cluster is not counted against the fits that it held.
        lanes.check(any(future.cancelled() or future.exception() for future in done))
        finished = [_finished(running.pop(future), future) for future in done]
        for item in finished:
            queue.finish(item)
        yield finished


def _finished(task: Task, future: "Future[Ending]") -> Finished:
    try:
        item = Finished(task, *future.result())
    except Exception as error:  # the job could not be sent, or the cluster lost it
        item = Finished(task, "crashed", f"{type(error).__name__}: {error}")
    if item.outcome == "crashed":
        _log.debug("%s crashed on %s: %s", task.method.name, task.stock, item.message)
    return item
