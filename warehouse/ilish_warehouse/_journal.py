"""The record that explains results: past runs, releases, changes and nights."""

import json
import sys
from collections.abc import Collection, Sequence
from datetime import datetime

import polars as pl

from ilish import IlishError, Row
from ilish_warehouse._database import Connection, append, frame, now, rows_of, scalar

_CHANGE = ("stock", "previous_status", "status", "grade", "method")
_PACKED = ("moves", "causes", "basis")


def run_history(db: Connection, stock: str | None, method: str | None, limit: int | None) -> pl.DataFrame:
    """The latest runs, oldest first."""
    return frame(
        db,
        """FROM (
            SELECT run_id, finished_at, stock, method, scenario, outcome, status, message, key, as_of,
                run_id IN (SELECT run_id FROM releases) AS released,
                outcome = 'fitted' AND run_id NOT IN (SELECT run_id FROM results) AS pruned
            FROM runs WHERE stock = coalesce(?, stock) AND method = coalesce(?, method)
            ORDER BY run_id DESC LIMIT ?) ORDER BY run_id""",
        stock,
        method,
        limit,
    )


def run_record(db: Connection, run: int | str) -> Row:
    """All that is kept of a run, by its number or by the start of its key."""
    text = str(run)
    by_number = text.isdecimal() and len(text) < 12
    where = "run_id = ?::BIGINT" if by_number else "starts_with(key, $1) AND length($1) >= 8"
    query = f"FROM runs WHERE {where} ORDER BY outcome != 'crashed' DESC, run_id DESC LIMIT 1"
    if not (found := rows_of(db, query, text, packed=("inputs", "estimates"))):
        raise IlishError(f"There is no run {run}. `ilish runs` lists them.")
    return found[0]


def run_inputs(db: Connection, run_ids: Collection[int]) -> dict[int, Row]:
    query = "SELECT run_id, inputs FROM runs WHERE run_id IN (SELECT unnest(?::BIGINT[]))"
    return {row["run_id"]: row["inputs"] for row in rows_of(db, query, list(run_ids), packed=["inputs"])}


def add_release(db: Connection, status: Row, by: str, note: str) -> None:
    number = scalar(db, "SELECT coalesce(max(release_id), 0) + 1 FROM releases")
    append(db, "releases", [(number, status["stock"], status["run_id"], by, note, now(), json.dumps(status))])


def latest_releases(db: Connection) -> dict[str, Row]:
    """Each stock's released status, with who signed it."""
    rows = rows_of(
        db,
        """SELECT releases.*, key FROM releases JOIN runs USING (run_id)
        QUALIFY release_id = max(release_id) OVER (PARTITION BY releases.stock)""",
        packed=["status"],
    )
    return {
        row["stock"]: {
            **{name: row["status"][name] for name in ("status", "grade", "method", "finding")},
            **{name: row[name] for name in ("run_id", "key", "released_by", "note")},
            "bands": _bands(row["status"]),
            "released_at": row["released_at"].isoformat(timespec="seconds"),
        }
        for row in rows
    }


def _bands(status: Row) -> dict[str, str] | None:
    """Each question's status. A release of format 1 has no answers."""
    answers = status.get("answers")
    return None if answers is None else {question: answer["status"] for question, answer in answers.items()}


def add_changes(db: Connection, changes: Sequence[Row]) -> None:
    moment = now()
    rows = []
    for number, change in enumerate(changes, last_change_id(db) + 1):
        stock, *plain = (change[name] for name in _CHANGE)
        rows.append((number, stock, moment, *plain, *(json.dumps(change[name]) for name in _PACKED)))
    append(db, "changes", rows)


def last_change_id(db: Connection) -> int:
    return int(scalar(db, "SELECT coalesce(max(change_id), 0) FROM changes"))


def read_changes(db: Connection, after: int = 0, each: int | None = None) -> list[Row]:
    """The changes after a numbered one, oldest first. `each` keeps only so many of each stock's latest."""
    return rows_of(
        db,
        """SELECT * EXCLUDE (basis) FROM changes WHERE change_id > ?
        QUALIFY row_number() OVER (PARTITION BY stock ORDER BY change_id DESC) <= ?
        ORDER BY change_id""",
        after,
        each or sys.maxsize,
        packed=_PACKED,
    )


def latest_changes(db: Connection) -> dict[str, Row]:
    query = """SELECT stock, status, grade, method, basis FROM changes
        WHERE change_id IN (SELECT max(change_id) FROM changes GROUP BY stock)"""
    return {row["stock"]: row for row in rows_of(db, query, packed=_PACKED)}


def add_night(db: Connection, started_at: datetime, summary: str, faults: Sequence[str], told: int) -> None:
    append(db, "nights", [(started_at, now(), summary, json.dumps(list(faults)), told)])


def last_night(db: Connection) -> Row | None:
    return next(iter(last_nights(db, 1)), None)


def last_nights(db: Connection, count: int) -> list[Row]:
    """The latest first, in the order in which they were recorded, whatever the clock then said."""
    return rows_of(db, "FROM nights ORDER BY rowid DESC LIMIT ?", count, packed=["faults"])


def progress_marks(db: Connection) -> list[int]:
    """Numbers that grow whenever anything is loaded, undone, run or released."""
    names = ("load", "run", "assessment", "release")
    return [scalar(db, f"SELECT coalesce(max({name}_id), 0) FROM {name}s") for name in names]
