"""The doctor's checks on what cannot be made again: the warehouse, its backups and the settings."""

import hashlib
import shlex
import sys
import tomllib
from contextlib import suppress
from pathlib import Path

from ilish import IlishError, Verdict, shortlist
from ilish_services._home import LOST_SETTINGS, Home
from ilish_services.scheduler._arrivals import REPORT, mark_of, readable
from ilish_services.scheduler._filed import Filed
from ilish_warehouse._archives import SETTINGS, archived_text, archives_in
from ilish_warehouse._backups import is_sound, last_sound_backup
from ilish_warehouse._integrity import DamageError

Finding = tuple[Verdict, str]


def check_warehouse(home: Home) -> Finding:
    try:
        home.warehouse._verify()
    except DamageError as error:
        if (backup := last_sound_backup(home.warehouse, home.backup_folders())) is None:
            return "fail", (
                f"{error.fault} No backup here is whole. Restore a copy from elsewhere. Or else save the "
                "tables that `ilish export` can still read, and load them and your files into a new folder."
            )
        return "fail", (
            f"{error.fault} Run {_command(home, 'restore', backup.path)}, and then load again the files "
            f"that came after {backup.made_at:%Y-%m-%d %H:%M} UTC."
        )
    return "pass", "All of it was read, and it is whole."


def check_backups(home: Home) -> Finding:
    """The last of each folder is read again."""
    found = [_check_folder(home, folder) for folder in home.backup_folders()]
    worst = max((verdict for verdict, _ in found), key=("pass", "warn", "fail").index)
    return worst, " ".join(message for _, message in found)


def _check_folder(home: Home, folder: Path) -> Finding:
    is_first = folder == home.warehouse.backups
    remedy = f"Run {_command(home, 'backup', *[folder] * (not is_first))}."
    if not folder.is_dir() and not is_first and not folder.parent.is_dir():
        return "fail", f"The second folder {folder} is not there. Connect its disk, or correct [keep]."
    found, last = archives_in([folder]), last_sound_backup(home.warehouse, [folder])
    named = (
        f"The last verified backup is {last.path}." if last else f"There is no verified backup in {folder}."
    )
    newest = next((item for item in found if not item.is_set_aside and item.kind != "before-restore"), None)
    if newest and newest != last and not is_sound(home.warehouse, newest.path):
        return "fail", f"{newest.path.name} is damaged. {named} {remedy}"
    if aside := [item.path.name for item in found if item.is_set_aside]:
        return "warn", f"{named} These are damaged: {shortlist(aside)}. Check the disk, and delete them."
    return ("pass", named) if last else ("warn", f"{named} {remedy}")


def check_settings(home: Home) -> Finding:
    try:
        home.config()
    except IlishError as error:
        return "fail", f"{error}{_earlier_copy(home)}"
    if LOST_SETTINGS.strip().encode() in home.config_path.read_bytes() and (copy := _earlier_copy(home)):
        return "fail", (
            f"ilish.toml went missing, and one with no settings was written.{copy} Put that back, or delete "
            "the new one's first line."
        )
    for name in home.mappings.names():
        home.mappings.apply(name)
    return "pass", "ilish.toml is valid."


def _earlier_copy(home: Home) -> str:
    for item in archives_in(home.backup_folders()):
        text = archived_text(item.path, SETTINGS) or b""
        with suppress(ValueError):
            if text != home.config_path.read_bytes() and tomllib.loads(text.decode("utf-8-sig")):
                return f" The zip file {item.path} holds an earlier ilish.toml."
    return ""


def check_inbox(home: Home) -> Finding:
    filed = Filed(home.inbox)
    if grown := [readable(path.name) for path, _, change in filed.changes() if change == "went_on"]:
        return "fail", (
            f"These went on changing after the inbox read them: {shortlist(grown)}. A running scheduler "
            "loads them again, and so does `ilish schedule --once`."
        )
    sentences = []
    if changed := _never_loaded(home, filed.unreceipted):
        sentences.append(
            f"These changed in inbox/loaded after they were loaded: {shortlist(changed)}. Load each with "
            "--replaces and the number in its report."
        )
    rejected = [readable(path.name) for path in (home.inbox / "rejected").glob("[!.]*")]
    if rejected := sorted(name for name in rejected if not name.endswith(REPORT)):
        sentences.append(f"inbox/rejected holds {shortlist(rejected)}. Correct them, and delete them there.")
    return ("warn", " ".join(sentences)) if sentences else ("pass", "No file has been rejected.")


def _never_loaded(home: Home, paths: list[Path]) -> list[str]:
    """Of files with no receipt, those that are newer than their reports and that no load has read."""
    marks = ((path, mark_of(path), mark_of(Path(f"{path}{REPORT}"))) for path in paths)
    newer = [
        path
        for path, own, report in marks
        if path.parent.name == "loaded" and own and report and own.changed_ns >= report.changed_ns
    ]
    if not newer:
        return []
    with home.warehouse.connect() as db:
        loaded = {digest for (digest,) in db.execute("SELECT sha256 FROM loads").fetchall()}
    return [readable(path.name) for path in newer if _sha256(path) not in loaded]


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _command(home: Home, name: str, *paths: Path) -> str:
    """It names the folder, so that it cannot be run on another by mistake."""
    return f"`ilish {' '.join([name, *map(_quoted, paths), '--home', _quoted(home.path)])}`"


def _quoted(path: Path) -> str:
    return f'"{path}"' if sys.platform == "win32" else shlex.quote(str(path))
