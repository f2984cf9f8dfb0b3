"""The Python interface. The commands are thin callers of it."""

import os
import threading
from collections.abc import Collection
from pathlib import Path

import polars as pl

import ilish_warehouse
from ilish import BASE, IlishError, Registry, Result, StockStatus, suggest
from ilish_services._home import Home
from ilish_services._state import read_state
from ilish_services.assessing import AssessReport, Progress, assess
from ilish_warehouse import LoadReport, ReadOptions, Undone, full_results


class Workspace:
    """A working folder: the stated one, else ILISH_HOME, else ./ilish-data."""

    def __init__(self, home: str | os.PathLike[str] | None = None, registry: Registry | None = None) -> None:
        self.home = Home(home, registry)

    def load(
        self,
        *paths: str | os.PathLike[str],
        options: ReadOptions | None = None,
        dry_run: bool = False,
        replaces: int | None = None,
    ) -> LoadReport:
        """Load files or folders. A file with errors loads nothing, and the report's `ok` is then false."""
        return ilish_warehouse.load(
            self.home.warehouse, map(Path, paths), options, dry_run=dry_run, replaces=replaces
        )

    def loads(self) -> pl.DataFrame:
        """The history of loads and undos."""
        return ilish_warehouse.history(self.home.warehouse)

    def undo(self, load_id: int | None = None) -> Undone:
        """Retract a load, by default the last."""
        return ilish_warehouse.undo(self.home.warehouse, load_id)

    def export(self, table: str) -> pl.DataFrame:
        """A table's current rows."""
        return ilish_warehouse.export(self.home.warehouse, table)

    def assess(
        self,
        *,
        stocks: Collection[str] = (),
        methods: Collection[str] = (),
        force: bool = False,
        jobs: int | None = None,
        cluster: str | None = None,
        progress: Progress | None = None,
        stop: threading.Event | None = None,
    ) -> AssessReport:
        """Fit what is stale, then publish. `progress` is called with the runs done and the runs due."""
        return assess(
            self.home,
            stocks=stocks,
            methods=methods,
            force=force,
            jobs=jobs,
            cluster=cluster,
            progress=progress,
            stop=stop,
        )

    def statuses(self) -> list[StockStatus]:
        """Every stock's status, in order of name."""
        return list(read_state(self.home, self.home.config()).statuses.values())

    def result(self, stock: str, method: str, scenario: str = BASE) -> Result:
        """The whole result of one method for today's data and settings, with its draws."""
        self.home.registry.require(method)
        state = read_state(self.home, self.home.config())
        if stock not in state.catalogue.stocks:
            raise IlishError(f"There is no stock '{stock}'. {suggest(stock, state.catalogue.stocks)}")
        tasks = {task.scenario: task for task in state.tasks_by_stock[stock] if task.method.name == method}
        if scenario not in tasks:
            raise IlishError(
                f"No scenario '{scenario}' changes {method} for {stock}. {suggest(scenario, tasks)}"
            )
        run = state.settled(tasks[scenario])
        if run is None or run.summary is None:
            raise IlishError(
                f"{method} has no result for {stock}. {state.assessment(tasks[scenario]).message}"
            )
        with self.home.warehouse.connect() as db:
            return full_results(db, [run.run_id])[run.run_id]
