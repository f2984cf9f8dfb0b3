"""Frees the space of old draws and charts. A pruned run keeps its inputs and estimates."""

import json
from datetime import datetime

from ilish_warehouse._database import Connection, scalar, transaction

_DEAD_SHARE = 0.25


def prune(db: Connection, before: datetime) -> int:
    """Prune the runs that last stood before this time, except released ones and those that fed them."""
    with transaction(db):
        count = scalar(
            db,
            """DELETE FROM results WHERE run_id IN (
                SELECT run_id FROM runs WHERE finished_at < $1 AND key NOT IN (SELECT unnest($2::VARCHAR[]))
                EXCEPT SELECT run_id FROM assessments QUALIFY coalesce(
                    lead(since) OVER (PARTITION BY stock, method, scenario ORDER BY assessment_id) >= $1,
                    true))""",
            before,
            sorted(_released_keys(db)),
        )
    _reclaim(db)
    return int(count)


def _released_keys(db: Connection) -> set[str]:
    kept: set[str] = set()
    rows = db.execute("SELECT key, inputs FROM runs SEMI JOIN releases USING (run_id)").fetchall()
    while rows:
        kept.update(key for key, _ in rows)
        upstream = {key for _, inputs in rows for key in json.loads(inputs)["upstream"].values()} - kept
        query = "SELECT key, inputs FROM runs WHERE key IN (SELECT unnest(?::VARCHAR[]))"
        rows = db.execute(query, [list(upstream)]).fetchall()
    return kept


def _reclaim(db: Connection) -> None:
    """DuckDB only marks deleted rows. Their space is reused once the table has been written anew."""
    slots = scalar(db, "SELECT estimated_size FROM duckdb_tables() WHERE table_name = 'results'")
    if scalar(db, "SELECT count(*) FROM results") < (1 - _DEAD_SHARE) * slots:
        definition = scalar(db, "SELECT sql FROM duckdb_tables() WHERE table_name = 'results'")
        with transaction(db):
            db.execute("ALTER TABLE results RENAME TO pruned_results")
            db.execute(definition)
            db.execute("INSERT INTO results FROM pruned_results; DROP TABLE pruned_results")
