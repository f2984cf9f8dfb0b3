"""Backing up and restoring."""

import tempfile
from pathlib import Path

from ilish import IlishError
from ilish_warehouse._archives import unpack_archive
from ilish_warehouse._database import Warehouse


def back_up(warehouse: Warehouse, target: Path | None = None, kind: str = "backup") -> Path:
    """Write a backup to a new file, into a folder, or by default into the folder `backups`."""
    usual = warehouse.backup_path(kind)
    target = usual if target is None else target / usual.name if target.is_dir() else target
    if target.exists():
        raise IlishError(f"{target} is already there, and a backup overwrites nothing. Choose another name.")
    with warehouse.lock:
        with warehouse.connect():  # a file that no longer opens must not displace the good backups
            pass
        warehouse.archive(target)
    return target


def thin_backups(warehouse: Warehouse, kind: str, keep: int) -> None:
    """Delete all but the latest of one kind, and whatever a power cut left unfinished."""
    with warehouse.lock:
        for path in [
            *sorted(warehouse.backups.glob(f"{kind}-*.zip"))[:-keep],
            *warehouse.backups.glob("*.part"),
        ]:
            path.unlink()


def restore(warehouse: Warehouse, source: Path) -> Path | None:
    """Put a backup in place of the warehouse and its settings. Returns the backup made of those."""
    if not source.is_file():
        raise IlishError(f"There is no file {source}. Backups are in {warehouse.backups}.")
    home, name = warehouse.path.parent, warehouse.path.name
    with warehouse.lock, tempfile.TemporaryDirectory(dir=home, prefix="restoring-") as folder:
        parts = unpack_archive(source, name, Path(folder))
        with Warehouse(Path(folder, name)).connect():  # refuses a damaged or newer one, and migrates an older
            pass
        safety = warehouse.backup_path("before-restore") if warehouse.path.exists() else None
        if safety:
            warehouse.archive(safety)
        Path(f"{warehouse.path}.wal").unlink(missing_ok=True)
        for part in parts:
            if Path(folder, part).exists():
                (home / part).parent.mkdir(exist_ok=True)
                Path(folder, part).replace(home / part)
    return safety
