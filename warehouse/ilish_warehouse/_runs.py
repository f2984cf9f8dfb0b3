"""The run store: every fit, its result, and which run stands for each assessment."""

import gzip
import io
import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Literal

import numpy as np
import polars as pl

from ilish import Result, Row, Task, jsonable, status_of
from ilish_warehouse._database import Connection, append, now, scalar, transaction

RunOutcome = Literal["fitted", "not_ready", "crashed"]
Slot = tuple[str, str, str]  # stock, method, scenario

_BULKY = ("series", "tables", "charts", "model")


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
        return _unpacked(self.packed) if self.packed else None


@lru_cache(maxsize=64)  # one stock's worth: thousands of parsed results would fill the memory
def _unpacked(summary: str) -> Result:
    return Result.model_validate_json(summary)


def estimates_of(result: Result) -> Row:
    """What is kept of a result for good."""
    return {name: jsonable([item.estimate, item.q025, item.q975]) for name, item in result.quantities.items()}


def save_runs(db: Connection, finished: Sequence[Finished], as_of: int) -> None:
    first = scalar(db, "SELECT coalesce(max(run_id), 0) + 1 FROM runs")
    runs, results, standing = [], [], {}
    for run_id, item in enumerate(finished, first):
        task, result = item.task, item.result
        slot = (task.stock, task.method.name, task.scenario)
        status, estimates = None, None
        if result:
            status = status_of(None if result.failures else result.finding)
            estimates = json.dumps(estimates_of(result))
            document = result.to_json()
            summary = {name: value for name, value in document.items() if name not in _BULKY}
            packed = gzip.compress(json.dumps(document).encode(), 3, mtime=0)
            results.append((run_id, json.dumps(summary), packed, _archive(result)))
        ending = (item.outcome, item.message, status, estimates)
        runs.append((run_id, task.key, *slot, *ending, json.dumps(task.inputs), as_of, item.finished_at))
        if item.outcome != "crashed":
            standing[slot] = run_id
    with transaction(db):
        append(db, "runs", runs)
        append(db, "results", results)
        record_standing(db, standing)


def runs_by_key(db: Connection, keys: Collection[str]) -> dict[str, Run]:
    """The latest run of each key. A crash hides no earlier result, and a pruned run does not count."""
    db.register("wanted", pl.DataFrame({"key": list(keys)}, {"key": pl.String}).to_arrow())
    latest = """SELECT arg_max(run_id, (outcome != 'crashed', run_id)) FROM runs SEMI JOIN wanted USING (key)
        WHERE outcome != 'fitted' OR run_id IN (SELECT run_id FROM results) GROUP BY key"""
    return {run.key: run for run in _runs(db, latest)}


def runs_by_id(db: Connection, run_ids: Iterable[int]) -> dict[int, Run]:
    return {run.run_id: run for run in _runs(db, "SELECT unnest(?::BIGINT[])", list(run_ids))}


def stored_results(db: Connection, run_ids: Collection[int]) -> dict[int, tuple[bytes, bytes]]:
    """Each result as gzipped JSON, with the archive of its draws."""
    # Numbers in the text let DuckDB pass over the other rows without reading their blobs.
    wanted = ", ".join(f"{run_id:d}" for run_id in run_ids) or "NULL"
    rows = db.execute(f"SELECT run_id, document, draws FROM results WHERE run_id IN ({wanted})").fetchall()
    return {run_id: (document, draws) for run_id, document, draws in rows}


def full_results(db: Connection, run_ids: Collection[int]) -> dict[int, Result]:
    """Each result with its draws."""
    return {
        run_id: with_draws(json.loads(gzip.decompress(document)), draws)
        for run_id, (document, draws) in stored_results(db, run_ids).items()
    }


def with_draws(document: Row, archive: bytes) -> Result:
    names, *arrays = np.load(io.BytesIO(archive)).values()
    return Result.model_validate({**document, "draws": dict(zip(names.tolist(), arrays, strict=True))})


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
        f"""SELECT run_id, key, outcome, message, finished_at, summary, attempts
        FROM runs LEFT JOIN results USING (run_id)
        JOIN (SELECT key, count(*) AS attempts FROM runs GROUP BY key) USING (key)
        WHERE run_id IN ({run_ids})""",
        parameters,
    )
    return [Run(*row) for row in rows.fetchall()]


def _archive(result: Result) -> bytes:
    # Plugins name the arrays, and a name such as "file" would collide with an argument of savez.
    archive = io.BytesIO()
    np.savez(archive, np.array(list(result.draws), dtype=str), *result.draws.values())
    return archive.getvalue()
