"""SQL for the records that stood at a given load. Only names from `TABLES` are ever spliced in."""

from collections.abc import Iterable

from ilish import TABLES, Table

LATEST = 2**31 - 1
OWN = 2**31  # a record's number is its load's times 2**32, plus this unless it was taken over, plus its place


def quoted(names: Iterable[str], prefix: str = "") -> str:
    return ", ".join(f'{prefix}"{name}"' for name in names)


def listed(numbers: Iterable[int]) -> str:
    """A list for IN. It also holds 0, which numbers nothing, so that it is never empty."""
    return f"({', '.join(f'{number:d}' for number in (0, *numbers))})"


def equal(names: Iterable[str], left: str, right: str) -> str:
    """A join condition under which a blank equals a blank."""
    return " AND ".join(f'{left}."{name}" IS NOT DISTINCT FROM {right}."{name}"' for name in names)


def content(table: Table) -> list[str]:
    """The columns that make two records the same."""
    return [*table.names, "extra"]


def key(table: Table) -> list[str]:
    """A table without a key of its own is a bag of rows: the nth equal row stands for the same fish."""
    return list(table.key) or [*content(table), "occurrence"]


def year(table: Table) -> str:
    """An expression for a record's year."""
    return "year" if "year" in table.names else "year(date)" if "date" in table.names else "NULL::INTEGER"


def standing_loads(as_of: int = LATEST) -> str:
    """A subquery of the loads that had been made, and neither undone nor replaced."""
    return (
        f"(SELECT load_id FROM standings WHERE since <= {as_of:d} GROUP BY 1 HAVING arg_max(stands, since))"
    )


def current(table: Table, as_of: int = LATEST) -> str:
    """A subquery of the records of standing loads that no standing load supersedes."""
    return f"""(
        SELECT * FROM {table.name}_records
        ANTI JOIN (
            SELECT record_id FROM supersessions
            WHERE table_name = '{table.name}' AND since <= {as_of:d} AND by_load IN {standing_loads(as_of)}
        ) USING (record_id)
        WHERE load_id IN {standing_loads(as_of)})"""


def views() -> str:
    """Statements that name today's rows for people who query the warehouse themselves."""
    stocks = f"""CREATE OR REPLACE VIEW stocks AS
        SELECT DISTINCT stock FROM load_contents
        WHERE load_id IN {standing_loads()} AND table_name != 'species' AND stock IS NOT NULL"""
    tables = (f'CREATE OR REPLACE VIEW "{name}" AS FROM {current(table)}' for name, table in TABLES.items())
    return ";\n".join([stocks, *tables])
