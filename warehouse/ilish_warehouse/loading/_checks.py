"""Checks on values that are well formed but cannot be right, or would count twice."""

from datetime import date, timedelta

import polars as pl

from ilish import LifeHistory
from ilish_warehouse import _sql
from ilish_warehouse._database import frame, now
from ilish_warehouse.loading._incoming import Incoming
from ilish_warehouse.reading import Batch

_FIRST_YEAR = 1500


def check_batch(batch: Batch, records: pl.DataFrame) -> None:
    """The checks that need only the row itself."""
    tomorrow = now().date() + timedelta(days=1)  # it is already tomorrow in some time zones
    limits = {"date": (date(_FIRST_YEAR, 1, 1), tomorrow), "year": (_FIRST_YEAR, tomorrow.year)}
    for name, (first, last) in limits.items():
        if name in batch.extract.headers and name in batch.extract.table.names:
            batch.flag("error", records[name] > last, name, "It lies in the future. Correct it.")
            batch.flag("error", records[name] < first, name, "It is too long ago. Write the year in full.")


def check_repeats(incoming: Incoming) -> int:
    """Flag rows that repeat others of the same file, and return how many of them are errors."""
    table = incoming.table
    if not table.key:
        return 0
    names = _sql.content(table) if table.repeats else list(table.key)
    columns = _sql.quoted(names)
    # Grouping ten million hashes takes a fraction of the memory that grouping their rows would.
    repeated = f"""FROM (
        SELECT *, min(record_id) OVER same AS first_record, min(source_row) OVER same AS first_row
        FROM {incoming.new} WHERE hash({columns}) IN (
            SELECT hash({columns}) FROM {incoming.new} GROUP BY ALL HAVING count(*) > 1)
        WINDOW same AS (PARTITION BY {columns})) WHERE record_id > first_record"""
    if table.repeats:
        single_fish = " AND count > 1" if table.name == "lengths" else ""
        message = (
            "'It repeats row ' || first_row || ' exactly, and both count. Delete it if it was entered twice.'"
        )
        query = f"SELECT sheet, source_row, NULL, NULL, {message} {repeated}{single_fish}"
        incoming.flag("warning", "they repeat earlier rows exactly", query)
        return 0
    keys = " and ".join(names)
    message = f"'Row ' || first_row || ' has the same {keys}. Keep one of them.'"
    query = (
        f"SELECT sheet, source_row, '{', '.join(names)}', concat_ws(', ', {columns}), {message} {repeated}"
    )
    return incoming.flag("error", f"they repeat the {keys} of an earlier row", query)


def check_merged(incoming: Incoming) -> None:
    """The checks that need the rest of the warehouse."""
    if incoming.table.name == "logbook":
        _check_trip_numbers(incoming)
    if incoming.table.name == "life_history":
        _check_life_history(incoming)


def _check_trip_numbers(incoming: Incoming) -> None:
    incoming.flag(
        "warning",
        "their trip number is already loaded",
        f"""SELECT min(after.sheet), min(after.source_row), 'trip', trip, format(
            'Load {{0}} has this trip with another date or vessel, and both count. If this file corrects it, '
            || 'load it with --replaces {{0}}.', max(before.load_id))
        FROM {incoming.new} AS after JOIN {incoming.staying} AS before USING (trip)
        WHERE NOT ({_sql.equal(["date", "vessel"], "before", "after")}) GROUP BY trip""",
    )


def _check_life_history(incoming: Incoming) -> None:
    for row in frame(incoming.db, incoming.new).iter_rows(named=True):
        values = LifeHistory.model_validate({name: row[name] for name in LifeHistory.model_fields})
        for sentence in values.contradictions():
            message = (
                f"For {row['stock']}, {sentence} Until then the methods that need them refuse the stock."
            )
            incoming.problems.add("warning", message, row["sheet"], row["source_row"])
