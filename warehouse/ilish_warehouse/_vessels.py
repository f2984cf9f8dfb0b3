"""Which of the published counts of trips would describe fewer than three vessels."""

from collections.abc import Collection

from ilish import TABLES
from ilish._contract.confidential import FEWEST_VESSELS
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, scalar


class Vessels:
    """A few of the vessels behind each species, year and gear, as the logbook stood at one load."""

    def __init__(self, db: Connection, as_of: int) -> None:
        logbook, name = _sql.current(TABLES["logbook"], as_of), "nullif(lower(trim(vessel)), '')"
        who = name if scalar(db, f"SELECT count({name}) FROM {logbook}") else "concat_ws(' ', trip, date)"
        rows = db.execute(
            f"""SELECT species, year, gear, min(who, {FEWEST_VESSELS}) FROM (
                SELECT DISTINCT species, year(date) AS year, coalesce(gear, '') AS gear, {who} AS who
                FROM {logbook})
            WHERE who IS NOT NULL GROUP BY ALL"""
        )
        self._few = {(species, year, gear): few for species, year, gear, few in rows.fetchall()}

    def are_enough(self, species: Collection[str], year: int, gear: str) -> bool:
        found = {vessel for name in species for vessel in self._few.get((name, year, gear), ())}
        return len(found) >= FEWEST_VESSELS
