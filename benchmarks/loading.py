"""Loads simulated logbooks of 1 and 10 million rows, beside DuckDB's bare read_csv into a table.

python benchmarks/loading.py [MILLIONS ...] [--beside CHECKOUT]

With --beside, a logbook and a file of single fish are each loaded by this checkout and by another, in turn.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from measure import ILISH, measured

# In a process of its own, so that its memory is not charged to those that follow.
WRITE = """
import duckdb, sys
duckdb.execute('SET enable_progress_bar = false')
duckdb.execute(f'COPY ({sys.argv[3]}) TO $path', {"rows": int(sys.argv[2]), "path": sys.argv[1]})
"""
LOGBOOK = """
SELECT 'T' || trip AS trip, DATE '2005-01-01' + (hash(trip, 1) % 7300)::INT AS date,
    'V' || hash(trip, 2) % 500 AS vessel, ['trawl', 'gillnet', 'set bag net'][1 + trip % 3] AS gear,
    'area ' || hash(trip, 3) % 12 AS area, 1 + hash(trip, 4) % 20 AS effort,
    'Simulated species ' || (hash(trip, 5) % 120 + 7 * part) % 120 AS species,
    round(exp(hash(trip, part) % 5000 / 1000), 1) AS catch_kg
FROM (SELECT range // 5 AS trip, range % 5 AS part FROM range($rows))"""
FISH = """
SELECT DATE '2005-01-01' + (hash(range // 100, 1) % 7300)::INT AS "Date",
    'Simulated species ' || hash(range // 100, 2) % 120 AS "Species",
    ['trawl', 'gillnet'][1 + range // 100 % 2] AS "Gear", 100 + hash(range, 3) % 400 AS "Total length (mm)"
FROM range($rows)"""
BARE = """
import duckdb, sys
with duckdb.connect(sys.argv[2]) as db:
    db.execute("CREATE TABLE logbook AS FROM read_csv(?)", [sys.argv[1]])
"""
ROOTS = ("platform", "plugins", "warehouse", "services")
ROUNDS = 4


def beside_duckdb(rows: int, folder: Path) -> None:
    path = folder / "logbook.csv"
    measured(sys.executable, "-c", WRITE, path, rows, LOGBOOK)
    bare = measured(sys.executable, "-c", BARE, path, folder / "bare.duckdb")
    ours = measured(*ILISH, "load", path, "--home", folder / "home")
    ratio = ours.seconds / bare.seconds
    print(f"| {rows:,} | {ours.seconds:.1f} | {bare.seconds:.1f} | {ratio:.1f} | {ours.peak_mb:.0f} |")


def beside_checkout(rows: int, folder: Path, other: Path) -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is compiled once
    os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "compiled")
    for name, query in (("logbook", LOGBOOK), ("fish", FISH)):
        measured(sys.executable, "-c", WRITE, path := folder / f"{name}.csv", rows, query)
        runs: list[list[tuple[float, float]]] = [[], []]
        for turn in range(2 * ROUNDS):
            checkout = other if turn % 2 else Path(__file__).parents[1]
            os.environ["PYTHONPATH"] = os.pathsep.join(str(checkout / root) for root in ROOTS)
            before = children_cpu_seconds()
            cost = measured(*ILISH, "load", path, "--home", folder / f"{name}-{turn}")
            runs[turn % 2].append((children_cpu_seconds() - before, cost.peak_mb))
        (ours, our_mb), (theirs, their_mb) = map(min, runs)
        print(f"| {rows:,}, {name} | {ours:.1f} | {theirs:.1f} | {our_mb:.0f} | {their_mb:.0f} |")


def children_cpu_seconds() -> float:
    return os.times().children_user + os.times().children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("millions", nargs="*", type=float, default=(1, 10))
    parser.add_argument("--beside", type=Path)
    arguments = parser.parse_args()
    if arguments.beside:
        print("| Rows | This (CPU s) | Other (CPU s) | This (MB) | Other (MB) |")
    else:
        print("| Rows | ilish load (s) | read_csv (s) | Ratio | Peak memory (MB) |")
    print("| --- | --- | --- | --- | --- |")
    for rows in (int(millions * 1e6) for millions in arguments.millions):
        with tempfile.TemporaryDirectory() as folder:
            if arguments.beside:
                beside_checkout(rows, Path(folder), arguments.beside)
            else:
                beside_duckdb(rows, Path(folder))


if __name__ == "__main__":
    main()
