"""The nightly backup. A night that changed nothing makes none, so that it pushes no older one out."""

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
    note_path, stamp = home.path / "backup.json", [*present_stamp(home), _files(home, "mappings/*.json")]
    if read_note(note_path) != [stamp, _files(home, "backups/nightly-*.zip")[-1:]]:
        back_up(home.warehouse, kind="nightly")
        write_note(note_path, [stamp, _files(home, "backups/nightly-*.zip")[-1:]])
    thin_backups(home.warehouse, "nightly", keep)


def _files(home: Home, pattern: str) -> list[str]:
    """Names, sizes and times, so that a backup which was moved or cut short is made again."""
    found = ((path.name, path.stat()) for path in sorted(home.path.glob(pattern)))
    return [f"{name} {about.st_size} {about.st_mtime_ns}" for name, about in found]
