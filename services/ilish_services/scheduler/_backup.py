"""The nightly backup. A night that changed nothing makes none, so that it pushes no older one out."""

from collections.abc import Iterable
from pathlib import Path

from ilish import IlishError
from ilish_services._home import Home, read_note, write_note
from ilish_services.assessing import present_stamp
from ilish_warehouse import back_up, thin_backups


def nightly_backup(home: Home) -> None:
    try:
        keep = home.config().keep.backups
    except IlishError:  # a slip in the settings must neither stop the backups nor delete any
        back_up(home.warehouse, kind="nightly")
        return
    if not keep:
        return
    note_path = home.path / "backup.json"
    stamp = [*present_stamp(home), _described(home.path.glob("mappings/*.json"))]
    if read_note(note_path) != [stamp, _latest(home)]:
        back_up(home.warehouse, kind="nightly")
        write_note(note_path, [stamp, _latest(home)])
    thin_backups(home.warehouse, "nightly", keep)


def _latest(home: Home) -> list[str]:
    return _described(home.warehouse.backups.glob("nightly-*.zip"))[-1:]


def _described(paths: Iterable[Path]) -> list[str]:
    """Names, sizes and times, so that a backup which was moved or cut short is made again."""
    found = ((path.name, path.stat()) for path in sorted(paths))
    return [f"{name} {about.st_size} {about.st_mtime_ns}" for name, about in found]
