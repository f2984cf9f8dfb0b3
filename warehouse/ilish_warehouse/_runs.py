"""The run store: every fit, its result, and which run stands for each assessment."""

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Literal

import polars as pl

from ilish import IlishError, Result, Task
from ilish._contract.packed import Packed, Record, gzipped, record_of
from ilish._contract.packed import estimates_of as estimates_of
from ilish._contract.packed import with_draws as with_draws
from ilish_warehouse._database import Connection, append, now, scalar, transaction
from ilish_warehouse._results import FORMAT, format_of, is_usable, read_summary, read_whole, stamped
from ilish_warehouse._sql import listed

RunOutcome = Literal["fitted", "not_ready", "crashed"]
Slot = tuple[str, str, str]  # stock, method, scenario


@dataclass(frozen=True)
class Finished:
    """A task's end, ready to be saved."""

    task: Task
    outcome: RunOutcome
    message: str = ""
    result: Result | None = None
    finished_at: datetime = field(default_factory=now)


@dataclass(frozen=True, slots=True)
class Run:
    """A stored run that has not been pruned."""

    run_id: int
    key: str
    outcome: RunOutcome
    message: str
    finished_at: datetime
    packed: str | None
    attempts: int = 1  # runs that have had this key

    @property
    def summary(self) -> Result | None:
        """Its result without series, tables, charts or draws."""
        return read_summary(self.packed) if self.packed else None


@dataclass(frozen=True)
class Ended:
    """As `Finished`, with its result packed."""

    task: Task
    outcome: RunOutcome
    message: str
    record: Record | None
    finished_at: datetime = field(default_factory=now)

    def as_run(self, run_id: int) -> Run:
        summary = stamped(self.record.packed.summary) if self.record else None
        return Run(run_id, self.task.key, self.outcome, self.message, self.finished_at, summary)


def save_runs(db: Connection, finished: Sequence[Finished], as_of: int) -> None:
    records = (record_of(item.result) if item.result else None for item in finished)
    ended = [
        Ended(item.task, item.outcome, item.message, record, item.finished_at)
        for item, record in zip(finished, records, strict=True)
    ]
    save_ended(db, ended, as_of)


def save_ended(db: Connection, ended: Sequence[Ended], as_of: int) -> range:
    """Returns their numbers."""
    first = scalar(db, "SELECT coalesce(max(run_id), 0) + 1 FROM runs")
    runs, results, standing = [], [], {}
    for run_id, item in enumerate(ended, first):
        task, status, estimates = item.task, None, None
        slot = (task.stock, task.method.name, task.scenario)
        if item.record:
            (summary, document, draws), status, estimates = item.record
            results.append((run_id, stamped(summary), document, draws))
        ending = (item.outcome, item.message, status, estimates)
        runs.append((run_id, task.key, *slot, *ending, json.dumps(task.inputs), as_of, item.finished_at))
        if item.outcome != "crashed":
            standing[slot] = run_id
    with transaction(db):
        append(db, "runs", runs)
        append(db, "results", results)
        record_standing(db, standing)
    return range(first, first + len(ended))


def runs_by_key(db: Connection, keys: Collection[str]) -> dict[str, Run]:
    """The latest run of each key. A crash hides no earlier result, and a pruned run does not count.

    Nor does one whose result cannot be read, which so costs only a refit.
    """
    db.register("wanted", pl.DataFrame({"key": list(keys)}, {"key": pl.String}).to_arrow())
    latest = """SELECT arg_max(run_id, (outcome != 'crashed', run_id)) FROM runs SEMI JOIN wanted USING (key)
        WHERE outcome != 'fitted' OR run_id IN (SELECT run_id FROM results) GROUP BY key"""
    return {run.key: run for run in _runs(db, latest) if run.packed or run.outcome != "fitted"}


def runs_by_id(db: Connection, run_ids: Iterable[int]) -> dict[int, Run]:
    return {run.run_id: run for run in _runs(db, "SELECT unnest(?::BIGINT[])", list(run_ids))}


def stored_results(db: Connection, run_ids: Collection[int]) -> dict[int, tuple[bytes, bytes]]:
    """Each result as gzipped JSON, with the archive of its draws."""
    return {run_id: (document, draws) for run_id, _, document, draws in _stored(db, run_ids)}


def full_results(db: Connection, run_ids: Collection[int]) -> dict[int, Result]:
    """Each result with its draws. One that cannot be read is dropped, so that it is refitted."""
    found = {run_id: read_whole(*parts) for run_id, *parts in _stored(db, run_ids)}
    if lost := [run_id for run_id, result in found.items() if result is None]:
        _drop(db, lost)
        raise IlishError(
            f"The stored result of run {lost[0]} cannot be read. Run `ilish assess` to refit it."
        )
    return {run_id: result for run_id, result in found.items() if result}


def packed_results(db: Connection, run_ids: Collection[int]) -> dict[int, Packed]:
    """In today's format. Only an older one is opened, so the caller must know that the rest can be."""
    found = {run_id: Packed(*parts) for run_id, *parts in _stored(db, run_ids)}
    older = [run_id for run_id, packed in found.items() if format_of(packed.summary) != FORMAT]
    return found | {run_id: record_of(result).packed for run_id, result in full_results(db, older).items()}


def publishable_results(db: Connection, run_ids: Collection[int]) -> dict[int, tuple[bytes, bytes]]:
    """As `stored_results`, in today's format. One that cannot be read is left out, and dropped."""
    found = {}
    for run_id, summary, document, draws in _stored(db, run_ids):
        if result := read_whole(summary, document, draws):
            found[run_id] = (document if format_of(summary) == FORMAT else gzipped(result.to_json()), draws)
    _drop(db, set(run_ids) - set(found))
    return found


def _drop(db: Connection, run_ids: Collection[int]) -> None:
    if run_ids:
        db.execute(f"DELETE FROM results WHERE run_id IN {listed(run_ids)}")


def results_mark(db: Connection) -> str:
    """Changes when a stored result is altered or dropped."""
    return str(scalar(db, "SELECT bit_xor(hash(run_id, summary)) FROM results"))


def _stored(db: Connection, run_ids: Collection[int]) -> list[tuple[Any, ...]]:
    if not run_ids:
        return []
    # Numbers in the text let DuckDB pass over the other rows without reading their blobs.
    query = f"SELECT run_id, summary, document, draws FROM results WHERE run_id IN {listed(run_ids)}"
    return db.execute(query).fetchall()


def standing_runs(db: Connection) -> dict[Slot, int]:
    """The run that last stood for each stock, method and scenario."""
    rows = db.execute(
        "SELECT stock, method, scenario, arg_max(run_id, assessment_id) FROM assessments GROUP BY ALL"
    )
    return {(stock, method, scenario): run_id for stock, method, scenario, run_id in rows.fetchall()}


def record_standing(db: Connection, run_ids: dict[Slot, int]) -> None:
    first, since = scalar(db, "SELECT coalesce(max(assessment_id), 0) + 1 FROM assessments"), now()
    rows = [(number, *slot, run_id, since) for number, (slot, run_id) in enumerate(run_ids.items(), first)]
    append(db, "assessments", rows)


def _runs(db: Connection, run_ids: str, *parameters: object) -> list[Run]:
    rows = db.execute(
        f"""SELECT run_id, key, outcome, message, finished_at, summary, attempts,
            (inputs ->> '$.data.logbook') IS NOT NULL
        FROM runs LEFT JOIN results USING (run_id)
        JOIN (SELECT key, count(*) AS attempts FROM runs GROUP BY key) USING (key)
        WHERE run_id IN ({run_ids})""",
        parameters,
    ).fetchall()
    runs = [(Run(*row), read_logbook) for *row, read_logbook in rows]
    return [
        replace(run, packed=None)
        if run.packed is not None and not is_usable(run.packed, read_logbook)
        else run
        for run, read_logbook in runs
    ]
