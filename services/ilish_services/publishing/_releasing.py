"""Signing a result off."""

from dataclasses import asdict

from ilish import BASE, IlishError, StockStatus
from ilish_services._home import Home
from ilish_services.publishing._publish import publish
from ilish_services.publishing._state import State, read_state
from ilish_warehouse import add_release, run_record


def release(home: Home, what: int | str, by: str, note: str) -> StockStatus:
    """Release a stock's present answers, by its name or its leading run, or those of another run alone."""
    if not by.strip():
        raise IlishError("A release needs the name of whoever signs it. Give it with --by.")
    config = home.config()
    state = read_state(home, config)
    is_run = isinstance(what, int) or (what.isdecimal() and what not in state.catalogue.stocks)
    status = _of_run(home, state, what) if is_run else state.status(state.stock_named(str(what)))
    if status.run_id is None:
        raise IlishError(f"There is no status to release for {status.stock}. {status.reason}")
    if status.stale:
        raise IlishError(
            f"The status of {status.stock} is out of date. Run `ilish assess`, and look at it again."
        )
    with home.warehouse.connect() as db:
        add_release(db, asdict(status), by.strip(), note.strip())
    return publish(home, config).status(status.stock)


def _of_run(home: Home, state: State, run: int | str) -> StockStatus:
    with home.warehouse.connect() as db:
        record = run_record(db, run)
    if not any(task.key == record["key"] and task.scenario == BASE for task in state.tasks):
        raise IlishError(
            f"Run {run} is a scenario, or its data or settings have changed since. Release a present run: "
            "`ilish status --json` gives each stock's."
        )
    whole = state.status(record["stock"])
    return whole if whole.method == record["method"] else state.status(record["stock"], record["method"])
