"""Reads a folder of tables for a single fit, with no warehouse."""

from collections.abc import Collection
from pathlib import Path

import duckdb
import polars as pl

from ilish import TABLES, IlishError, Table
from ilish_warehouse import _sql
from ilish_warehouse._frames import for_methods, in_order
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading import Reading, ReadOptions, decide_conventions, find_tables, records
from ilish_warehouse.reading._files import explained

_MONTHLY = "catch_by_month"


def read_folder(
    folder: Path, names: Collection[str], options: ReadOptions
) -> tuple[dict[str, pl.DataFrame], list[str]]:
    """The tables NAME.csv that the folder has, and the warnings on them. Any error is raised.

    `catch_by_month` comes from catch.csv, if that has months.
    """
    tables: dict[str, pl.DataFrame] = {}
    warnings, errors = [], []
    for name in dict.fromkeys("catch" if name == _MONTHLY else name for name in names):
        if (path := folder / f"{name}.csv").exists():
            problems = Problems(path.name)
            try:
                tables |= _read(path, TABLES[name], options, problems)
            except IlishError as error:
                problems.add("error", str(error))
            errors += [str(item) for item in problems.all() if item.severity == "error"]
            warnings += [str(item) for item in problems.all() if item.severity != "error"]
    if errors:
        raise IlishError("\n".join(errors))
    return {name: rows for name, rows in tables.items() if name in names}, warnings


def _read(path: Path, table: Table, options: ReadOptions, problems: Problems) -> dict[str, pl.DataFrame]:
    extracts = find_tables(path, Reading(options, problems))
    if not extracts:
        return {table.name: table.empty()}
    other = extracts[0].table.name
    if not (extracts := [extract for extract in extracts if extract.table is table]):
        raise IlishError(f"It has the columns of {other}, not of {table.name}. Rename it.")
    with explained():
        conventions = decide_conventions(extracts, options, problems)
        found = (rows for extract in extracts for _, rows in records(extract, conventions, problems))
        rows = pl.concat(found, how="diagonal")
    key = [*table.key, *["part"] * ("part" in rows and table.name in _sql.PARTED)]
    if (
        table.key
        and not table.repeats
        and not problems.errors
        and not all(extract._adds_up for extract in extracts)
    ):
        for row in rows.filter(~pl.struct(key).is_first_distinct())["source_row"]:
            problems.add(
                "error", f"An earlier row has the same {' and '.join(table.key)}. Correct one.", row=row
            )
    if table.name == "catch" and "part" in rows:
        return _added_up(rows, problems)
    return {table.name: in_order(for_methods(table, rows))}


def _added_up(parts: pl.DataFrame, problems: Problems) -> dict[str, pl.DataFrame]:
    """The same sums as a warehouse gives its methods."""
    given = parts.with_columns(load_id=1, record_id=pl.int_range(pl.len())).to_arrow()  # noqa: F841
    with duckdb.connect() as db:
        years = db.sql(f"FROM {_sql.finished(_sql.annual('given'))}").pl()
        months = db.sql(f"FROM {_sql.by_month('given')} ORDER BY ALL").pl()
    problems.add("note", "The parts of each year's catch were added up.")
    by_year = {"catch": in_order(for_methods(TABLES["catch"], years))}
    return by_year | ({_MONTHLY: months} if months.height else {})
