"""Turns the agenda into jobs, holding the data of only a few stocks at a time."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from ilish import Task
from ilish._contract.packed import Packed
from ilish_services._home import Home
from ilish_services.assessing._agenda import Agenda, Place, Worth
from ilish_services.publishing._state import State
from ilish_services.workers import Job
from ilish_warehouse import StockReader, StockTables
from ilish_warehouse._runs import Ended, packed_results

_STOCKS_PER_READ = 16
_READS_HELD = 2  # of each worth, while all that they hold waits for something slow


@dataclass
class _Waiting:
    place: Place
    task: Task
    tables: StockTables
    results: dict[str, Packed | None]  # of the runs that feed it and have ended well, by key


class JobQueue:
    """`blocked` gathers the keys of tasks that cannot run because one that feeds them crashed.

    `save` must put every run that has ended in the warehouse, from where a later step takes it.
    """

    def __init__(
        self, home: Home, state: State, agenda: Agenda, seconds: float, save: Callable[[], None]
    ) -> None:
        self._home, self._state, self._agenda, self._seconds, self._save = home, state, agenda, seconds, save
        self._reader = StockReader(state.catalogue.as_of)
        self._waiting: list[_Waiting] = []
        self._unfinished: set[str] = set()
        self._lost: set[str] = set()
        self.blocked: set[str] = set()

    def take(self, avoided: Collection[str], must: bool) -> Job | None:
        """The worthiest job that waits for nothing. One of an `avoided` method comes only if one `must`."""
        while True:
            ready = (one for one in self._waiting if self._unfinished.isdisjoint(one.task._fed_by))
            one = min(ready, key=lambda one: (one.task.method.name in avoided, one.place), default=None)
            if self._read_more(better_than=one.place[0] if one else None):
                continue
            if one is None or (one.task.method.name in avoided and not must):
                return None
            self._waiting = [other for other in self._waiting if other is not one]
            if all(key in one.results for key in one.task._fed_by):
                return self._job(one)
            self.blocked.add(one.task.key)
            self._close(one.task, lost=True)

    def finish(self, ended: Ended) -> None:
        key, crashed = ended.task.key, ended.outcome == "crashed"
        for one in self._waiting if not crashed else ():
            if key in one.task._fed_by:
                one.results[key] = ended.record and ended.record.packed
        self._close(ended.task, crashed)

    def _job(self, one: _Waiting) -> Job:
        task = one.task
        upstream = {name: one.results[key] for name, key in task.upstream.items()}
        bare = one.results[task._bare.key] if task._bare else None
        return Job(task, one.tables.select(task.tables), upstream, self._seconds, _fit=bare)

    def _close(self, task: Task, lost: bool) -> None:
        self._unfinished.discard(task.key)
        if lost:
            self._lost.add(task.key)
        self._agenda.end(task)

    def _read_more(self, better_than: Worth | None) -> bool:
        worth = self._agenda.next_worth
        held = {one.place for one in self._waiting if one.place[0] == worth}
        if worth is None or len(held) >= _READS_HELD * _STOCKS_PER_READ:
            return False
        if better_than is not None and worth >= better_than:
            return False
        if not (batch := self._agenda.take(_STOCKS_PER_READ)):
            return True
        tasks = [task for _, task in batch]
        self._unfinished.update(task.key for task in tasks)
        tables, results = self._read(tasks)
        for place, task in batch:
            own = {key: results[key] for key in task._fed_by if key in results}
            self._waiting.append(_Waiting(place, task, tables[task.stock], own))
        return True

    def _read(self, tasks: Sequence[Task]) -> tuple[dict[str, StockTables], dict[str, Packed | None]]:
        keys, runs = {key for task in tasks for key in task._fed_by} - self._unfinished, self._state.runs
        keys = {key for key in keys - self._lost if key in runs and runs[key].outcome != "crashed"}
        if any(runs[key].packed and not runs[key].run_id for key in keys):
            self._save()
        stocks = [self._state.catalogue.stocks[name].inputs for name in {task.stock for task in tasks}]
        with self._home.warehouse.connect() as db:
            tables = self._reader.read(db, stocks, {name for task in tasks for name in task.tables})
            stored = packed_results(db, [runs[key].run_id for key in keys if runs[key].packed])
        return tables, {key: stored[runs[key].run_id] if runs[key].packed else None for key in keys}
