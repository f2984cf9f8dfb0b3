"""Sets a load's records against those already there, so that nothing counts twice."""

from collections.abc import Collection
from dataclasses import dataclass

from ilish_warehouse import _sql
from ilish_warehouse._database import scalar
from ilish_warehouse.loading._incoming import Incoming

_UNITS = {"lengths": "sample", "logbook": "trip", "hauls": "haul"}


@dataclass(frozen=True)
class Overlap:
    """How many records repeat earlier ones, how many earlier ones they change, and from which loads."""

    unchanged: int = 0
    superseded: int = 0
    changed_loads: frozenset[int] = frozenset()


def merge(incoming: Incoming, given: Collection[str]) -> Overlap:
    """Supersede every earlier record that shares a key with a new one. `given` is the file's columns.

    Unchanged records are stored again, so that undoing either load leaves the other whole.
    """
    db, table = incoming.db, incoming.table
    if not table.key:
        _number_equal_rows(incoming)
    if not has_earlier(incoming):
        return Overlap()
    db.execute(
        f"""CREATE OR REPLACE TEMP TABLE replaced AS FROM {incoming.earlier} AS before
        SEMI JOIN {incoming.new} AS after ON {_sql.same(table, "before", "after")}"""
    )
    if table.parameters or table.name == "index":  # JABBA keeps values and their errors in two files
        _carry_over(incoming, given)
    columns = _sql.quoted(_sql.content(table) if table.key else _sql.key(table))
    db.execute(
        f"""CREATE OR REPLACE TEMP TABLE changed AS
        SELECT {columns} FROM replaced EXCEPT ALL SELECT {columns} FROM {incoming.new}"""
    )
    replaced, changed = (scalar(db, f"SELECT count(*) FROM {name}") for name in ("replaced", "changed"))
    loads = _report_changes(incoming) if changed else frozenset()
    if table.name in _UNITS:
        _report_leftovers(incoming)
    db.execute(
        "INSERT INTO supersessions SELECT ?, record_id, ?, ? FROM replaced",
        [table.name, incoming.load_id, incoming.load_id],
    )
    return Overlap(replaced - changed, changed, loads)


def has_earlier(incoming: Incoming) -> bool:
    return bool(
        scalar(incoming.db, f"SELECT 1 FROM {incoming.stored} WHERE load_id < ? LIMIT 1", incoming.load_id)
    )


def take_over(incoming: Incoming) -> None:
    """The rest of a partial load adds to that load's rows of the same key, so it must hold them too."""
    table = incoming.table
    if not (incoming.completes and table.repeats):
        return
    key = _sql.key(table) if table.key else _sql.content(table)
    incoming.db.execute(
        f"DELETE FROM {incoming.stored} WHERE load_id = ? AND record_id & {_sql.OWN} = 0", [incoming.load_id]
    )
    incoming.db.execute(
        f"""INSERT INTO {incoming.stored} SELECT * REPLACE (
            $load AS load_id, ($load::BIGINT << 32) + row_number() OVER (ORDER BY record_id) AS record_id)
        FROM (
            SELECT before.* FROM {incoming.stored} AS before
            SEMI JOIN {incoming.new} AS after ON {_sql.equal(key, "before", "after")}
            WHERE load_id IN {_sql.listed(incoming.completes)}
            QUALIFY load_id = max(load_id) OVER (PARTITION BY {_sql.quoted(key)}))""",
        {"load": incoming.load_id},
    )


def _number_equal_rows(incoming: Incoming) -> None:
    incoming.db.execute(
        f"""UPDATE {incoming.stored} AS stored SET occurrence = numbered.place FROM (
            SELECT record_id, row_number() OVER (
                PARTITION BY {_sql.quoted(_sql.content(incoming.table))} ORDER BY record_id) AS place
            FROM {incoming.new}) AS numbered
        WHERE stored.record_id = numbered.record_id"""
    )


def _carry_over(incoming: Incoming, given: Collection[str]) -> None:
    """A file of weights must not erase growth. A blank in a column that the file has does erase."""
    table = incoming.table
    if absent := [name for name in table.names if name not in given]:
        # A year's error is not that of its months.
        match = _sql.equal(
            [name for name in table.key if name != "month" or name in given], "before", "after"
        )
        incoming.db.execute(
            f"""UPDATE {incoming.stored} AS after SET
                {", ".join(f'"{name}" = coalesce(after."{name}", before."{name}")' for name in absent)}
            FROM replaced AS before
            WHERE after.load_id = ? AND {match}""",
            [incoming.load_id],
        )


def _report_changes(incoming: Incoming) -> frozenset[int]:
    table = incoming.table
    content = _sql.content(table)
    changed = f"(FROM replaced SEMI JOIN changed ON {_sql.equal(content, 'replaced', 'changed')})"
    differences = ", ".join(
        f"""CASE WHEN before."{name}" IS DISTINCT FROM after."{name}" THEN '{name} '
            || coalesce(before."{name}"::VARCHAR, 'blank') || ' becomes '
            || coalesce(after."{name}"::VARCHAR, 'blank') END"""
        for name in content
    )
    incoming.flag(
        "warning",
        "they supersede earlier rows",
        f"""SELECT DISTINCT ON (before.record_id) after.sheet, after.source_row, NULL, NULL,
            format('It supersedes row {{}} of load {{}}: {{}}.', before.source_row, before.load_id,
                coalesce(nullif(concat_ws(', ', {differences}), ''), 'a repeat of it is removed'))
        FROM {changed} AS before JOIN {incoming.new} AS after ON
            {_sql.same(table, "before", "after")}
        ORDER BY before.record_id, after.record_id""",
    )
    return frozenset(
        load for (load,) in incoming.db.execute(f"SELECT DISTINCT load_id FROM {changed}").fetchall()
    )


def _report_leftovers(incoming: Incoming) -> None:
    """Earlier rows of a sample, trip or haul that the file alters, but does not replace."""
    table, noun = incoming.table, _UNITS[incoming.table.name]
    unit = table.key[:-1]
    altered = (
        f"(FROM {incoming.new} AS after ANTI JOIN replaced ON "
        f"{_sql.equal(_sql.content(table), 'after', 'replaced')})"
    )
    remedy = "If this file is the whole correction, load it with --replaces {0}."
    if table.name == "lengths":
        remedy += " If it is another sample of the same day, name it in a column `sample` or `site`."
    incoming.flag(
        "warning",
        f"their {noun} has rows in an earlier load",
        f"""SELECT min(after.sheet), min(after.source_row), NULL, NULL,
            format('This {noun} has other rows in load {{0}}, which stay. {remedy}', max(before.load_id))
        FROM {altered} AS after JOIN {incoming.staying} AS before
        ON {_sql.same(table, "before", "after", unit)}
        WHERE before.load_id NOT IN {_sql.listed(incoming.completes)}
        GROUP BY {_sql.quoted(unit, "after.")}""",
    )
