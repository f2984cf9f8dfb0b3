"""Fingerprints of the views that methods may read. They are cached beside those of the tables."""

import json
import zlib
from collections.abc import Collection
from typing import Any

from ilish import TABLES
from ilish._contract.views import BY_MONTH, LOGGED_GEARS, MONTHLY, TRIPS, VIEWS
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, scalar, transaction


class ViewMarks:
    """Make it after the tables' own fingerprints have been brought up to date."""

    def __init__(self, db: Connection) -> None:
        logbook, months = TABLES["logbook"], _sql.by_month(_sql.current(TABLES["catch"]))
        digest = f"{_sql.digest(_sql.content(logbook))}::VARCHAR"
        monthly = f"{_sql.digest(MONTHLY.names())}::VARCHAR"
        self._gears = _kept(
            db, TRIPS, f"SELECT list(DISTINCT species), {digest} FROM {_sql.current(logbook)} GROUP BY gear"
        )
        gears = _kept(db, LOGGED_GEARS, f"SELECT DISTINCT gear FROM {_sql.current(logbook)} ORDER BY 1")
        self.logged_gears = f"{zlib.crc32(json.dumps(gears).encode()):x}"
        self._months = dict(_kept(db, BY_MONTH, f"SELECT stock, {monthly} FROM {months} GROUP BY stock"))

    def trips(self, names: Collection[str]) -> str:
        """Of the gears that have a row for any of these names."""
        wanted = set(names)
        return f"{sum(int(digest) for species, digest in self._gears if not wanted.isdisjoint(species)):x}"

    def by_month(self, names: Collection[str]) -> str | None:
        found = [int(self._months[name]) for name in names if name in self._months]
        return f"{sum(found):x}" if found else None


def _kept(db: Connection, view: str, query: str) -> list[Any]:
    as_of = scalar(db, "SELECT max(as_of) FROM fingerprints WHERE table_name = ?", VIEWS[view])
    if as_of is None:
        return []
    kept = "SELECT max(coverage) FROM fingerprints WHERE table_name = ? AND as_of = ?"
    if (text := scalar(db, kept, view, as_of)) is None:
        text = json.dumps(db.execute(query).fetchall())
        with transaction(db):
            db.execute("DELETE FROM fingerprints WHERE table_name = ?", [view])
            db.execute(
                "INSERT INTO fingerprints VALUES (?, ?, NULL, 0, 0, false, NULL, NULL, ?)",
                [view, as_of, text],
            )
    return list(json.loads(text))
