"""Puts an unpacked backup in place, so that a kill leaves the old folder or the restored one."""

import shutil
from pathlib import Path

from ilish_warehouse._archives import MAPPINGS, SETTINGS
from ilish_warehouse._writing import move, sync_folder

UNPACKING = "restoring-"  # how the name of each folder that holds an unpacked backup begins
_DECIDED = f"{UNPACKING}decided"


def swap_in(folder: Path, database: Path) -> None:
    """From the first rename on, whoever next opens the warehouse finishes the restore."""
    move(folder, database.with_name(_DECIDED))
    sync_folder(database.parent)
    finish_restores(database)


def has_unfinished_restore(database: Path) -> bool:
    return any(_folders(database))


def finish_restores(database: Path) -> None:
    """Finish one that was decided, and delete what others left. The caller holds the warehouse's lock."""
    for folder in _folders(database):
        if folder.name == _DECIDED:
            parts = [*folder.glob(f"{MAPPINGS}/*.json"), folder / SETTINGS, folder / database.name]
            for part in filter(Path.exists, parts):
                target = database.parent / part.relative_to(folder)
                target.parent.mkdir(exist_ok=True)
                if target == database:
                    Path(f"{database}.wal").unlink(missing_ok=True)
                move(part, target)
            sync_folder(database.parent)
        shutil.rmtree(folder, ignore_errors=True)


def _folders(database: Path) -> list[Path]:
    """Only those whose names are ilish's own, and which hold nothing else."""
    found = (*database.parent.glob(f"{UNPACKING}{'[a-z0-9_]' * 8}"), database.with_name(_DECIDED))
    return [folder for folder in found if folder.is_dir() and _holds_only_parts(folder, database.name)]


def _holds_only_parts(folder: Path, database_name: str) -> bool:
    ours = (database_name, SETTINGS, MAPPINGS, "backups")
    return all(path.name.startswith(ours) for path in folder.glob("*"))
