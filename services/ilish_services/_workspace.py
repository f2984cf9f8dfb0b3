"""The Python interface. The commands are thin callers of it."""

import os
import threading
import time
from collections.abc import Collection
from datetime import timedelta
from pathlib import Path

import polars as pl
from filelock import FileLock, Timeout

import ilish_warehouse
from ilish import BASE, IlishError, Registry, Result, Row, StockStatus, suggest
from ilish._planning.config import Reviews
from ilish_services import assessing
from ilish_services._home import Home, home_path, write_note
from ilish_services.assessing import AssessReport, Progress, Reproduction, _frames
from ilish_services.assessing._assess import review_now
from ilish_services.publishing._publish import publish
from ilish_services.publishing._releasing import release
from ilish_services.publishing._state import State, read_state
from ilish_warehouse import LoadReport, ReadOptions, Terms, Undone

PathLike = str | os.PathLike[str]


class Workspace:
    """A working folder: the stated one, else ILISH_HOME, else ./ilish-data."""

    def __init__(self, home: PathLike | None = None, registry: Registry | None = None) -> None:
        self.home = Home(home, registry)

    def load(
        self,
        *paths: PathLike,
        options: ReadOptions | None = None,
        mapping: str | None = None,
        dry_run: bool = False,
        replaces: int | None = None,
        partial: bool = False,
        accept_suspect: bool = False,
        fresh: bool = False,
    ) -> LoadReport:
        """Load files or folders. Unless `partial`, a file with errors loads nothing and `ok` is false.

        Nor does one with `questions`. The options that answer them are remembered, and `fresh` ignores those.
        """
        rest = self.home.path / "rejected" if partial else None
        home = None if self.home.path == home_path() else self.home.path
        options = self.home.mappings.apply(mapping, options)
        terms = Terms(options, dry_run, replaces, accept_suspect, rest, fresh, home)
        report = ilish_warehouse.load(self.home.warehouse, map(Path, paths), terms)
        if not dry_run and any(file.outcome == "loaded" for file in report.files):
            self._mark_arrival()
        return report

    def loads(self) -> pl.DataFrame:
        """The history of loads and undos."""
        return ilish_warehouse.history(self.home.warehouse)

    def undo(self, load_id: int | None = None) -> Undone:
        """Retract a load, by default the last."""
        undone = ilish_warehouse.undo(self.home.warehouse, load_id)
        self._mark_arrival()
        return undone

    def export(
        self, table: str, *, as_of: int | None = None, run: int | str | None = None, parts: bool = False
    ) -> pl.DataFrame:
        """A table's rows: today's, those that stood after the load `as_of`, or those that a run was given.

        With `parts`, catches come by month or district, as they were loaded.
        """
        if run is None:
            return ilish_warehouse.export(self.home.warehouse, table, as_of, parts)
        if as_of is not None:
            raise IlishError("A run has its own load. Give --run or --as-of, not both.")
        return _frames.used_by_run(self.home, self.run(run), ilish_warehouse.table_named(table))

    def coverage(self) -> pl.DataFrame:
        """How much data there is, by stock, table, year and gear."""
        return _frames.coverage(self.home)

    def sql(self, query: str) -> pl.DataFrame:
        """The answer to one read-only query."""
        return ilish_warehouse.query(self.home.warehouse, query)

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
        reviews: Reviews | None = None,
    ) -> AssessReport:
        """Fit what is stale, then publish. `progress` is called with the runs done and the runs due.

        `reviews` overrides the setting of that name under [assess].
        """
        return assessing.assess(
            self.home,
            stocks=stocks,
            methods=methods,
            force=force,
            jobs=jobs,
            cluster=cluster,
            progress=progress,
            stop=stop,
            reviews=reviews,
        )

    def statuses(self) -> list[StockStatus]:
        """Every stock's status, in order of name."""
        return list(self._state().statuses.values())

    def status_table(self) -> pl.DataFrame:
        """The statuses, with a row for each stock."""
        return _frames.status_table(self.statuses())

    def quantities(self) -> pl.DataFrame:
        """Every estimate of every stock, method and scenario. `passed` is false if the fit failed a check."""
        return _frames.quantities(self._state())

    def series(self, stock: str, method: str, name: str, scenario: str = BASE) -> pl.DataFrame:
        """One of a result's series or tables."""
        result = self.result(stock, method, scenario)
        if name not in (found := result.tables | result.series):
            raise IlishError(f"{method} has no series or table '{name}'. {suggest(name, found)}")
        return pl.DataFrame(found[name], infer_schema_length=None, strict=False)

    def result(self, stock: str, method: str, scenario: str = BASE) -> Result:
        """The whole result of one method for today's data and settings, with its draws.

        A review that was skipped is made now, and kept.
        """
        self.home.registry.require(method)
        state = self._state()
        stock = state.stock_named(stock)
        tasks = {task.scenario: task for task in state.tasks_by_stock[stock] if task.method.name == method}
        if scenario not in tasks:
            raise IlishError(
                f"No scenario '{scenario}' changes {method} for {stock}. {suggest(scenario, tasks)}"
            )
        if state.review(tasks[scenario]) in ("waiting", "skipped"):
            review_now(self.home, state, tasks[scenario])
        run = state.settled(tasks[scenario])
        if run is None or run.summary is None:
            raise IlishError(
                f"{method} has no result for {stock}. {state.assessment(tasks[scenario]).message}"
            )
        with self.home.warehouse.connect() as db:
            return ilish_warehouse.full_results(db, [run.run_id])[run.run_id]

    def runs(
        self, stock: str | None = None, method: str | None = None, limit: int | None = None
    ) -> pl.DataFrame:
        """The history of runs, oldest first. `limit` keeps the latest."""
        with self.home.warehouse.connect() as db:
            found = ilish_warehouse.run_history(db, stock, method, limit)
        if found.is_empty() and method:
            self.home.registry.require(method)
        if found.is_empty() and stock and (meant := self._state().stock_named(stock)) != stock:
            return self.runs(meant, method, limit)
        return found

    def run(self, run: int | str) -> Row:
        """A run's settings, seed, estimates and other inputs, by its number or the start of its key."""
        with self.home.warehouse.connect() as db:
            return ilish_warehouse.run_record(db, run)

    def changes(self) -> list[Row]:
        """Each time a stock's status or a key estimate moved, and why. Oldest first."""
        with self.home.warehouse.connect() as db:
            return ilish_warehouse.read_changes(db)

    def release(self, stock_or_run: str | int, by: str, note: str = "") -> StockStatus:
        """Sign off a stock's present status, or one of its present runs."""
        return release(self.home, stock_or_run, by, note)

    def reproduce(self, run: int | str) -> Reproduction:
        """Refit a run from its recorded data, settings and seed, and compare the answers."""
        return assessing.reproduce(self.home, run)

    def publish(self) -> None:
        """Bring the snapshot up to date without fitting. Results that are out of date are marked so."""
        publish(self.home, self.home.config())

    def report(self, path: PathLike, stock: str | None = None, language: str = "en") -> None:
        """Write the report on all stocks or one: HTML, or an Excel workbook if the name ends in .xlsx."""
        from ilish_services.publishing._report import write_report  # the templates are slow to import

        write_report(self.home, Path(path), stock, language)

    def backup(self, target: PathLike | None = None) -> Path:
        """Write the warehouse and its settings to one file, and return its path."""
        return ilish_warehouse.back_up(self.home.warehouse, None if target is None else Path(target))

    def restore(self, source: PathLike) -> Path | None:
        """Put a backup in place, and return the backup that was made of what it displaced."""
        try:
            with FileLock(self.home.path / "assess.lock", timeout=0):
                with FileLock(self.home.path / "publish.lock"):
                    displaced = ilish_warehouse.restore(self.home.warehouse, Path(source))
                self.publish()
        except Timeout:
            raise IlishError("An assessment is running. Wait for it, or stop it, and then restore.") from None
        self._mark_arrival()
        return displaced

    def prune(self, days: float | None = None) -> int:
        """Drop the draws and charts of runs that have been outdated for so long. Returns their count."""
        age = timedelta(days=self.home.config().keep.draws_days if days is None else days)
        # An assessment or a publication may be counting on a run that an undo has just brought back.
        with (
            FileLock(self.home.path / "assess.lock"),
            FileLock(self.home.path / "publish.lock"),
            self.home.warehouse.connect() as db,
        ):
            return ilish_warehouse.prune(db, ilish_warehouse.now() - age)

    def _state(self) -> State:
        return read_state(self.home, self.home.config())

    def _mark_arrival(self) -> None:
        write_note(self.home.arrival_mark, time.time_ns())
