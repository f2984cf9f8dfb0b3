"""What an assessment runs, in order of worth. It reads nothing and runs nothing."""

import heapq
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from ilish import BASE, Absent, Method, Task
from ilish._planning.config import Reviews
from ilish_services.publishing._state import State


class Worth(IntEnum):
    FIRST_ANSWER = 0
    ANSWER = 1
    THE_REST = 2
    REVIEW = 3


Place = tuple[Worth, int]  # the lower goes first. The number is the stock's, by size
Step = tuple[Worth, list[Task]]


def promise(method: Method[Any], cost: float) -> tuple[bool, float, int]:
    """The lowest is tried first. Catch alone comes last, as it answers only with a stated prior."""
    return method.evidence == "catch_only", cost, -method.preference


@dataclass(frozen=True)
class Request:
    """`tasks` are those asked for and all that feed them. `forced` are the keys to refit even if fresh."""

    tasks: list[Task]
    forced: Collection[str]
    reviews: Reviews
    attempts: int


@dataclass
class _Stock:
    rank: int
    steps: Iterator[Step]
    wanted: list[Task] = field(default_factory=list)  # of its next step
    awaited: set[str] = field(default_factory=set)  # the keys of its present one that have not ended


class Agenda:
    """Each stock takes steps, and chooses the next by what the last one gave.

    `state` must learn of each run before `end` does. `due` holds the keys that are known to be still to end.
    """

    def __init__(self, state: State, request: Request) -> None:
        self._state, self._request = state, request
        self._begun: set[str] = set()
        self._awaiting: dict[str, list[_Stock]] = {}  # by the key of each run that is under way
        self._next: list[tuple[Place, str]] = []
        self.ended: set[str] = set()
        self.due: set[str] = set()
        own: dict[str, list[Task]] = {}
        for task in request.tasks:
            own.setdefault(task.stock, []).append(task)
        self._note(self._fits(request.tasks))
        by_size = sorted(own, key=lambda name: (-state.catch_t(name), -state.rows(name)))
        self._stocks = {name: _Stock(rank, self._steps(name, own[name])) for rank, name in enumerate(by_size)}
        self._names = by_size
        for stock in self._stocks.values():
            self._advance(stock)

    @property
    def next_worth(self) -> Worth | None:
        """None if every stock is in the middle of a step, or has finished."""
        return self._next[0][0][0] if self._next else None

    def take(self, stocks: int) -> list[tuple[Place, Task]]:
        """The next steps of so many stocks, all of the next worth, and each task after those that feed it."""
        taken: list[tuple[Place, Task]] = []
        worth = self.next_worth
        while stocks and self._next and self.next_worth == worth:
            place, name = heapq.heappop(self._next)
            stock, stocks = self._stocks[name], stocks - 1
            tasks = self._with_feeders(stock.wanted)
            for task in tasks:
                if task.key not in self._begun:
                    self._begun.add(task.key)
                    taken.append((place, task))
                self._awaiting.setdefault(task.key, []).append(stock)
            stock.awaited = {task.key for task in tasks}
            if not tasks:  # another stock's step has done them
                self._advance(stock)
        return taken

    def end(self, task: Task) -> None:
        self.ended.add(task.key)
        self.due.discard(task.key)
        for stock in self._awaiting.pop(task.key):
            stock.awaited.remove(task.key)
            if not stock.awaited:
                self._advance(stock)

    def _steps(self, name: str, tasks: list[Task]) -> Iterator[Step]:
        answering = [task for task in tasks if task.method.evidence != "none" and task.scenario == BASE]
        for task in sorted(answering, key=lambda task: promise(task.method, self._cost(task))):
            if not self._state.is_answered(name):
                yield Worth.FIRST_ANSWER, self._fits([task])
        yield Worth.ANSWER, self._fits(answering)
        yield Worth.THE_REST, self._fits(tasks)
        # Only now, so that which reviews are made depends on no order. One that breaks its promise may call
        # for another.
        while reviews := self._reviews(name, tasks):
            self._note(reviews)
            yield Worth.REVIEW, reviews

    def _advance(self, stock: _Stock) -> None:
        for worth, wanted in stock.steps:
            if wanted:
                stock.wanted = wanted
                heapq.heappush(self._next, ((worth, stock.rank), self._names[stock.rank]))
                return

    def _fits(self, tasks: Iterable[Task]) -> list[Task]:
        """A bare fit is not made again for a reviewed one that stands."""
        runs = ((task, task._bare or task) for task in tasks)
        return [
            fit
            for task, fit in runs
            if self._is_due(fit) and (fit.key in self._request.forced or not self._state.settled(task))
        ]

    def _reviews(self, name: str, tasks: Iterable[Task]) -> list[Task]:
        request, state = self._request, self._state
        open_ = [task for task in tasks if task._bare and self._is_due(task) and state.has_fit(task)]
        needed = state.reviews_that_matter(name) if open_ and request.reviews == "needed" else ()
        return [
            task
            for task in open_
            if request.reviews == "all"
            or task.key in needed
            or (task.key in state.runs and request.reviews != "none")  # it is forced, or is tried again
        ]

    def _is_due(self, task: Task) -> bool:
        if task.key in self.ended or isinstance(task.method, Absent):
            return False
        run = self._state.runs.get(task.key)
        retry = run is not None and run.outcome == "crashed" and run.attempts < self._request.attempts
        return run is None or retry or task.key in self._request.forced

    def _with_feeders(self, tasks: Iterable[Task]) -> list[Task]:
        """Those that are due, among these and what they wait for."""
        found: dict[str, Task] = {}
        self._gather(tasks, found)
        return list(found.values())

    def _gather(self, tasks: Iterable[Task], found: dict[str, Task]) -> None:
        for task in tasks:
            if task.key not in found and self._is_due(task):
                self._gather(map(self._state.by_key.__getitem__, task._fed_by), found)
                found[task.key] = task

    def _note(self, tasks: Iterable[Task]) -> None:
        self.due.update(task.key for task in self._with_feeders(tasks))

    def _cost(self, task: Task) -> float:
        return sum(one.method.cost for one in self._with_feeders([task._bare or task]))
