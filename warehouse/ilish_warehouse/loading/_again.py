"""Recognises a file that is already loaded."""

import json

from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, scalar
from ilish_warehouse._problems import Problems
from ilish_warehouse.loading._report import FileReport
from ilish_warehouse.loading._terms import Terms

# Under other values of these options, the same bytes give other data and not another reading of the same.
_CHOOSING = ("sheet", "layout", "layouts", "values")


def already_loaded(db: Connection, sha256: str, terms: Terms, report: FileReport, problems: Problems) -> bool:
    """The same bytes change nothing, so that loading a folder again never undoes a later correction."""
    if terms.replaces:  # it may replace itself, to be read with other options
        return False
    found = db.execute(
        f"""SELECT load_id, options, added + unchanged, rejected,
            list(DISTINCT table_name) FILTER (table_name IS NOT NULL)
        FROM loads LEFT JOIN load_contents USING (load_id)
        WHERE sha256 = ? AND load_id IN {_sql.standing_loads()} GROUP BY ALL ORDER BY load_id DESC""",
        [sha256],
    ).fetchall()
    stated, others = terms.options.stated(), []
    for load_id, options, rows, rejected, tables in found:
        before = json.loads(options)
        if stated and any(stated.get(name) != before.get(name) for name in _CHOOSING):
            others += [load_id] * (stated.get("sheet") == before.get("sheet"))
            continue
        report.outcome, report.load_id = "already_loaded", load_id
        report.unchanged, report.tables = rows, sorted(tables or [])
        problems.add("note", f"This very file is load {load_id}, so nothing changes.")
        if rejected or (stated and stated != before):
            what = f"That load set {rejected:,} rows aside" if rejected else "That load had other options"
            problems.add("warning", f"{what}. To read the file anew, add --replaces {load_id}.")
        _warn_if_superseded(db, load_id, problems)
        return True
    for load_id in others:
        message = f"This very file is also load {load_id}, with other options, and both count."
        problems.add("warning", f"{message} If that load was a mistake, undo it.")
    return False


def _warn_if_superseded(db: Connection, load_id: int, problems: Problems) -> None:
    later = scalar(
        db,
        f"""SELECT max(by_load) FROM supersessions JOIN loads ON load_id = by_load
        WHERE record_id >> 32 = ? AND superseded > 0 AND by_load IN {_sql.standing_loads()}""",
        load_id,
    )
    if later:
        problems.add("warning", f"Load {later} has since superseded rows of it, and its values stand.")
