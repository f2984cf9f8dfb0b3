"""The history of loads, and taking a load back."""

from dataclasses import dataclass, field

import polars as pl

from ilish import TABLES, IlishError
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, Warehouse, frame, last_load, now, scalar, transaction


@dataclass(frozen=True)
class Undone:
    """What an undo did. `removed` and `restored` count rows; a row with other values is in both."""

    load_id: int
    file: str
    removed: int
    restored: int
    stocks: list[str]


@dataclass
class Changes:
    """The rows taken out and put in, with some of the former as text."""

    removed: int = 0
    restored: int = 0
    examples: list[str] = field(default_factory=list)


def history(warehouse: Warehouse) -> pl.DataFrame:
    """A row for each load and undo, oldest first."""
    with warehouse.connect() as db:
        return frame(
            db,
            f"""SELECT load_id, loaded_at, file, tables, added, unchanged, superseded, rejected, options,
                replaces, completes, undoes,
                load_id IN {_sql.standing_loads()} AS stands
            FROM loads LEFT JOIN (
                SELECT load_id, string_agg(DISTINCT table_name, ', ' ORDER BY table_name) AS tables
                FROM load_contents GROUP BY load_id) USING (load_id)
            ORDER BY load_id""",
        )


def undo(warehouse: Warehouse, load_id: int | None = None) -> Undone:
    """Retract a load, by default the last that stands. What it superseded or replaced comes back."""
    with warehouse.connect() as db, transaction(db):
        if load_id is None:
            load_id = scalar(db, f"SELECT max(load_id) FROM {_sql.standing_loads()}")
        if load_id is None:
            raise IlishError("There is no load to undo.")
        require_standing(db, load_id)
        file, replaced = db.execute(
            "SELECT file, replaces FROM loads WHERE load_id = ?", [load_id]
        ).fetchall()[0]
        event = last_load(db) + 1
        db.execute("INSERT INTO loads (load_id, loaded_at, undoes) VALUES (?, ?, ?)", [event, now(), load_id])
        changes = {load_id: False} | ({replaced: True} if replaced else {})
        restand(db, event, changes)
        done = take_stock(db, event, list(changes))
        stocks = db.execute(
            "SELECT DISTINCT stock FROM load_contents WHERE load_id IN (?, ?) AND stock NOT NULL ORDER BY 1",
            [load_id, replaced],
        )
        return Undone(load_id, file, done.removed, done.restored, [stock for (stock,) in stocks.fetchall()])


def require_standing(db: Connection, load_id: int) -> None:
    if not scalar(db, f"SELECT ? IN {_sql.standing_loads()}", load_id):
        raise IlishError(
            f"There is no standing load {load_id}: it was never made, is itself an undo, or was undone or "
            "replaced. `ilish loads` lists them."
        )
    query = f"SELECT max(load_id) FROM loads WHERE completes = ? AND load_id IN {_sql.standing_loads()}"
    if rest := scalar(db, query, load_id):
        raise IlishError(f"Load {rest} is the rest of load {load_id}. Undo it first: ilish undo {rest}")


def restand(db: Connection, event: int, changes: dict[int, bool]) -> None:
    """Make loads stand or fall. Where records that come back share a key, the latest load wins."""
    db.executemany(
        "INSERT INTO standings VALUES (?, ?, ?)", [[load, event, stands] for load, stands in changes.items()]
    )
    for name in _tables_of(db, list(changes)):
        table = TABLES[name]
        identity = dict.fromkeys([*_sql.key(table), "load_id", *["split", "extra"] * (name in _sql.PARTED)])
        back = f"(FROM {_sql.current(table)} ANTI JOIN {_sql.current(table, event - 1)} USING (record_id))"
        db.execute(
            f"""WITH touched AS MATERIALIZED (
                FROM {_sql.current(table)} AS standing
                SEMI JOIN {back} AS back ON {_sql.equal(table.key or _sql.key(table), "standing", "back")})
            INSERT INTO supersessions SELECT ?, old.record_id, max(later.load_id), ?
            FROM touched AS old JOIN (SELECT DISTINCT {_sql.quoted(identity)} FROM touched) AS later
            ON {_sql.same(table, "old", "later")} AND old.load_id < later.load_id GROUP BY old.record_id""",
            [name, event],
        )


def take_stock(db: Connection, event: int, loads: list[int]) -> Changes:
    """What an event did to the tables of these loads."""
    changes = Changes()
    for name in _tables_of(db, loads):
        before, after = (_sql.current(TABLES[name], as_of) for as_of in (event - 1, event))
        columns = _sql.quoted(_sql.content(TABLES[name]))
        gone, come = (
            f"(SELECT {columns} FROM {one} ANTI JOIN {other} USING (record_id))"
            for one, other in ((before, after), (after, before))
        )
        changes.removed += scalar(db, f"SELECT count(*) FROM ({gone} EXCEPT ALL {come})")
        changes.restored += scalar(db, f"SELECT count(*) FROM ({come} EXCEPT ALL {gone})")
        examples = f"SELECT concat_ws(', ', {columns}) FROM ({gone} EXCEPT ALL {come}) ORDER BY 1 LIMIT 20"
        changes.examples += [text for (text,) in db.execute(examples).fetchall()]
    return changes


def _tables_of(db: Connection, loads: list[int]) -> list[str]:
    query = "SELECT DISTINCT table_name FROM load_contents WHERE load_id IN (SELECT unnest(?))"
    return [name for (name,) in db.execute(query, [loads]).fetchall()]
