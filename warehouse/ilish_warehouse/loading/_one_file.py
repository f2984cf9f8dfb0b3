"""Loads one file inside an open transaction."""

import hashlib
from collections.abc import Collection, Sequence
from pathlib import Path

import polars as pl

from ilish import TABLES, IlishError
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, last_load, now, scalar
from ilish_warehouse._problems import Problems
from ilish_warehouse.loading._checks import check_batch, check_merged, check_repeats
from ilish_warehouse.loading._history import count_changes, restand
from ilish_warehouse.loading._incoming import Incoming
from ilish_warehouse.loading._merging import merge
from ilish_warehouse.loading._report import FileReport
from ilish_warehouse.loading._stocks import announce_stocks, record_contents
from ilish_warehouse.reading import (
    Extract,
    NotATableError,
    ReadOptions,
    decide_conventions,
    find_tables,
    records,
)


def load_file(
    db: Connection, path: Path, options: ReadOptions, siblings: Collection[int] | None, replaces: int | None
) -> FileReport:
    """The caller keeps what was written only if the outcome is "loaded".

    `siblings` is the loads made from the same folder, or None for a file that the user named.
    """
    report, problems = FileReport(path.name), Problems(path.name)
    try:
        with path.open("rb") as file:
            sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        if not _already_loaded(db, sha256, replaces, report, problems):
            report.load_id = load_id = last_load(db) + 1
            db.execute(
                "INSERT INTO loads (load_id, loaded_at, file, sha256, replaces) VALUES (?, ?, ?, ?, ?)",
                [load_id, now(), path.name, sha256, replaces],
            )
            db.execute("INSERT INTO standings VALUES (?, ?, true)", [load_id, load_id])
            extracts = find_tables(path, options, problems)
            _store(db, load_id, extracts, options, report, problems)
            _settle(db, load_id, extracts, siblings, replaces, report, problems)
    except NotATableError as error:
        if siblings is not None:
            problems = Problems(path.name)
            problems.add("note", str(error))
            return FileReport(path.name, "passed_over", problems=problems.all())
        problems.add("error", str(error))
    except IlishError as error:
        problems.add("error", str(error))
    except OSError as error:
        problems.add(
            "error",
            f"It cannot be read: {error.strerror}. Close it in other programs, and check its permissions.",
        )
    if problems.errors:
        rows = report.added + report.unchanged + report.rejected
        report = FileReport(path.name, "rejected", tables=report.tables, rejected=rows)
    report.problems = problems.all()
    return report


def _already_loaded(
    db: Connection, sha256: str, replaces: int | None, report: FileReport, problems: Problems
) -> bool:
    """The same bytes change nothing, so that loading a folder again never undoes a later correction."""
    found = db.execute(
        f"""SELECT load_id, added + unchanged, list(DISTINCT table_name) FILTER (table_name IS NOT NULL)
        FROM loads LEFT JOIN load_contents USING (load_id)
        WHERE sha256 = ? AND load_id IN {_sql.standing_loads()} GROUP BY ALL""",
        [None if replaces else sha256],  # it may replace itself, to be read with other options
    ).fetchall()
    if not found:
        return False
    report.load_id, report.unchanged, tables = found[0]
    report.outcome, report.tables = "already_loaded", sorted(tables or [])
    problems.add("note", f"This very file is load {report.load_id}, so nothing changes.")
    later = scalar(
        db,
        f"""SELECT max(by_load) FROM supersessions JOIN loads ON load_id = by_load
        WHERE record_id >> 32 = ? AND superseded > 0 AND by_load IN {_sql.standing_loads()}""",
        report.load_id,
    )
    if later:
        problems.add("warning", f"Load {later} has since superseded rows of it, and its values stand.")
    return True


def _store(
    db: Connection,
    load_id: int,
    extracts: Sequence[Extract],
    options: ReadOptions,
    report: FileReport,
    problems: Problems,
) -> None:
    """Append the rows that are free of errors, so that checks across rows can report in the same pass."""
    report.tables = sorted({extract.table.name for extract in extracts})
    try:
        conventions = decide_conventions(extracts, options, problems)
    except IlishError:
        report.rejected = sum(extract.count_rows() for extract in extracts)
        raise
    for extract in extracts:
        for batch, rows in records(extract, conventions, problems):
            check_batch(batch, rows)
            sound = rows.filter(batch.sound).with_columns(
                load_id=load_id,
                record_id=pl.int_range(pl.len(), dtype=pl.Int64) + (load_id << 32) + report.added,
            )
            db.register("incoming", sound.to_arrow())
            db.execute(f"INSERT INTO {extract.table.name}_records BY NAME FROM incoming")
            db.unregister("incoming")
            report.added += sound.height
            report.rejected += rows.height - sound.height


def _settle(
    db: Connection,
    load_id: int,
    extracts: Sequence[Extract],
    siblings: Collection[int] | None,
    replaces: int | None,
    report: FileReport,
    problems: Problems,
) -> None:
    for name in report.tables:
        incoming = Incoming(db, TABLES[name], load_id, problems, replaces)
        own = [extract for extract in extracts if extract.table.name == name]
        if check_repeats(incoming):
            if siblings is not None and len(extracts) == 1 and _split_by_extras(incoming):
                raise NotATableError(
                    f"It has the columns of {name}, but its further columns split the rows more finely."
                )
            continue
        overlap = merge(incoming, {column for extract in own for column in extract.headers})
        if incoming.table.parameters and overlap.changed_loads.intersection(siblings or ()):
            raise NotATableError(
                f"It gives other {name} values than a file before it. To use them, load it by name."
            )
        check_merged(incoming)
        record_contents(incoming)
        report.added -= overlap.unchanged
        report.unchanged += overlap.unchanged
        report.superseded += overlap.superseded
    if not problems.errors:
        if not report.added + report.unchanged:
            problems.add("warning", "It has a header but no rows.")
        if replaces:
            restand(db, load_id, {replaces: False})
            report.superseded = count_changes(db, load_id, [load_id, replaces])[0]
            problems.add(
                "note", f"It replaces load {replaces}. {report.superseded:,} rows were changed or removed."
            )
        report.new_stocks = announce_stocks(db, load_id, problems)
        db.execute(
            "UPDATE loads SET added = ?, unchanged = ?, superseded = ? WHERE load_id = ?",
            [report.added, report.unchanged, report.superseded, load_id],
        )


def _split_by_extras(incoming: Incoming) -> bool:
    """Whether rows that share a key differ in a further column, as in a list of studies or areas."""
    query = (
        f"SELECT 1 FROM {incoming.new} GROUP BY {_sql.quoted(incoming.table.key)} HAVING "
        "count(DISTINCT extra) > 1"
    )
    return bool(scalar(incoming.db, query))
