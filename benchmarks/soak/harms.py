"""What is done to a folder's files."""

import json
from collections.abc import Callable
from pathlib import Path
from random import Random

import duckdb

Harm = Callable[[Path, Random], None]


def scribble(path: Path, rng: Random) -> None:
    content = bytearray(path.read_bytes())
    start = rng.randrange(len(content) or 1)
    content[start : start + 16] = rng.randbytes(len(content[start : start + 16]))
    path.write_bytes(content)


def cut(path: Path, rng: Random) -> None:
    content = path.read_bytes()
    path.write_bytes(content[: rng.choice([0, rng.randrange(len(content) or 1)])])


def delete(path: Path, rng: Random) -> None:
    path.unlink()


def _one_of(patterns: str, *harms: Harm) -> Harm:
    def harm(folder: Path, rng: Random) -> None:
        path = rng.choice(sorted(folder.glob(rng.choice(patterns.split()))))
        rng.choice(harms)(path, rng)

    return harm


def _add_a_field(folder: Path, rng: Random) -> None:
    with duckdb.connect(folder / "warehouse.duckdb") as db:
        run_id, summary = rng.choice(db.execute("SELECT run_id, summary FROM results ORDER BY 1").fetchall())
        column, value = rng.choice(
            [
                ("summary", json.dumps({**json.loads(summary), "unknown": 1})),
                ("document", b"junk"),
                ("draws", b""),
            ]
        )
        db.execute(f"UPDATE results SET {column} = ? WHERE run_id = ?", [value, run_id])


def after_a_kill(folder: Path, rng: Random) -> None:
    """The log that DuckDB must replay if there is one, and else the warehouse."""
    log = folder / "warehouse.duckdb.wal"
    rng.choice([scribble, cut])(log if log.exists() else folder / "warehouse.duckdb", rng)


INJURIES: dict[str, Harm] = {
    "16 bytes of the warehouse": _one_of("warehouse.duckdb", scribble),
    "warehouse cut short or deleted": _one_of("warehouse.duckdb", cut, delete),
    "a backup": _one_of("backups/*.zip", scribble, cut),
    "a file of the snapshot": _one_of("snapshot/index.json snapshot/parts/*", scribble, cut, delete),
    "a stored result": _add_a_field,
    "a cached note": _one_of("*.json", scribble, cut, delete),
}
