"""Backing up, verifying, rotating and restoring. A backup counts only once all of it has been read."""

import secrets
import shutil
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ilish import IlishError
from ilish_warehouse._archives import Archive, archives_in, read_archive, unpack_archive
from ilish_warehouse._database import Warehouse
from ilish_warehouse._integrity import DamageError
from ilish_warehouse._swapping import UNPACKING, finish_restores, swap_in
from ilish_warehouse._writing import clear_drafts, drafting, move, sync_folder

_DISPLACED = "before-restore"


def back_up(warehouse: Warehouse, target: Path | None = None, kind: str = "backup") -> Path:
    """Write a backup to a new file, into a folder, or by default into the folder `backups`."""
    with warehouse.lock:
        if target is None:
            target = warehouse.backup_path(kind)
        elif target.is_dir():
            target = target / warehouse.backup_path(kind, [target]).name
        if target.exists():
            raise IlishError(
                f"{target} is already there, and a backup overwrites nothing. Choose another name."
            )
        with warehouse.connect():
            pass
        warehouse._verify()  # a damaged file must not displace the good backups
        clear_drafts(warehouse.backups)
        warehouse.archive(target, verified=True)
    return target


def copy_backup(warehouse: Warehouse, source: Path, folder: Path) -> None:
    """The copy is read back before it gets its name."""
    clear_drafts(folder)
    target = folder / source.name
    with source.open("rb") as original, drafting(target) as file:
        shutil.copyfileobj(original, file)
        read_archive(file, warehouse.path.name, target)
    sync_folder(folder)


def is_sound(warehouse: Warehouse, backup: Path) -> bool:
    """Whether all of it can be read. One with no seal is unpacked for that."""
    try:
        with backup.open("rb") as file:
            if read_archive(file, warehouse.path.name, backup):
                return True
        with _unpacked(warehouse, backup):
            return True
    except DamageError:
        return False


def last_sound_backup(warehouse: Warehouse, folders: Sequence[Path]) -> Archive | None:
    """The one to restore. What a restore displaced was not wanted, so it comes last."""
    found = [item for item in archives_in(folders) if not item.is_set_aside]
    for item in sorted(found, key=lambda item: item.kind == _DISPLACED):
        try:
            if is_sound(warehouse, item.path):
                return item
        except OSError:  # the other folder's disk may be in better health
            continue
    return None


def set_aside_damaged(warehouse: Warehouse, kind: str, folder: Path) -> tuple[list[Archive], list[Path]]:
    """The sound backups of one kind, latest first, and those that have now been renamed as damaged."""
    sound, damaged = [], []
    for item in archives_in([folder]):
        if item.kind != kind or item.is_set_aside:
            continue
        if is_sound(warehouse, item.path):
            sound.append(item)
        else:
            damaged.append(item.path.with_name(f"{item.path.name}.damaged"))
            move(item.path, damaged[-1])
    return sound, damaged


def thin_backups(warehouse: Warehouse, kind: str, keep: int) -> None:
    """Delete all but the latest sound ones of one kind, and whatever a power cut left unfinished."""
    sound, _ = set_aside_damaged(warehouse, kind, warehouse.backups)
    rotate(sound, keep or len(sound), 0, 0)
    clear_unfinished(warehouse)


def clear_unfinished(warehouse: Warehouse) -> None:
    with warehouse.lock:
        clear_drafts(warehouse.backups)
        for path in warehouse.backups.glob("*.part"):  # as format 1 named them
            path.unlink()


def rotate(sound: Sequence[Archive], latest: int, weekly: int, monthly: int) -> None:
    """Keep the latest, and the last of each of so many weeks and months that have one."""
    kept = {
        *sound[:latest],
        *_last_of_each(sound, lambda item: item.made_at.isocalendar()[:2])[:weekly],
        *_last_of_each(sound, lambda item: (item.made_at.year, item.made_at.month))[:monthly],
    }
    for item in set(sound) - kept:
        item.path.unlink()


def _last_of_each(archives: Sequence[Archive], period: Callable[[Archive], Hashable]) -> list[Archive]:
    """Periods are told apart and never compared, so a wrong date costs one place at most."""
    last: dict[Hashable, Archive] = {}
    for item in archives:
        last.setdefault(period(item), item)
    return list(last.values())


def restore(warehouse: Warehouse, source: Path) -> Path | None:
    """Put a backup in place of the warehouse and its settings. Returns the backup made of those."""
    if not source.is_file():
        raise IlishError(f"There is no file {source}. Backups are in {warehouse.backups}.")
    with _unpacked(warehouse, source) as unpacked:
        with unpacked.connect():  # refuses a newer one, and migrates an older
            pass
        safety = warehouse.backup_path(_DISPLACED) if warehouse.path.exists() else None
        if safety:
            warehouse.archive(safety)
        swap_in(unpacked.path.parent, warehouse.path)
    return safety


@contextmanager
def _unpacked(warehouse: Warehouse, source: Path) -> Iterator[Warehouse]:
    """The backup's warehouse, read whole, in a folder that the next to open this one deletes if need be."""
    with warehouse.lock:
        finish_restores(warehouse.path)
        # Not by tempfile: on Windows its files would stay closed to the service's account.
        folder = warehouse.path.with_name(UNPACKING + secrets.token_hex(4))
        folder.mkdir()
        try:
            unpack_archive(source, warehouse.path.name, folder)
            unpacked = Warehouse(folder / warehouse.path.name)
            try:
                unpacked._verify()
            except DamageError:
                raise DamageError(
                    f"{source} holds a damaged warehouse. Try another: `ilish doctor` names the last that is "
                    "whole. Nothing was changed."
                ) from None
            yield unpacked
        finally:
            shutil.rmtree(folder, ignore_errors=True)
