"""The nightly backup. A night that changed nothing makes none, so that it pushes no older one out."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from ilish import IlishError, Keeping
from ilish_services._home import Home, read_note, write_note
from ilish_warehouse import back_up, progress_marks
from ilish_warehouse._archives import Archive, archives_in
from ilish_warehouse._backups import clear_unfinished, copy_backup, rotate, set_aside_damaged

_KIND = "nightly"


def nightly_backup(home: Home) -> list[str]:
    """Back up, copy and rotate. Returns a sentence on each backup that was found damaged."""
    try:
        keep = home.config().keep
    except IlishError:  # a slip in the settings must neither stop the backups nor delete any
        keep = None
    if keep and not keep.backups:
        return []
    warehouse, (first, *others) = home.warehouse, home.backup_folders()
    sound, damaged = set_aside_damaged(warehouse, _KIND, first)
    note_path, stamp = home.path / "backup.json", _stamp(home)
    if sound and read_note(note_path) == [stamp, sound[0].path.name]:
        latest = sound[0].path
    else:
        latest = back_up(warehouse, warehouse.backup_path(_KIND, others))
        write_note(note_path, [stamp, latest.name])
    _rotate(_named(latest, sound), keep)
    clear_unfinished(warehouse)
    for folder in others:
        damaged += _copy(home, latest, folder, keep)
    return [f"The backup {path.stem} was damaged, and is set aside as {path}." for path in damaged]


def _copy(home: Home, latest: Path, folder: Path, keep: Keeping | None) -> list[Path]:
    try:
        folder.mkdir(exist_ok=True)  # but not its parents, which may stand for a disk that is unplugged
        sound, damaged = set_aside_damaged(home.warehouse, _KIND, folder)
        if not (folder / latest.name).exists():
            copy_backup(home.warehouse, latest, folder)
        _rotate(_named(folder / latest.name, sound), keep)
    except OSError as error:
        raise IlishError(
            f"It was made, but cannot be copied to {folder}: {error.strerror}. Connect that disk, or correct "
            "second_folder under [keep]."
        ) from None
    return damaged


def _named(latest: Path, sound: list[Archive]) -> list[Archive]:
    """The sound ones and the new one, latest first."""
    return [item for item in archives_in([latest.parent]) if item in sound or item.path == latest]


def _rotate(sound: list[Archive], keep: Keeping | None) -> None:
    if keep:
        rotate(sound, keep.backups, keep.weekly_backups, keep.monthly_backups)


def _stamp(home: Home) -> list[object]:
    with home.warehouse.connect() as db:
        return [*progress_marks(db), *_digests(home)]


def _digests(home: Home) -> Iterator[str]:
    for path in filter(Path.exists, (home.config_path, *sorted(home.path.glob("mappings/*.json")))):
        yield hashlib.sha256(path.name.encode(errors="replace") + path.read_bytes()).hexdigest()
