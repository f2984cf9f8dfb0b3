"""The small simulated folders that the soak harms, the work that it cuts short, and what they must hold."""

import hashlib
import json
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import duckdb

from ilish_services import ReadOptions, Workspace
from ilish_warehouse import add_night, now

FORMAT_1 = Path(__file__).parents[2] / "tests" / "released" / "format-1.zip"
_KEPT = (
    "SELECT * EXCLUDE (loaded_at) FROM loads",
    "FROM standings",
    "FROM supersessions",
    "FROM catch_records",
    "FROM logbook_records",
    "FROM releases",
    "SELECT run_id, key, estimates FROM runs WHERE run_id <= 4",  # every folder starts with these
)


class Holdings(NamedTuple):
    """`data` is a digest of the records, history and settings. `published` is each stock's result."""

    data: str
    published: list[object]


def holdings(workspace: Workspace) -> Holdings:
    home = workspace.home
    with home.warehouse.connect() as db:
        rows = [db.execute(f"FROM ({query}) ORDER BY ALL").fetchall() for query in _KEPT]
    files = [path.read_bytes() for path in (home.config_path, *home.path.glob("mappings/*.json"))]
    published: list[object] = []
    for entry in (home.snapshot.index() or {"stocks": []})["stocks"]:
        results = (
            item["result"] for item in home.snapshot.part(entry["page"])["assessments"] if "result" in item
        )
        quantities = [home.snapshot.part(name)["quantities"] for name in results]
        published.append([entry["stock"], entry["status"], entry["provisional"], json.dumps(quantities)])
    return Holdings(hashlib.sha256(repr((rows, files)).encode()).hexdigest(), published)


def _catches(folder: Path, year: int) -> Path:
    path = folder / f"simulated-{year}.csv"
    rows = (f"{stock},{year},{catch_t},true\n" for stock, catch_t in (("Eel", 9), ("Shad", 16)))
    path.write_text("stock,year,catch_t,simulated\n" + "".join(rows))
    return path


def _assessed(folder: Path) -> None:
    workspace = Workspace(folder)
    workspace.home.mappings.save("office", ReadOptions(catch_unit="kg"))
    for year in (2001, 2002):
        workspace.home.config_path.write_text(f"seed = {year}\nschedule.inbox_seconds = 0.01\n")
        workspace.load(_catches(folder, year))
        workspace.assess()
        workspace.release("Eel", "A simulated office")
        workspace.backup()
    _catches(folder, 2003)


def _unassessed(folder: Path) -> None:
    _assessed(folder)
    workspace = Workspace(folder)
    workspace.load(folder / "simulated-2003.csv")
    workspace.backup()


def _of_format_1(folder: Path) -> None:
    with zipfile.ZipFile(FORMAT_1) as archive:
        archive.extractall(folder.parent / "unpacked")
    (folder.parent / "unpacked" / "home").rename(folder)
    with duckdb.connect(folder / "warehouse.duckdb") as db:  # or the doctor would miss the nights since
        add_night(db, now(), "A simulated night.", [], 0)


def _restore_the_first(workspace: Workspace) -> None:
    workspace.restore(min(workspace.home.warehouse.backups.glob("backup-*.zip")))


class Operation(NamedTuple):
    prepare: Callable[[Path], None]
    run: Callable[[Workspace], object]


OPERATIONS = {
    "load": Operation(
        _assessed, lambda workspace: workspace.load(workspace.home.path / "simulated-2003.csv")
    ),
    "assess": Operation(_unassessed, Workspace.assess),
    "publish": Operation(_assessed, Workspace.publish),
    "backup": Operation(_assessed, Workspace.backup),
    "restore": Operation(_assessed, _restore_the_first),
    "migration": Operation(_of_format_1, Workspace.loads),
}
