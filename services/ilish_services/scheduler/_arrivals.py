"""What can be told of a file in the inbox without loading it."""

import hashlib
import itertools
import os
import re
import signal
import sys
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

REPORT = ".report.txt"
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".filepart", "thumbs.db", "desktop.ini")
_NAME_BYTES = 200  # of the 255 that most disks allow, which leaves room for a number and REPORT
_NAME_LETTERS = 120  # Windows allows a whole path 260
_SAMPLE_BYTES = 8_000_000


class Mark(NamedTuple):
    changed_ns: int
    size: int


def mark_of(path: Path) -> Mark | None:
    """None for whatever is not a file that can be looked at."""
    with suppress(OSError):
        if path.is_file():
            found = path.stat()
            return Mark(found.st_mtime_ns, found.st_size)
    return None


def is_ignored(path: Path) -> bool:
    return path.name.startswith(("~$", ".")) or path.name.lower().endswith(_UNFINISHED)


def is_being_written(path: Path) -> bool:
    """Whether a program has it open for writing. False where the system will not say."""
    if sys.platform == "win32":
        try:
            path.rename(path)
        except OSError as error:
            return isinstance(error, PermissionError)
    elif sys.platform == "linux":
        import fcntl

        try:
            with path.open("rb") as file:
                # A writer that comes during the lease is announced by a signal. This one does nothing.
                fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
                fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        except OSError as error:
            return isinstance(error, BlockingIOError)
    return False


def start_digest(path: Path, size: int) -> str:
    """Of the first `size` bytes. Only their two ends are read, since a file may be huge."""
    with path.open("rb") as file:
        head = file.read(min(size, _SAMPLE_BYTES))
        file.seek(start := max(len(head), size - _SAMPLE_BYTES))
        return hashlib.sha256(head + file.read(max(size - start, 0))).hexdigest()


def is_mid_line(path: Path, position: int) -> bool:
    """Whether no line ends just before this byte, or at it."""
    with path.open("rb") as file:
        file.seek(max(position - 2, 0))
        before, after = file.read(min(position, 2)), file.read(2)
    # UTF-16 has a zero beside each line end.
    return not re.search(rb"[\r\n]", before.rstrip(b"\0")[-1:] + after.lstrip(b"\0")[:1])


def readable(text: str) -> str:
    """Bytes of a name that are not UTF-8 are spelt out, as in %E9."""
    spelt = re.sub("[\udc80-\udcff]", lambda found: f"%{ord(found[0]) - 0xDC00:02X}", text)
    return spelt.encode(errors="replace").decode()


def free_path(folder: Path, name: str, reserved: Collection[str] = ()) -> Path:
    """A path in `folder` for a file of this name and its report. It is text, and not too long."""
    stem, suffix = Path(readable(name)).stem, Path(readable(name)).suffix[:20]
    stem = stem[:_NAME_LETTERS].encode()[: _NAME_BYTES - len(suffix.encode())].decode(errors="ignore")
    names = itertools.chain([stem + suffix], (f"{stem} ({copy}){suffix}" for copy in itertools.count(2)))
    return next(
        folder / name
        for name in names
        if name not in reserved
        and not name.endswith(REPORT)
        and not any(os.path.lexists(folder / f"{name}{ending}") for ending in ("", REPORT))
    )
