"""Writes the snapshot that the dashboard reads."""

import gzip
from collections import defaultdict
from importlib.metadata import version

from filelock import FileLock

from ilish import Config, Row, jsonable
from ilish_services._home import Home
from ilish_services.publishing._changes import record_changes
from ilish_services.publishing._pages import (
    draws_part,
    gear_responses,
    overview_entry,
    result_part,
    stock_page,
)
from ilish_services.publishing._state import State, read_state, slot_of
from ilish_warehouse import Run, now, read_changes, record_standing, stored_results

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
        _record(home, state)
        if settle:
            record_changes(home, state)
        parts = _copy_results(home, state)
        with home.warehouse.connect() as db:
            changes = jsonable(read_changes(db, each=_CHANGES_ON_A_PAGE))
        histories, groups, stocks, responses = defaultdict(list), defaultdict(list), [], []
        for change in changes:
            histories[change["stock"]].append(change)
        for name, stock in state.catalogue.stocks.items():
            for member in stock.inputs.members:
                groups[member].append(name)
        for name in state.catalogue.stocks:
            page = stock_page(state, name, histories[name])
            stocks.append({**overview_entry(page, groups[name]), "page": home.snapshot.put_json(page)})
            responses += gear_responses(state, page)
        index: Row = {
            "published_at": now().isoformat(timespec="seconds"),
            "version": version("ilish"),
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


def _copy_results(home: Home, state: State) -> set[str]:
    runs: list[Run] = [run for task in state.tasks if (run := state.shown(task)) and run.packed]
    present = home.snapshot.part_names()
    absent = [run for run in runs if result_part(run) not in present]
    for start in range(0, len(absent), _RESULTS_AT_A_TIME):
        batch = absent[start : start + _RESULTS_AT_A_TIME]
        with home.warehouse.connect() as db:
            found = stored_results(db, [run.run_id for run in batch])
        for run in batch:
            document, draws = found[run.run_id]
            if run.summary and run.summary.levers:  # first, as the result's part marks both as written
                home.snapshot.put(draws_part(result_part(run)), gzip.compress(draws, 0, mtime=0))
            home.snapshot.put(result_part(run), document)
    return {name for run in runs for name in (result_part(run), draws_part(result_part(run)))}
