"""Loads one file inside an open transaction."""

import hashlib
import json
from collections.abc import Collection, Sequence
from pathlib import Path

import polars as pl

from ilish import TABLES, IlishError
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, frame, last_load, now, scalar
from ilish_warehouse._export import tidy
from ilish_warehouse._problems import Problems
from ilish_warehouse.loading._again import already_loaded
from ilish_warehouse.loading._checks import check_batch, check_merged
from ilish_warehouse.loading._duplicates import check_bins, check_repeats, check_trips
from ilish_warehouse.loading._history import restand, take_stock
from ilish_warehouse.loading._incoming import Incoming
from ilish_warehouse.loading._merging import has_earlier, merge, take_over
from ilish_warehouse.loading._names import Names, warn_of_shadowed
from ilish_warehouse.loading._ranges import check_ranges
from ilish_warehouse.loading._report import FileReport
from ilish_warehouse.loading._rest import Rest, completed_loads, mark_of
from ilish_warehouse.loading._stocks import announce_stocks, record_contents
from ilish_warehouse.loading._terms import Terms
from ilish_warehouse.reading import Extract, NotATableError, Reading, decide_conventions, find_tables, records

_PREVIEW_ROWS = 8


def load_file(db: Connection, path: Path, terms: Terms, siblings: Collection[int] | None) -> FileReport:
    """The caller keeps what was written only if the outcome is "loaded".

    `siblings` is the loads made from the same folder, or None for a file that the user named.
    """
    load = _Load(db, path, terms, siblings)
    problems = load.problems
    try:
        load.run()
    except NotATableError as error:
        if siblings is not None:
            problems = Problems(path.name)
            problems.add("note", str(error))
            return FileReport(path.name, "passed_over", problems=problems.all())
        problems.add("error", str(error))
    except IlishError as error:
        problems.add("error", str(error))
    except OSError as error:
        remedy = "Close it in other programs, and check its permissions."
        problems.add("error", f"It cannot be read: {error.strerror}. {remedy}")
    report = load.report
    if load.refused:
        report = FileReport(
            path.name, "rejected", tables=report.tables, rejected=load.rows, preview=report.preview
        )
    elif load.rest and report.rejected and terms.rest_folder and not terms.dry_run:
        stem = f"{path.stem[:100]}-rest-of-load-{load.load_id}"
        report.rest_files = load.rest.write(
            terms.rest_folder, stem, mark_of(load.load_id, load.sha256), problems
        )
    report.problems = problems.all()
    return report


class _Load:
    def __init__(self, db: Connection, path: Path, terms: Terms, siblings: Collection[int] | None) -> None:
        self._db, self._path, self._terms, self._siblings = db, path, terms, siblings
        self.report, self.problems = FileReport(path.name), Problems(path.name)
        self.rest = Rest() if terms.rest_folder else None
        self.load_id, self.sha256, self.rows = last_load(db) + 1, "", 0

    @property
    def refused(self) -> bool:
        if self.rest is None or not self.problems.errors:
            return bool(self.problems.errors)
        return bool(self.problems.fatal) or self.rest.count() >= self.rows

    def run(self) -> None:
        db, terms, report = self._db, self._terms, self.report
        with self._path.open("rb") as file:
            self.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        if already_loaded(db, self.sha256, terms, report, self.problems):
            return
        names = Names(db, terms.replaces, self.problems)
        reading = Reading(terms.options, self.problems, lambda name: bool(names.stocks.meanings(name)))
        extracts = find_tables(self._path, reading)
        if len(extracts) > 1:  # such as the template's unused sheets
            extracts = [extract for extract in extracts if extract.has_rows()]
        completes = completed_loads(db, extracts)
        report.load_id, report.tables = self.load_id, sorted({extract.table.name for extract in extracts})
        db.execute("INSERT INTO standings VALUES (?, ?, true)", [self.load_id, self.load_id])
        if extracts:
            self._store(extracts, names)
        for name in report.tables:
            incoming = Incoming(db, TABLES[name], self.load_id, self.problems, terms, self.rest, completes)
            self._settle(incoming, [extract for extract in extracts if extract.table.name == name])
        if not self.refused:
            self._record(next(iter(completes), None))
        names.report(report.new_stocks)

    def _store(self, extracts: Sequence[Extract], names: Names) -> None:
        """Append the rows that are free of errors, so that checks across rows can report in the same pass."""
        try:
            conventions = decide_conventions(extracts, self._terms.options, self.problems)
        except IlishError:
            self.rows = sum(extract.count_rows() for extract in extracts)
            raise
        for extract in extracts:
            for batch, rows in records(extract, conventions, self.problems):
                check_batch(batch, rows)
                rows = names.resolve(batch, rows)
                first = (self.load_id << 32) + _sql.OWN + self.rows
                self.rows += rows.height
                if not batch.sound.all():
                    if self.rest:
                        self.rest.add_unsound(batch, rows)
                    rows = rows.filter(batch.sound)
                numbers = pl.int_range(first, first + rows.height, dtype=pl.Int64, eager=True)
                rows = rows.with_columns(load_id=self.load_id, record_id=numbers)
                # Not `register`: the transaction would keep every batch in memory until its end.
                incoming = rows.to_arrow()  # noqa: F841
                self._db.execute(f"INSERT INTO {extract.table.name}_records BY NAME FROM incoming")

    def _settle(self, incoming: Incoming, extracts: Sequence[Extract]) -> None:
        table, earlier = incoming.table, has_earlier(incoming)
        if self._siblings is not None and not table.repeats and _split_by_extras(incoming):
            raise NotATableError(
                f"It has the columns of {table.name}, but its further columns split the rows more finely."
            )
        take_over(incoming)
        repeats = check_repeats(incoming)
        check_ranges(incoming, earlier)
        # Rows that are set aside no longer supersede, which can lay bare another overlap.
        while earlier and check_bins(incoming) and self.rest:
            pass
        take_over(incoming)
        check_trips(incoming, earlier)
        if self._terms.dry_run:
            query = (
                f"SELECT {_sql.quoted(_sql.content(table))} FROM {incoming.new} ORDER BY record_id LIMIT ?"
            )
            self.report.preview[table.name] = tidy(table, frame(self._db, query, _PREVIEW_ROWS)).to_dicts()
        if repeats and not self.rest and not table.repeats:
            return
        overlap = merge(incoming, {column for extract in extracts for column in extract.headers})
        if table.parameters and overlap.changed_loads.intersection(self._siblings or ()):
            raise NotATableError(
                f"It gives other {table.name} values than a file before it. To use them, load it by name."
            )
        check_merged(incoming)
        record_contents(incoming)
        taken = scalar(self._db, f"SELECT count(*) FROM {incoming.new} WHERE record_id & {_sql.OWN} = 0")
        self.report.unchanged += max(overlap.unchanged - taken, 0)
        self.report.superseded += overlap.superseded

    def _record(self, completes: int | None) -> None:
        db, report, replaces = self._db, self.report, self._terms.replaces
        report.rejected = self.rest.count() if self.rest else 0
        report.added = self.rows - report.rejected - report.unchanged
        if not self.rows:
            self.problems.add("warning", "It has a header but no rows.")
        if replaces:
            restand(db, self.load_id, {replaces: False})
            changes = take_stock(db, self.load_id, [self.load_id, replaces])
            report.superseded = changes.removed
            self.problems.add(
                "note", f"It replaces load {replaces}. {changes.removed:,} rows were changed or removed."
            )
            for example in changes.examples:
                self.problems.add("note", f"No longer there: {example}.")
        report.new_stocks = announce_stocks(db, self.load_id, self.problems)
        if "species" in report.tables:
            warn_of_shadowed(db, self.problems)
        counts = (report.added, report.unchanged, report.superseded, report.rejected)
        options = json.dumps(self._terms.options.stated())
        db.execute(
            "INSERT INTO loads VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)",
            [self.load_id, now(), self._path.name, self.sha256, *counts, options, replaces, completes],
        )


def _split_by_extras(incoming: Incoming) -> bool:
    """Whether rows that share a key differ in a further column, as in a list of studies or areas."""
    key = _sql.quoted(incoming.table.key)
    return bool(
        scalar(incoming.db, f"SELECT 1 FROM {incoming.new} GROUP BY {key} HAVING count(DISTINCT extra) > 1")
    )
