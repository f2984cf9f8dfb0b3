"""Writes the snapshot that the dashboard reads."""

import gzip
from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib.metadata import version

from filelock import FileLock

from ilish import Config, Row, jsonable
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
from ilish_warehouse import Run, now, progress_marks, read_changes, record_standing
from ilish_warehouse._runs import publishable_results

_RESULTS_AT_A_TIME = 50
_CHANGES_ON_A_PAGE = 20
_RECENT_CHANGES = 100


def publish(
    home: Home, config: Config, state: State | None = None, waiting: int = 0, settle: bool = False
) -> State:
    """Publish `state`, or else the state of this moment.

    `waiting` counts the runs still to come. `settle` ends an assessment, and records what it changed.
    """
    with FileLock(home.path / "publish.lock"):
        state = state or read_state(home, config)
        home.snapshot.discard_unfit(thorough=not waiting)
        while (parts := _copy_results(home, state)) is None:
            state = read_state(home, config)
        _record(home, state)
        if settle:
            record_changes(home, state)
        with home.warehouse.connect() as db:
            changes = jsonable(read_changes(db, each=_CHANGES_ON_A_PAGE))
            marks = [state.catalogue.as_of, *progress_marks(db)[1:]]
        histories, groups, stocks, responses = defaultdict(list), defaultdict(list), [], []
        for change in changes:
            histories[change["stock"]].append(change)
        for name, stock in state.catalogue.stocks.items():
            for member in stock.inputs.members:
                groups[member].append(name)
        for name in state.catalogue.stocks:
            page = without_thin_counts(home, state, stock_page(state, name, histories[name]))
            stocks.append({**overview_entry(page, groups[name]), "page": home.snapshot.put_json(page)})
            responses += gear_responses(state, page)
        index: Row = {
            "published_at": now().isoformat(timespec="seconds"),
            "version": version("ilish"),
            "marks": marks,
            "waiting": waiting,
            "simulated": any(stock["simulated"] for stock in stocks),
            "changes": [change for change in changes if change["previous_status"]][-_RECENT_CHANGES:],
            "responses": home.snapshot.put_json({"responses": responses}),
            "stocks": stocks,
        }
        home.snapshot.publish(index, {*parts, index["responses"], *(stock["page"] for stock in stocks)})
    return state


def _record(home: Home, state: State) -> None:
    """An old run stands again when an undo, or a setting put back, restores its key."""
    runs = {slot_of(task): run.run_id for task in state.tasks if (run := state.settled(task))}
    if changed := {slot: run_id for slot, run_id in runs.items() if state.standing.get(slot) != run_id}:
        with home.warehouse.connect() as db:
            record_standing(db, changed)


def drop_unreadable(home: Home, runs: Sequence[Run]) -> bool:
    """Whether any of their results could not be read, and so waits for a refit."""
    return sum(len(batch) - len(found) for batch, found in _in_batches(home, runs)) > 0


def _copy_results(home: Home, state: State) -> set[str] | None:
    """The names of the results' parts. None if a result was unreadable, which changes the state."""
    runs: list[Run] = [run for task in state.tasks if (run := state.shown(task)) and run.packed]
    wanted = {run.run_id: _part_names(run) for run in runs}
    present, is_whole = home.snapshot.part_names(), True
    for batch, found in _in_batches(
        home, [run for run in runs if not present.issuperset(wanted[run.run_id])]
    ):
        is_whole &= len(found) == len(batch)
        for run_id, (document, draws) in found.items():
            result, *others = wanted[run_id]
            home.snapshot.put(result, document)
            for name in others:
                home.snapshot.put(name, gzip.compress(draws, 0, mtime=0))
    return {name for names in wanted.values() for name in names} if is_whole else None


def _part_names(run: Run) -> list[str]:
    """Only levers need the draws."""
    name = result_part(run)
    return [name, draws_part(name)] if run.summary and run.summary.levers else [name]


def _in_batches(
    home: Home, runs: Sequence[Run]
) -> Iterator[tuple[list[int], dict[int, tuple[bytes, bytes]]]]:
    run_ids = sorted({run.run_id for run in runs if run.packed})
    for start in range(0, len(run_ids), _RESULTS_AT_A_TIME):
        batch = run_ids[start : start + _RESULTS_AT_A_TIME]
        with home.warehouse.connect() as db:
            found = publishable_results(db, batch)
        yield batch, found
