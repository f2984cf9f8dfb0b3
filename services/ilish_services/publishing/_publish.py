"""Writes the snapshot that the dashboard reads."""

import gzip
import math
import time
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from importlib.metadata import version
from typing import NamedTuple

from filelock import FileLock

from ilish import Config, jsonable
from ilish_services._home import Home
from ilish_services.publishing._changes import record_changes
from ilish_services.publishing._confidential import without_thin_counts
from ilish_services.publishing._pages import (
    draws_part,
    gear_responses,
    overview_entry,
    result_part,
    stock_page,
)
from ilish_services.publishing._state import State, read_state, slot_of
from ilish_services.views._rows import Change, Entry, Index, Responses
from ilish_warehouse import (
    Connection,
    Run,
    latest_releases,
    now,
    progress_marks,
    read_changes,
    record_standing,
    stored_results,
)
from ilish_warehouse._database import last_load
from ilish_warehouse._runs import publishable_results

_RESULTS_AT_A_TIME = 50
_CHANGES_ON_A_PAGE = 20
_RECENT_CHANGES = 100


class _Published(NamedTuple):
    """What the index holds of one stock, and the parts that it needs."""

    entry: Entry
    responses: list[Responses]
    parts: set[str]


class _Log(NamedTuple):
    changes: list[Change]
    marks: list[int]


def publish(
    home: Home, config: Config, state: State | None = None, waiting: int = 0, settle: bool = False
) -> State:
    """Publish `state`, or else the state of this moment.

    `waiting` counts the runs still to come. `settle` ends an assessment, and records what it changed.
    """
    with FileLock(home.path / "publish.lock"):
        state = state or read_state(home, config)
        home.snapshot._discard_unfit(thorough=not waiting)
        while not _copy_results(home, state, state.catalogue.stocks):
            state = read_state(home, config)
        _record(home, state)
        if settle:
            record_changes(home, state)
        with home.warehouse.connect() as db:
            log = _read_log(db, state)
        _swap_index(home, [own for _, own in _pages(home, state, state.catalogue.stocks, log)], log, waiting)
    return state


class Interim:
    """Publishes during an assessment, and writes anew only the stocks that have moved on."""

    def __init__(self, home: Home, config: Config, state: State) -> None:
        self._home, self._config, self._state = home, config, state
        self._kept: dict[str, _Published] = {}
        self._is_current = True
        self._last_old = max((run.run_id for run in state.runs.values()), default=0)

    def publish(self, moved: Collection[str], waiting: int) -> float:
        """Returns the CPU seconds that it would have taken however few had moved."""
        started = time.thread_time()
        with FileLock(self._home.path / "publish.lock"):
            pages_s = self._publish_own(moved, waiting) if self._is_current else None
        if pages_s is None:  # the warehouse knows what the assessment does not
            self._is_current = False
            publish(self._home, self._config, waiting=waiting)
        return time.thread_time() - started - (pages_s or 0.0)

    def _publish_own(self, moved: Collection[str], waiting: int) -> float | None:
        home, state = self._home, self._state
        if not self._kept:
            home.snapshot._discard_unfit(thorough=False)
        present = home.snapshot.part_names()
        kept = {name: own for name, own in self._kept.items() if name not in moved and own.parts <= present}
        names = [name for name in state.catalogue.stocks if name not in kept]
        with home.warehouse.connect() as db:  # while it is open, another costs little
            if (last_load(db), latest_releases(db)) != (state.catalogue.as_of, state.releases):
                return None
            log, started = _read_log(db, state), time.thread_time()
            if not _copy_results(home, state, names, self._last_old):
                return None
        self._kept = kept | dict(_pages(home, state, names, log))
        pages_s = time.thread_time() - started
        _swap_index(home, [self._kept[name] for name in state.catalogue.stocks], log, waiting)
        return pages_s


def _read_log(db: Connection, state: State) -> _Log:
    changes = jsonable(read_changes(db, each=_CHANGES_ON_A_PAGE))
    return _Log(changes, [state.catalogue.as_of, *progress_marks(db)[1:]])


def _pages(home: Home, state: State, names: Iterable[str], log: _Log) -> Iterator[tuple[str, _Published]]:
    histories, groups = defaultdict(list), defaultdict(list)
    for change in log.changes:
        histories[change["stock"]].append(change)
    for name, stock in state.catalogue.stocks.items():
        for member in stock.inputs.members:
            groups[member].append(name)
    for name in names:
        page = without_thin_counts(home, state, stock_page(state, name, histories[name]))
        entry = Entry(**overview_entry(page, groups[name]), page=home.snapshot.put_json(page))
        parts = {part for run in _shown(state, [name]) for part in _part_names(run)}
        yield name, _Published(entry, gear_responses(state, page), {entry["page"], *parts})


def _swap_index(home: Home, stocks: Sequence[_Published], log: _Log, waiting: int) -> None:
    index = Index(
        published_at=now().isoformat(timespec="seconds"),
        version=version("ilish"),
        marks=log.marks,
        waiting=waiting,
        simulated=any(own.entry["simulated"] for own in stocks),
        changes=[change for change in log.changes if change["previous_status"]][-_RECENT_CHANGES:],
        responses=home.snapshot.put_json({"responses": [one for own in stocks for one in own.responses]}),
        stocks=[own.entry for own in stocks],
    )
    home.snapshot.publish(index, {index["responses"]}.union(*(own.parts for own in stocks)))


def _record(home: Home, state: State) -> None:
    """An old run stands again when an undo, or a setting put back, restores its key."""
    runs = {slot_of(task): run.run_id for task in state.tasks if (run := state.settled(task))}
    if changed := {slot: run_id for slot, run_id in runs.items() if state.standing.get(slot) != run_id}:
        with home.warehouse.connect() as db:
            record_standing(db, changed)


def drop_unreadable(home: Home, runs: Sequence[Run]) -> bool:
    """Whether any of their results could not be read, and so waits for a refit."""
    return sum(len(batch) - len(found) for batch, found in _in_batches(home, runs)) > 0


def _shown(state: State, stocks: Iterable[str]) -> list[Run]:
    tasks = (task for name in stocks for task in state.tasks_by_stock[name])
    return [run for task in tasks if (run := state.shown(task)) and run.packed]


def _copy_results(home: Home, state: State, stocks: Iterable[str], last_old: float = math.inf) -> bool:
    """False if a result was unreadable, which changes the state. Workers have read those after `last_old`."""
    runs = _shown(state, stocks)
    wanted = {run.run_id: _part_names(run) for run in runs}
    present, is_whole = home.snapshot.part_names(), True
    for batch, found in _in_batches(
        home, [run for run in runs if not present.issuperset(wanted[run.run_id])], last_old
    ):
        is_whole &= len(found) == len(batch)
        for run_id, (document, draws) in found.items():
            result, *others = wanted[run_id]
            home.snapshot.put(result, document)
            for name in others:
                home.snapshot.put(name, gzip.compress(draws, 0, mtime=0))
    return is_whole


def _part_names(run: Run) -> list[str]:
    """Only levers need the draws."""
    name = result_part(run)
    return [name, draws_part(name)] if run.summary and run.summary.levers else [name]


def _in_batches(
    home: Home, runs: Sequence[Run], last_old: float = math.inf
) -> Iterator[tuple[list[int], dict[int, tuple[bytes, bytes]]]]:
    run_ids = sorted({run.run_id for run in runs if run.packed})
    for start in range(0, len(run_ids), _RESULTS_AT_A_TIME):
        batch = run_ids[start : start + _RESULTS_AT_A_TIME]
        with home.warehouse.connect() as db:
            found = publishable_results(db, [run_id for run_id in batch if run_id <= last_old])
            found |= stored_results(db, [run_id for run_id in batch if run_id > last_old])
        yield batch, found
