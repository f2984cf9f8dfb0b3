"""Refits a past run from what was recorded of it, and compares the answers."""

import math
from collections.abc import Collection
from contextlib import closing
from dataclasses import dataclass

import polars as pl

from ilish import Absent, IlishError, LifeHistory, Result, Row, StockInputs, Task, parse_settings
from ilish_services._home import Home
from ilish_services.workers import Ending, Job, WorkerProcess, carry_out
from ilish_warehouse import StockReader, estimates_of, run_record

_ROUNDING = 1e-9
_STATISTICS = ("estimate", "q025", "q975")


@dataclass(frozen=True)
class Reproduction:
    """`differences` has a row for each recorded figure that the refit does not give."""

    run_id: int
    stock: str
    method: str
    identical: bool
    compared: int
    differences: list[Row]
    notes: list[str]


def tables_used(home: Home, record: Row, names: Collection[str]) -> dict[str, pl.DataFrame]:
    """Exactly the rows that the run was given, whatever has been loaded or undone since."""
    inputs = record["inputs"]
    fingerprints = {name: mark for name, mark in inputs["data"].items() if mark}
    stock = StockInputs(record["stock"], fingerprints, members=tuple(inputs["members"]))
    with home.warehouse.connect() as db:
        return StockReader(record["as_of"]).read(db, [stock], names)[stock.stock].select(names)


def reproduce(home: Home, run: int | str) -> Reproduction:
    """The runs that fed it are refitted too. Nothing is stored."""
    with home.warehouse.connect() as db:
        record = run_record(db, run)
    with closing(_Refitter(home)) as refitter:
        outcome, message, result = refitter.refit(record)
    before, after = record["estimates"] or {}, estimates_of(result) if result else {}
    blank = [None] * len(_STATISTICS)
    differences = [
        {"quantity": name, "statistic": statistic, "recorded": old, "refitted": new}
        for name in dict.fromkeys([*before, *after])
        for statistic, old, new in zip(
            _STATISTICS, before.get(name, blank), after.get(name, blank), strict=True
        )
        if old != new and (None in (old, new) or not math.isclose(old, new, rel_tol=_ROUNDING))
    ]
    same_end = outcome == record["outcome"]
    notes = refitter.notes + (
        [] if same_end else [f"It was {record['outcome']}, and is now {outcome}. {message}"]
    )
    identical = same_end and not differences
    return Reproduction(
        record["run_id"], record["stock"], record["method"], identical, len(before), differences, notes
    )


class _Refitter:
    def __init__(self, home: Home) -> None:
        self._home, self._process = home, WorkerProcess()
        self._results: dict[str, Result | None] = {}
        self.notes: list[str] = []

    def close(self) -> None:
        self._process.retire()

    def refit(self, record: Row) -> Ending:
        inputs, method = record["inputs"], self._home.registry.require(record["method"])
        if isinstance(method, Absent):
            raise IlishError(f"{method.name} cannot be refitted. {method.why}")
        if method.version != inputs["version"]:
            self.notes.append(f"{method.name} was version {inputs['version']}, and is now {method.version}.")
        problem = inputs["settings"] if isinstance(inputs["settings"], str) else None
        settings = (
            None
            if problem
            else parse_settings(method.settings, inputs["settings"], f"run {record['run_id']}")
        )
        task = Task(
            record["key"],
            record["stock"],
            method,
            record["scenario"],
            settings,
            LifeHistory.model_validate(inputs["life_history"]),
            inputs["seed"],
            inputs["upstream"],
            {**inputs, "version": method.version},
            problem,
            tuple(inputs["members"]),
        )
        upstream = {name: self._result(key) for name, key in task.upstream.items()}
        seconds = self._home.config().assess.time_limit_seconds
        return carry_out(
            Job(task, tables_used(self._home, record, task.tables), upstream, seconds), self._process
        )

    def _result(self, key: str) -> Result | None:
        if key not in self._results:
            with self._home.warehouse.connect() as db:
                record = run_record(db, key)
            self._results[key] = self.refit(record)[2]
        return self._results[key]
