"""Reads a whole DuckDB file. DuckDB checks a block only when a query happens to read it."""

import re

import duckdb

from ilish import IlishError

_KEYS_AT_A_TIME = 500  # for many more, DuckDB would scan the table
_DAMAGE = re.compile(
    "Data Corruption Error|Serialization Error|Corrupt (database|WAL) file|not a valid DuckDB database"
    "|Could not read (all|enough) bytes from file|Input/output error|Failure while replaying WAL"
)


class DamageError(IlishError):
    """A file is missing, or does not hold what was written to it. `fault` lacks the remedy."""

    def __init__(self, fault: str, remedy: str = "") -> None:
        super().__init__(f"{fault} {remedy}".strip())
        self.fault = fault


def is_damage(error: Exception) -> bool:
    """By its words, since DuckDB gives damage no class of its own."""
    return bool(_DAMAGE.search(str(error)))


def read_everything(db: duckdb.DuckDBPyConnection) -> None:
    """Every value of every table, and every key of every index. DuckDB raises if a block is damaged."""
    own = "database_name = current_database() AND schema_name = 'main'"
    for (table,) in db.execute(f"SELECT table_name FROM duckdb_tables() WHERE {own}").fetchall():
        db.execute(f"SELECT bit_xor(hash(*COLUMNS(*))) FROM {_quoted(table)}").fetchall()
    # A scan reads no index, so each key is looked up.
    keys = f"""SELECT table_name, constraint_column_names[1] FROM duckdb_constraints()
        WHERE {own} AND constraint_type IN ('PRIMARY KEY', 'UNIQUE')"""
    db.execute("SET disabled_optimizers = 'statistics_propagation'")  # which answers for a table of one row
    for table, key in (map(_quoted, names) for names in db.execute(keys).fetchall()):
        values = [value for (value,) in db.execute(f"SELECT {key} FROM {table} ORDER BY 1").fetchall()]
        stride = len(values) // _KEYS_AT_A_TIME + 2  # a run of numbers would become a range, and be scanned
        for batch in filter(None, (values[start::stride] for start in range(stride))):
            query = f"SELECT max(rowid) FROM {table} WHERE {key} IN ({', '.join('?' * len(batch))})"
            db.execute(query, batch).fetchall()
    db.execute("RESET disabled_optimizers")


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))
