"""Loads simulated logbooks of 1 and 10 million rows, beside DuckDB's bare read_csv into a table.

python benchmarks/loading.py [MILLIONS ...]
"""

import sys
import tempfile
from pathlib import Path

from measure import ILISH, measured

# In a process of its own, so that its memory is not charged to those that follow.
WRITE = """
import duckdb, sys
duckdb.execute('SET enable_progress_bar = false')
duckdb.execute('''COPY (
    SELECT 'T' || trip AS trip, DATE '2005-01-01' + (hash(trip, 1) % 7300)::INT AS date,
        'V' || hash(trip, 2) % 500 AS vessel, ['trawl', 'gillnet', 'set bag net'][1 + trip % 3] AS gear,
        'area ' || hash(trip, 3) % 12 AS area, 1 + hash(trip, 4) % 20 AS effort,
        'Simulated species ' || (hash(trip, 5) % 120 + 7 * part) % 120 AS species,
        round(exp(hash(trip, part) % 5000 / 1000), 1) AS catch_kg
    FROM (SELECT range // 5 AS trip, range % 5 AS part FROM range($rows))) TO $path''',
    {"rows": int(sys.argv[2]), "path": sys.argv[1]})
"""
BARE = """
import duckdb, sys
with duckdb.connect(sys.argv[2]) as db:
    db.execute("CREATE TABLE logbook AS FROM read_csv(?)", [sys.argv[1]])
"""


def main() -> None:
    print(
        "| Rows | ilish load (s) | read_csv (s) | Ratio | Peak memory (MB) |\n| --- | --- | --- | --- | --- |"
    )
    for millions in map(float, sys.argv[1:] or (1, 10)):
        with tempfile.TemporaryDirectory() as folder:
            path, rows = Path(folder, "logbook.csv"), int(millions * 1e6)
            measured(sys.executable, "-c", WRITE, path, rows)
            bare = measured(sys.executable, "-c", BARE, path, Path(folder, "bare.duckdb"))
            ours = measured(*ILISH, "load", path, "--home", Path(folder, "home"))
        ratio = ours.seconds / bare.seconds
        print(f"| {rows:,} | {ours.seconds:.1f} | {bare.seconds:.1f} | {ratio:.1f} | {ours.peak_mb:.0f} |")


if __name__ == "__main__":
    main()
