"""Fits what is stale, saves results as they finish, and publishes."""

import logging
import threading
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import get_args

from filelock import FileLock, Timeout

from ilish import Config, IlishError, Task
from ilish._planning.config import Reviews
from ilish_services._home import Home
from ilish_services.assessing._agenda import Agenda, Request
from ilish_services.assessing._idle import inputs_mark, note_idle, recall_idle
from ilish_services.assessing._queue import JobQueue
from ilish_services.assessing._report import AssessReport, tally
from ilish_services.assessing._saver import Saver
from ilish_services.publishing._mending import is_assessing
from ilish_services.publishing._publish import drop_unreadable, publish
from ilish_services.publishing._state import State, read_state
from ilish_services.workers import Lanes, open_lanes
from ilish_services.workers._job import PackedEnding
from ilish_warehouse import Run
from ilish_warehouse._runs import Ended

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
    reviews: Reviews | None = None,
) -> AssessReport:
    """Assess the named stocks with the named methods, or all with all. Methods that feed them run too."""
    started, report, stop = time.monotonic(), AssessReport(), stop or threading.Event()
    if reviews not in (None, *get_args(Reviews)):
        raise IlishError(
            f"There is no choice of reviews '{reviews}'. Give one of: {', '.join(get_args(Reviews))}."
        )
    lock = FileLock(home.path / "assess.lock")
    if not _acquire(lock, stop):
        return report
    try:
        home.look_at_plugins_again()
        basis, config = inputs_mark(home), home.config()
        everything = not (stocks or methods or force or reviews)
        if not (everything and recall_idle(home, report)):
            made: dict[str, Run] = {}
            for is_first in (True, False):
                before, request = _plan(home, config, stocks, methods, force and is_first, reviews)
                agenda, blocked = Agenda(before, request), set[str]()
                if agenda.due:
                    with _lanes(home, config, jobs, cluster) as lanes:
                        blocked = _fit_all(home, config, before, agenda, lanes, made, stop, progress)
                report = tally(before, request.tasks, made, blocked, agenda.due)
                state = publish(home, config, settle=not report.left)
                # Publishing may find a stored result unreadable, and then that one is refitted too.
                if all(
                    key in state.runs
                    for key, run in before.runs.items()
                    if run.packed and key in state.by_key
                ):
                    break
            if everything and not report.left:
                note_idle(home, state, report, basis)
    finally:
        lock.release()
    report.seconds = time.monotonic() - started
    return report


def review_now(home: Home, state: State, task: Task) -> None:
    """Add one review to the store and to `state`. It takes no turn, so it waits for no assessment."""
    config = home.config()
    if drop_unreadable(home, [state.runs[key] for key in task._fed_by if key in state.runs]):
        raise IlishError(f"A stored result of {task.stock} cannot be read. Run `ilish assess` to refit it.")
    agenda = Agenda(state, Request([task], (), "all", config.assess.attempts))
    with open_lanes(1, None) as lanes:
        _fit_all(home, config, state, agenda, lanes, {}, threading.Event(), None, publishing=False)
    if not is_assessing(home):
        publish(home, config)


def _plan(
    home: Home,
    config: Config,
    stocks: Collection[str],
    methods: Collection[str],
    force: bool,
    reviews: Reviews | None,
) -> tuple[State, Request]:
    """A stored result that is needed and cannot be read is dropped first, and so is due."""
    while True:
        state = read_state(home, config)
        tasks = _chosen(home, state, stocks, methods)
        forced = (task for task in tasks if force and (not methods or task.method.name in methods))
        keys = {one.key for task in forced for one in (task, task._bare) if one}
        request = Request(tasks, keys, reviews or config.assess.reviews, config.assess.attempts)
        # A stock with a fit to come may need any of its reviews.
        moving = {state.by_key[key].stock for key in Agenda(state, request).due}
        unmade = (
            task for task in tasks if task.stock in moving and (task.key in keys or not state.is_whole(task))
        )
        feeding = {key for task in unmade for key in task._fed_by} - keys
        if not drop_unreadable(home, [state.runs[key] for key in feeding if key in state.runs]):
            return state, request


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
    agenda: Agenda,
    lanes: Lanes,
    made: dict[str, Run],
    stop: threading.Event,
    progress: Progress | None,
    publishing: bool = True,
) -> set[str]:
    """Add each run to `made`. Returns the keys that a crash kept from running."""
    saver = Saver(home, config, state)
    queue = JobQueue(home, state, agenda, config.assess.time_limit_seconds, saver.save)
    try:
        for batch in _work(queue, lanes, stop):
            for ended in batch:
                made[ended.task.key] = replace(ended.as_run(0), packed=None)
                saver.add(ended)
                queue.finish(ended)
            if publishing:
                saver.keep_up(len(agenda.due))
            if progress:
                progress(len(agenda.ended), len(agenda.ended) + len(agenda.due))
    finally:
        saver.save()
    return queue.blocked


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
    whole = {task._bare.key: task.key for task in state.tasks if task._bare}
    for task in reversed(state.tasks):
        if task.key in wanted or (
            (not stocks or task.stock in stocks) and (not methods or task.method.name in methods)
        ):
            wanted.update([task.key, *(whole.get(key, key) for key in task.upstream.values())])
    first: dict[str, Task] = {}
    for task in state.tasks:
        first.setdefault(task.key, task)
    return [task for key, task in first.items() if key in wanted]


def _work(queue: JobQueue, lanes: Lanes, stop: threading.Event) -> Iterator[list[Ended]]:
    """Keep the lanes full. Yields what has ended, at least twice a second."""
    running: dict[Future[PackedEnding], Task] = {}
    submit, compiled = lanes._submit_packed, set[str]()
    assert submit is not None
    while not stop.is_set():
        # A few spare jobs keep the lanes busy while this thread saves.
        while len(running) < 4 * lanes.width:
            # While a method's first job may be compiling, a second would only share that or wait for it.
            compiling = {task.method.name for task in running.values()} - compiled
            if not (job := queue.take(compiling, must=len(running) < lanes.width)):
                break
            running[submit(job)] = job.task
        if not running:
            return
        done, _ = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
        # First, so that the loss of a cluster is not counted against the fits that it held.
        lanes._check(any(future.cancelled() or future.exception() for future in done))
        batch = [_ended(running.pop(future), future) for future in done]
        compiled.update(ended.task.method.name for ended in batch if ended.record)
        yield batch


def _ended(task: Task, future: "Future[PackedEnding]") -> Ended:
    try:
        ended = Ended(task, *future.result())
    except Exception as error:  # the job could not be sent, or the cluster lost it
        ended = Ended(task, "crashed", f"{type(error).__name__}: {error}", None)
    if ended.outcome == "crashed":
        _log.debug("%s crashed on %s: %s", task.method.name, task.stock, ended.message)
    return ended
