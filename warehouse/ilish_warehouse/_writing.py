"""Files that appear whole or not at all, whatever fails and whoever else is writing."""

import os
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_DRAFT = ".ilish-draft{}.tmp"


def write_whole(path: Path, content: bytes) -> None:
    """A reader sees the old file or the new one, even after a power cut."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with drafting(path) as file:
        file.write(content)


@contextmanager
def drafting(path: Path) -> Iterator[BinaryIO]:
    """A file of its own, which can be read back. It becomes `path` if the block ends well."""
    draft = path.with_name(_DRAFT.format(f"-{secrets.token_hex(8)}"))
    try:
        with draft.open("x+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        move(draft, path)
    except BaseException:
        with suppress(OSError):  # the first error is the one that explains
            draft.unlink()
        raise


def clear_drafts(folder: Path) -> None:
    """Delete what killed writers left. The caller holds the lock of all who write in this folder."""
    for path in folder.glob(_DRAFT.format("*")):
        path.unlink(missing_ok=True)


def move(source: Path, target: Path) -> None:
    """Rename over `target`."""
    for tries_left in range(50, -1, -1):
        try:
            source.replace(target)
            return
        except PermissionError:  # Windows refuses while a viewer or a virus scanner has either file open
            if not tries_left:
                raise
            time.sleep(0.05)


def sync_folder(folder: Path) -> None:
    """Make its renames outlast a power cut, before anything is deleted on the strength of them."""
    if sys.platform != "win32":  # Windows cannot open a folder
        with suppress(OSError):  # nor can every file system sync one
            handle = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)
