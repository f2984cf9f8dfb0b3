"""Records which stocks a load holds, and announces the new ones."""

from ilish import shortlist
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection
from ilish_warehouse._problems import Problems
from ilish_warehouse.loading._incoming import Incoming

_MOST_SUGGESTIONS = 50


def record_contents(incoming: Incoming) -> None:
    table = incoming.table
    incoming.db.execute(
        f"""INSERT INTO load_contents
        SELECT ?, ?, {table.stock_column or "NULL"}, count(*) FROM {incoming.new} GROUP BY 3""",
        [incoming.load_id, table.name],
    )


def announce_stocks(db: Connection, load_id: int, problems: Problems) -> list[str]:
    """The stocks that this load creates. A name much like another gets a warning, and is never merged."""
    found = db.execute(
        f"""SELECT stock FROM load_contents WHERE load_id = ? AND table_name != 'species' AND stock IS NOT
            NULL
        EXCEPT SELECT stock FROM load_contents
        WHERE table_name != 'species' AND load_id IN {_sql.standing_loads(load_id - 1)} ORDER BY 1""",
        [load_id],
    )
    new = [stock for (stock,) in found.fetchall()]
    if not new:
        return []
    problems.add("note", f"New stocks ({len(new)}): {shortlist(new, most=8)}.")
    near = db.execute(
        rf"""WITH known AS (
            SELECT stock, min(load_id) = $load AS is_new FROM load_contents
            WHERE load_id IN {_sql.standing_loads()} GROUP BY stock),
        alike AS MATERIALIZED (
            SELECT fresh.stock AS name, other.stock AS match FROM known AS fresh, known AS other
            WHERE fresh.is_new AND (NOT other.is_new OR other.stock < fresh.stock)
                AND jaro_similarity(lower(fresh.stock), lower(other.stock)) > 0.8
                AND regexp_replace(fresh.stock, '\D', '', 'g') = regexp_replace(other.stock, '\D', '', 'g'))
        SELECT name, arg_min(match, (distance, match))
        FROM (SELECT *, damerau_levenshtein(lower(name), lower(match)) AS distance FROM alike)
        WHERE distance <= CASE WHEN length(name) > 7 THEN 2 ELSE 1 END
        GROUP BY name ORDER BY name LIMIT {_MOST_SUGGESTIONS}""",
        {"load": load_id},
    )
    for name, match in near.fetchall():
        message = (
            f"The new stock '{name}' is much like '{match}'. They are kept apart. "
            "If they are one, correct the name."
        )
        problems.add("warning", message)
    return new
