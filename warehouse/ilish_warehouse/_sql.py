"""SQL for the records that stood at a given load. Only names from `TABLES` are ever spliced in."""

from collections.abc import Iterable

from ilish import TABLES, Table

LATEST = 2**31 - 1
PARTED = ("catch", "lengths")  # their records may be parts of a year's catch, or of a day's lengths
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
    return [*table.key, *["part"] * (table.name in PARTED)] or [*content(table), "occurrence"]


def same(table: Table, left: str, right: str, names: Iterable[str] | None = None) -> str:
    """A join condition for two versions of one record, or of whatever `names` identify.

    Parts are apart if they differ in something that both state: January is not February, but a year's total
    is another version of each of its months. The same holds for the months of an index.
    """
    names = list((table.key or key(table)) if names is None else names)
    if table.name == "index" and "month" in names:
        names.remove("month")
        return f"{equal(names, left, right)} AND coalesce({left}.month = {right}.month, true)"
    condition = equal(names, left, right)
    if table.name not in PARTED:
        return condition
    differing = (
        f"""len(list_filter(json_keys(coalesce({one}.part, '{{}}')), lambda name: json_extract_string(
            {one}.part, '/' || name) != lower(json_extract_string(coalesce({other}.part, {other}.extra),
            '/' || name))))"""
        for one, other in ((left, right), (right, left))
    )
    return f"""{condition} AND CASE WHEN {left}.part IS NOT DISTINCT FROM {right}.part THEN true
        WHEN {left}.split = {right}.split THEN false ELSE {" + ".join(differing)} = 0 END"""


def digest(columns: Iterable[str]) -> str:
    """A sum of digests ignores the order of rows. Leaving out blanks keeps it when a column is added."""
    text = ", ".join(f"""'{name}=' || "{name}\"""" for name in columns)
    return f"sum(md5_number_lower(concat_ws(chr(31), {text}))::HUGEINT)"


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


def annual(records: str) -> str:
    """A subquery of the catches, with their parts added up. Decimals make a sum the same in any order.

    `months` counts those that a stock's year has rows for, if it is split by month. Its first or last year
    `is_unfinished` if it has fewer than any year between them.
    """
    return f"""(
        WITH parts AS MATERIALIZED (FROM {records}),
        years AS (
            SELECT stock, year, nullif(count(DISTINCT part ->> 'month'), 0) AS months,
                year IN (min(year) OVER own, max(year) OVER own) AS is_end
            FROM parts GROUP BY stock, year WINDOW own AS (PARTITION BY stock))
        FROM (
            SELECT * EXCLUDE (part, split) REPLACE (
                if(count(*) OVER one = 1, catch_t,
                    (sum(try_cast(catch_t AS DECIMAL(38, 9))) OVER one)::DOUBLE) AS catch_t,
                bool_or(simulated) OVER one AS simulated,
                if(min(coalesce(extra, '')) OVER one = max(extra) OVER one, extra, NULL) AS extra)
            FROM parts WINDOW one AS (PARTITION BY stock, year, fleet)
            QUALIFY record_id = max(record_id) OVER one)
        JOIN (
            SELECT stock, year, months, coalesce(is_end AND months < coalesce(
                min(months) FILTER (NOT is_end) OVER (PARTITION BY stock), 12), false) AS is_unfinished
            FROM years) USING (stock, year))"""


def whole(table: Table, as_of: int = LATEST) -> str:
    """A subquery of a table's rows as users see them."""
    if table.name == "catch":
        return f"(SELECT * EXCLUDE (months, is_unfinished) FROM {annual(current(table, as_of))})"
    return current(table, as_of)


def finished(years: str) -> str:
    """Part of a year would pass for a poor year, so it is left blank."""
    return (
        f"(SELECT * REPLACE (if(is_unfinished, NULL, catch_t) AS catch_t), catch_t AS loaded_t FROM {years})"
    )


def by_month(records: str) -> str:
    """A subquery of stock, year, month, catch_t and fleet, from those catch records that have a month.

    A month's other parts are added up as a year's are. A quarter stands at its middle month.
    """
    return f"""(
        SELECT stock, year, coalesce(
                try_cast(part ->> 'month' AS INTEGER),
                3 * try_cast(regexp_extract(part ->> 'quarter', '^[a-z ]*([1-4])$', 1) AS INTEGER) - 1
            ) AS month,
            if(count(*) = 1, any_value(catch_t), sum(try_cast(catch_t AS DECIMAL(38, 9)))::DOUBLE) AS catch_t,
            fleet
        FROM {records} GROUP BY ALL HAVING month BETWEEN 1 AND 12)"""


def for_methods(table: Table, as_of: int = LATEST) -> str:
    """A subquery of a table's rows as methods see them."""
    return finished(annual(current(table, as_of))) if table.name == "catch" else current(table, as_of)


def views() -> str:
    """Statements that name today's rows for people who query the warehouse themselves."""
    stocks = f"""CREATE OR REPLACE VIEW stocks AS
        SELECT DISTINCT stock FROM load_contents
        WHERE load_id IN {standing_loads()} AND table_name != 'species' AND stock IS NOT NULL"""
    parts = f"CREATE OR REPLACE VIEW catch_parts AS FROM {current(TABLES['catch'])}"
    tables = (f'CREATE OR REPLACE VIEW "{name}" AS FROM {whole(table)}' for name, table in TABLES.items())
    return ";\n".join([stocks, parts, *tables])
