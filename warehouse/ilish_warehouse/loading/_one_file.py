"""Loads one file inside an open transaction."""

import hashlib
import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from ilish import TABLES, IlishError
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, frame, last_load, now, scalar
from ilish_warehouse._export import tidy
from ilish_warehouse._problems import Problem, Problems
from ilish_warehouse._questions import UnsureError
from ilish_warehouse.loading._again import already_loaded
from ilish_warehouse.loading._checks import check_batch, check_merged
from ilish_warehouse.loading._duplicates import check_bins, check_repeats, check_trips
from ilish_warehouse.loading._history import restand, take_stock
from ilish_warehouse.loading._incoming import Incoming
from ilish_warehouse.loading._memory import Memory, check_effort_unit, remember
from ilish_warehouse.loading._merging import has_earlier, merge, take_over
from ilish_warehouse.loading._names import Names, warn_of_shadowed
from ilish_warehouse.loading._parts import check_displaced
from ilish_warehouse.loading._ranges import check_ranges
from ilish_warehouse.loading._report import FileReport, readable
from ilish_warehouse.loading._rest import Rest, completed_loads, mark_of
from ilish_warehouse.loading._stocks import announce_stocks, record_contents
from ilish_warehouse.loading._terms import Terms
from ilish_warehouse.reading import (
    Batch,
    Extract,
    NotATableError,
    Reading,
    Sheet,
    decide_conventions,
    find_tables,
    records,
)
from ilish_warehouse.reading._files import explained, refuse_size
from ilish_warehouse.reading._plan import Plan

_PREVIEW_ROWS = 8


def load_file(
    db: Connection, path: Path, terms: Terms, siblings: Collection[int] | None, opened: list[Sheet]
) -> FileReport:
    """The caller keeps what was written only if the outcome is "loaded".

    `siblings` is the loads made from the same folder, or None for a file that the user named.
    `opened` keeps the file's sheets from one try to the next.
    """
    load = _Load(db, path, terms, siblings)
    name, problems = load.report.file, load.problems
    try:
        load.run(opened)
    except IlishError as error:
        if isinstance(error, NotATableError) and siblings is not None:
            cause = error.questions[0].text if isinstance(error, UnsureError) else str(error)
            return FileReport(name, "passed_over", problems=[Problem("note", name, cause)])
        if isinstance(error, UnsureError):
            problems.ask(error.questions)
        else:
            problems.add("error", str(error))
    except OSError as error:
        remedy = "Close it in other programs, and check its permissions."
        problems.add("error", f"It cannot be read: {error.strerror}. {remedy}")
    report = load.report
    if load.refused:
        report = FileReport(
            name, "rejected", tables=report.tables, rejected=load.rows, preview=report.preview
        )
        report.questions = problems.questions
    elif load.rest and report.rejected and terms.rest_folder and not terms.dry_run:
        # A file's name is limited in bytes, of which a Bangla letter takes three.
        stem = Path(name).stem.encode()[:150].decode(errors="ignore").replace("?", "_")
        report.rest_files = load.rest.write(
            terms.rest_folder,
            f"{stem}-rest-of-load-{load.load_id}",
            mark_of(load.load_id, load.sha256),
            problems,
        )
    report.problems, report.plans, report.path = problems.all(), load.plans, readable(str(path))
    return report


class _Load:
    def __init__(self, db: Connection, path: Path, terms: Terms, siblings: Collection[int] | None) -> None:
        self._db, self._path, self._terms, self._siblings = db, path, terms, siblings
        self.report, self.problems = FileReport(readable(path.name)), Problems(readable(path.name))
        self.plans: list[Plan] = []
        self.rest = Rest() if terms.rest_folder else None
        self.load_id, self.sha256, self.rows = last_load(db) + 1, "", 0

    @property
    def refused(self) -> bool:
        if self.rest is None or not self.problems.errors:
            return bool(self.problems.errors)
        return bool(self.problems.fatal) or self.rest.count() >= self.rows

    def run(self, opened: list[Sheet]) -> None:
        db, terms, report = self._db, self._terms, self.report
        refuse_size(self._path)
        with self._path.open("rb") as file:
            self.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        if already_loaded(db, self.sha256, terms, report, self.problems):
            return
        names = Names(db, terms.replaces, self.problems)
        reading = Reading(
            terms.options, self.problems, lambda name: bool(names.stocks.meanings(name)), _plans=self.plans
        )
        reading = replace(reading, _is_partial=self.rest is not None, _opened=opened)
        if not terms._fresh:
            memory = Memory(db, report.file, terms.replaces)
            reading = replace(reading, _recall=memory.recall, _encodings=memory.encodings())
        extracts = find_tables(self._path, reading)
        if len(extracts) > 1:  # such as the template's unused sheets
            with explained():
                extracts = [extract for extract in extracts if extract.has_rows()]
        completes = completed_loads(db, extracts)
        report.load_id, report.tables = self.load_id, sorted({extract.table.name for extract in extracts})
        db.execute("INSERT INTO standings VALUES (?, ?, true)", [self.load_id, self.load_id])
        if extracts:
            self._store(extracts, names)
        for name in report.tables:
            incoming = Incoming(db, TABLES[name], self.load_id, self.problems, terms, self.rest, completes)
            own = [extract for extract in extracts if extract.table.name == name]
            unknown = {column: extract.headers[column] for extract in own for column in extract._unknown}
            self._settle(
                replace(incoming, adds_up=all(extract._adds_up for extract in own), unknown=unknown), own
            )
        if not self.refused:
            self._record(next(iter(completes), None))
        names.report(report.new_stocks)

    def _store(self, extracts: Sequence[Extract], names: Names) -> None:
        """Append the rows that are free of errors, so that checks across rows can report in the same pass."""
        for batch, rows in self._records(extracts):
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
            if batch.extract.table.name not in _sql.PARTED:  # an index may have its year from a date
                rows = rows.drop("part", "split", strict=False)
            rows = rows.drop(
                column.name for column in rows if column.null_count() == rows.height > 0
            )  # for speed
            # Not `register`: the transaction would keep every batch in memory until its end.
            incoming = rows.to_arrow()  # noqa: F841
            self._db.execute(f"INSERT INTO {batch.extract.table.name}_records BY NAME FROM incoming")

    def _records(self, extracts: Sequence[Extract]) -> Iterator[tuple[Batch, pl.DataFrame]]:
        """Each file of an archive has its own conventions."""
        with explained():
            for member in dict.fromkeys(extract.sheet._member for extract in extracts):
                own = [extract for extract in extracts if extract.sheet._member == member]
                try:
                    conventions = decide_conventions(own, self._terms.options, self.problems)
                except IlishError:
                    self.rows = sum(extract.count_rows() for extract in extracts)
                    raise
                for extract in own:
                    yield from records(extract, conventions, self.problems)

    def _settle(self, incoming: Incoming, extracts: Sequence[Extract]) -> None:
        table, earlier = incoming.table, has_earlier(incoming)
        if self._siblings is not None and not table.repeats and _splits_finely(incoming, self._siblings):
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
        if earlier:
            check_displaced(incoming)
        self.report.receipt.add(incoming, earlier)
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
        report.receipt.add_units(self.plans)
        check_effort_unit(db, self.plans, self.problems)
        remember(db, self.load_id, report.file, self.plans)
        if "species" in report.tables:
            warn_of_shadowed(db, self.problems)
        counts = (report.added, report.unchanged, report.superseded, report.rejected)
        options = json.dumps(self._terms.options.stated())
        db.execute(
            "INSERT INTO loads VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)",
            [self.load_id, now(), report.file, self.sha256, *counts, options, replaces, completes],
        )


def _splits_finely(incoming: Incoming, siblings: Collection[int]) -> bool:
    """Whether it is a list of studies, or a breakdown of catches that a file beside it gives whole."""
    db, table = incoming.db, incoming.table
    if table.name == "catch":
        query = f"""SELECT 1 FROM {incoming.new} AS after SEMI JOIN {incoming.earlier} AS before
            ON {_sql.equal(table.key, "before", "after")} AND before.load_id IN {_sql.listed(siblings)}
            AND before.split IS NULL WHERE after.split IS NOT NULL"""
    else:
        query = (
            f"SELECT 1 FROM {incoming.new} GROUP BY {_sql.quoted(table.key)} HAVING count(DISTINCT extra) > 1"
        )
    return bool(scalar(db, f"{query} LIMIT 1"))
