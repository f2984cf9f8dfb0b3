"""Turns due tasks into jobs in dependency order, holding the data of only a few stocks at a time."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ilish import Result, Task
from ilish_services._home import Home
from ilish_services.publishing._state import State
from ilish_services.workers import Job
from ilish_warehouse import Finished, StockReader, StockTables, full_results

_STOCKS_PER_READ = 16


@dataclass
class _Open:
    """A stock whose tasks are under way."""

    waiting: list[Task]
    tables: StockTables
    results: dict[str, Result | None]  # of every settled run that one of its tasks takes, by key
    unfinished: set[str] = field(default_factory=set)


class JobQueue:
    """`blocked` gathers the tasks that cannot run because one that feeds them crashed."""

    def __init__(self, home: Home, state: State, due: Sequence[Task], seconds: float) -> None:
        self._home, self._state, self._seconds = home, state, seconds
        self._unread = (
            (stock, list(tasks)) for stock, tasks in itertools.groupby(due, lambda task: task.stock)
        )
        self._reader = StockReader(state.catalogue.as_of)
        self._open: dict[str, _Open] = {}
        self._unfinished = {task.key for task in due}
        self._fed_across: dict[str, Result | None] = {}  # groups' results, which their members take
        self.blocked: list[Task] = []

    def take(self) -> Job | None:
        """The next job that waits for nothing, or None if there is none just now."""
        while True:
            if job := next(self._ready(), None):
                return job
            if not self._read_more():
                return None

    def finish(self, finished: Finished) -> None:
        task, stock = finished.task, self._open[finished.task.stock]
        if finished.outcome != "crashed":
            stock.results[task.key] = finished.result
            if task.method._splits_groups and task.members:
                self._fed_across[task.key] = finished.result
        self._close(task)

    def _ready(self) -> Iterator[Job]:
        for stock in list(self._open.values()):
            for task in list(stock.waiting):
                if self._unfinished.intersection(task.upstream.values()):
                    continue
                stock.waiting.remove(task)
                stock.results.update(self._fed_across)
                if all(key in stock.results for key in task.upstream.values()):
                    upstream = {name: stock.results[key] for name, key in task.upstream.items()}
                    yield Job(task, stock.tables.select(task.tables), upstream, self._seconds)
                else:
                    self.blocked.append(task)
                    self._close(task)

    def _close(self, task: Task) -> None:
        stock = self._open[task.stock]
        stock.unfinished.discard(task.key)
        self._unfinished.discard(task.key)
        if not stock.unfinished:
            del self._open[task.stock]

    def _read_more(self) -> bool:
        batch = dict(itertools.islice(self._unread, _STOCKS_PER_READ))
        if not batch:
            return False
        tasks = [task for own in batch.values() for task in own]
        names = {name for task in tasks for name in task.tables}
        feeding = {key for task in tasks for key in task.upstream.values()} - {task.key for task in tasks}
        feeding -= self._unfinished | self._fed_across.keys()
        runs = [run for key in feeding if (run := self._state.runs.get(key)) and run.outcome != "crashed"]
        with self._home.warehouse.connect() as db:
            tables = self._reader.read(
                db, [self._state.catalogue.stocks[stock].inputs for stock in batch], names
            )
            stored = full_results(db, [run.run_id for run in runs])
        results = {run.key: stored.get(run.run_id) for run in runs}
        for stock, own in batch.items():
            taken = {key: results[key] for task in own for key in task.upstream.values() if key in results}
            self._open[stock] = _Open(own, tables[stock], taken, {task.key for task in own})
        return True
