"""The run store: every fit, its result, and which run stands for each assessment."""

import gzip
import io
import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np
import polars as pl

from ilish import Result, Task
from ilish_warehouse._database import Connection, now, scalar, transaction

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


@dataclass(frozen=True)
class Run:
    """A stored run. `summary` is its result without series, tables, charts or draws."""

    run_id: int
    key: str
    outcome: RunOutcome
    message: str
    finished_at: datetime
    summary: Result | None
    attempts: int = 1  # runs that have had this key


def save_runs(db: Connection, finished: Sequence[Finished], as_of: int) -> None:
    first = scalar(db, "SELECT coalesce(max(run_id), 0) + 1 FROM runs")
    runs, results, draws, standing = [], [], [], {}
    for run_id, item in enumerate(finished, first):
        task = item.task
        inputs = json.dumps(task.inputs)
        runs.append(
            (
                run_id,
                task.key,
                task.stock,
                task.method.name,
                item.outcome,
                item.message,
                inputs,
                as_of,
                item.finished_at,
            )
        )
        if item.outcome != "crashed":
            standing[task.stock, task.method.name, task.scenario] = run_id
        if item.result:
            document = item.result.to_json()
            summary = {name: value for name, value in document.items() if name not in _BULKY}
            results.append(
                (run_id, json.dumps(summary), gzip.compress(json.dumps(document).encode(), 3, mtime=0))
            )
            draws.append((run_id, _archive(item.result)))
    with transaction(db):
        for name, rows in (("runs", runs), ("results", results), ("draws", draws)):
            _append(db, name, rows)
        record_standing(db, standing)


def runs_by_key(db: Connection, keys: Collection[str]) -> dict[str, Run]:
    """The latest run of each key. A crash does not hide an earlier result of the same key."""
    db.register("wanted", pl.DataFrame({"key": list(keys)}, {"key": pl.String}).to_arrow())
    latest = (
        "SELECT arg_max(run_id, (outcome != 'crashed', run_id)) FROM runs SEMI JOIN wanted USING (key) "
        "GROUP BY key"
    )
    return {run.key: run for run in _runs(db, latest)}


def runs_by_id(db: Connection, run_ids: Iterable[int]) -> dict[int, Run]:
    return {run.run_id: run for run in _runs(db, "SELECT unnest(?::BIGINT[])", list(run_ids))}


def documents(db: Connection, run_ids: Iterable[int]) -> dict[int, bytes]:
    """Each result as gzipped JSON."""
    query = "SELECT run_id, document FROM results WHERE run_id IN (SELECT unnest(?::BIGINT[]))"
    return dict(db.execute(query, [list(run_ids)]).fetchall())


def full_results(db: Connection, run_ids: Collection[int]) -> dict[int, Result]:
    """Each result with its draws."""
    query = "SELECT run_id, arrays FROM draws WHERE run_id IN (SELECT unnest(?::BIGINT[]))"
    archives = dict(db.execute(query, [list(run_ids)]).fetchall())
    return {
        run_id: Result.model_validate(
            {**json.loads(gzip.decompress(document)), "draws": _arrays(archives.get(run_id))}
        )
        for run_id, document in documents(db, run_ids).items()
    }


def standing_runs(db: Connection) -> dict[Slot, int]:
    """The run that last stood for each stock, method and scenario."""
    rows = db.execute(
        "SELECT stock, method, scenario, arg_max(run_id, assessment_id) FROM assessments GROUP BY ALL"
    )
    return {(stock, method, scenario): run_id for stock, method, scenario, run_id in rows.fetchall()}


def record_standing(db: Connection, run_ids: dict[Slot, int]) -> None:
    first, since = scalar(db, "SELECT coalesce(max(assessment_id), 0) + 1 FROM assessments"), now()
    _append(
        db,
        "assessments",
        [(number, *slot, run_id, since) for number, (slot, run_id) in enumerate(run_ids.items(), first)],
    )


def _runs(db: Connection, run_ids: str, *parameters: object) -> list[Run]:
    rows = db.execute(
        f"""SELECT run_id, key, outcome, message, finished_at, summary, attempts
        FROM runs LEFT JOIN results USING (run_id)
        JOIN (SELECT key, count(*) AS attempts FROM runs GROUP BY key) USING (key)
        WHERE run_id IN ({run_ids})""",
        parameters,
    )
    return [
        Run(
            run_id,
            key,
            outcome,
            message,
            finished_at,
            Result.model_validate_json(summary) if summary else None,
            attempts,
        )
        for run_id, key, outcome, message, finished_at, summary, attempts in rows.fetchall()
    ]


def _append(db: Connection, name: str, rows: Sequence[tuple[object, ...]]) -> None:
    if rows:
        db.register("appended", pl.DataFrame(rows, orient="row").to_arrow())
        db.execute(f"INSERT INTO {name} FROM appended")


def _archive(result: Result) -> bytes:
    # Plugins name the arrays, and a name such as "file" would collide with an argument of savez.
    archive = io.BytesIO()
    np.savez(archive, np.array(list(result.draws), dtype=str), *result.draws.values())
    return archive.getvalue()


def _arrays(archive: bytes | None) -> dict[str, object]:
    if archive is None:
        return {}
    names, *arrays = np.load(io.BytesIO(archive)).values()
    return dict(zip(names.tolist(), arrays, strict=True))
