"""What a dashboard that keeps running mends for itself."""

import logging
import math
import threading
import time
from dataclasses import dataclass

from ilish import Row
from ilish_services.dashboard._what_if import methods
from ilish_warehouse import Snapshot
from ilish_warehouse._snapshot import FORMAT

_PAUSE_SECONDS = 30  # between tries that fail, so that visitors cannot keep the warehouse busy
_turn = threading.Lock()


@dataclass
class _Tries:
    failed_at: float = -math.inf
    mended_at: float = -math.inf
    methods_at: float = -math.inf


_last = _Tries()


def is_outdated(snapshot: Snapshot, index: Row) -> bool:
    """Whether it is of an older format, or has gone from a folder that has been assessed."""
    if "format" in index:
        return bool(index["format"] < FORMAT)
    return snapshot.folder.with_name("idle.json").exists()


def rebuild(snapshot: Snapshot) -> bool:
    """Whether the page is worth drawing again. A host that has only the snapshot can mend nothing."""
    from ilish_services._home import Home
    from ilish_services.publishing._mending import mend_snapshot

    asked_at = time.monotonic()
    with _turn:
        if _last.mended_at > asked_at:  # for another visitor
            return True
        if asked_at < _last.failed_at + _PAUSE_SECONDS:
            return False
        try:
            has_warehouse = snapshot.folder.with_name("warehouse.duckdb").exists()
            mended = has_warehouse and mend_snapshot(Home(snapshot.folder.parent))
        except Exception:  # its text may name the office's folders, so only the log gets it
            logging.getLogger("ilish").exception("The snapshot could not be published again.")
            mended = None
        if mended:
            _last.mended_at = time.monotonic()
        else:
            _last.failed_at = time.monotonic()
        return bool(mended)


def keep_methods_loaded() -> None:
    """A plugin that did not load is tried again now and then."""
    loading = methods()
    if not loading.done():
        _last.methods_at = time.monotonic()
    elif loading.result().problems and time.monotonic() > _last.methods_at + _PAUSE_SECONDS:
        _last.methods_at = time.monotonic()
        methods.cache_clear()
        methods()
