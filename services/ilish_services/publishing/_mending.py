"""The snapshot holds nothing that the warehouse lacks, so one that is unfit is simply published again."""

from typing import Literal

from filelock import FileLock, Timeout

from ilish_services._home import Home
from ilish_services.publishing._publish import publish
from ilish_warehouse import progress_marks

Flaw = Literal["damaged", "older", "behind"]


def mend_snapshot(home: Home) -> Flaw | None:
    """Read all of it, and publish again if need be. Returns what was wrong."""
    with FileLock(home.path / "publish.lock"):
        flaw = _flaw(home)
    if flaw:
        publish(home, home.config())
    return flaw


def is_assessing(home: Home) -> bool:
    try:
        with FileLock(home.path / "assess.lock", timeout=0):
            return False
    except Timeout:
        return True


def _flaw(home: Home) -> Flaw | None:
    with home.warehouse.connect() as db:
        marks = progress_marks(db)
    if home.snapshot.version() is None and not any(marks[1:]):  # nothing has been assessed yet
        return None
    if home.snapshot._is_older():
        return "older"
    if not home.snapshot._is_whole():
        return "damaged"
    index = home.snapshot.index() or {}
    is_behind = index.get("marks") != marks or index.get("waiting")
    return "behind" if is_behind and not is_assessing(home) else None
