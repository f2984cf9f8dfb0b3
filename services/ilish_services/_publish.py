"""Writes the snapshot that the dashboard reads."""

from dataclasses import asdict
from typing import Any

from filelock import FileLock

from ilish import BASE, Config, Row, Task, jsonable
from ilish_services._home import Home
from ilish_services._state import State, read_state, slot_of
from ilish_warehouse import Run, documents, now, record_standing

_RESULTS_AT_A_TIME = 200


def publish(home: Home, config: Config, state: State | None = None, waiting: int = 0) -> State:
    """Publish `state`, or else the state of this moment. `waiting` counts the runs still to come."""
    with FileLock(home.path / "publish.lock"):
        state = state or read_state(home, config)
        _record(home, state)
        parts = _copy_results(home, state)
        stocks = []
        for name in state.catalogue.stocks:
            page = home.snapshot.put_json(_page(state, name))
            stocks.append({**_overview(state, name), "page": page})
            parts.add(page)
        simulated = any(stock["simulated"] for stock in stocks)
        index = {
            "published_at": now().isoformat(timespec="seconds"),
            "waiting": waiting,
            "simulated": simulated,
        }
        home.snapshot.publish({**index, "stocks": stocks}, parts)
    return state


def _record(home: Home, state: State) -> None:
    """An old run stands again when an undo, or a setting put back, restores its key."""
    runs = {slot_of(task): run.run_id for task in state.tasks if (run := state.settled(task))}
    if changed := {slot: run_id for slot, run_id in runs.items() if state.standing.get(slot) != run_id}:
        with home.warehouse.connect() as db:
            record_standing(db, changed)


def _part_name(run: Run) -> str:
    return f"run-{run.run_id}-{run.key[:16]}"


def _copy_results(home: Home, state: State) -> set[str]:
    names = {
        run.run_id: _part_name(run) for task in state.tasks if (run := state.shown(task)) and run.summary
    }
    present = home.snapshot.part_names()
    absent = [run_id for run_id, name in names.items() if name not in present]
    for start in range(0, len(absent), _RESULTS_AT_A_TIME):
        with home.warehouse.connect() as db:
            found = documents(db, absent[start : start + _RESULTS_AT_A_TIME])
        for run_id, document in found.items():
            home.snapshot.put(names[run_id], document)
    return set(names.values())


def _overview(state: State, name: str) -> Row:
    """What the list of all stocks needs. `indicators` has the best run's figure for each kind."""
    status = state.statuses[name]
    indicators = {}
    base = [state.assessment(task) for task in state.tasks_by_stock[name] if task.scenario == BASE]
    for item in sorted(base, key=lambda item: item.method == status.method):
        if item.result and (finding := item.finding):
            quantity = item.result.quantities[finding.indicator].model_dump(exclude_none=True)
            indicators[finding.indicator] = {**quantity, **finding.model_dump(), "method": item.method}
    fields = ("stock", "status", "grade", "method", "finding", "stale", "provisional", "simulated")
    names = state.catalogue.stocks[name].names
    return {**{field: getattr(status, field) for field in fields}, "names": names, "indicators": indicators}


def _page(state: State, name: str) -> dict[str, Any]:
    stock = state.catalogue.stocks[name]
    return {
        "status": asdict(state.statuses[name]),
        "names": stock.names,
        "members": stock.inputs.members,
        "data": stock.data,
        "assessments": [_assessment(state, task) for task in state.tasks_by_stock[name]],
    }


def _assessment(state: State, task: Task) -> Row:
    item, run = state.assessment(task), state.shown(task)
    row = {
        field: getattr(item, field)
        for field in ("method", "scenario", "evidence", "outcome", "status", "message", "stale")
    }
    row["title"] = task.method.title or task.method.name
    if run and run.summary:
        row |= {
            "result": _part_name(run),
            "run_id": run.run_id,
            "key": run.key,
            "finished_at": jsonable(run.finished_at),
        }
    return row
