"""Saves and publishes results while the fits go on."""

import time
from collections.abc import Sequence

from ilish import Config
from ilish_services._home import Home
from ilish_services.publishing._publish import publish
from ilish_warehouse import Finished, put_off_merging, save_runs

_SAVE_SECONDS = 1.0
_SAVES_PER_MERGE = 30  # until it is merged, a save wastes about a megabyte
_PUBLISH_SECONDS = 3.0
_PUBLISH_SHARE = 0.05  # of the time, however many stocks there are


class Saver:
    """Saves in small batches, so that a restart loses a second of work, and publishes now and then."""

    def __init__(self, home: Home, config: Config, as_of: int) -> None:
        self._home, self._config, self._as_of = home, config, as_of
        self._unsaved: list[Finished] = []
        self._saves = 0
        self._save_at = self._publish_at = time.monotonic() + _SAVE_SECONDS

    def add(self, finished: Sequence[Finished], waiting: int) -> None:
        self._unsaved += finished
        if self._unsaved and time.monotonic() >= self._save_at:
            self._save()
            if (started := time.monotonic()) >= self._publish_at:
                publish(self._home, self._config, waiting=waiting)
                self._publish_at = started + max(
                    _PUBLISH_SECONDS, (time.monotonic() - started) / _PUBLISH_SHARE
                )

    def close(self) -> None:
        self._save()

    def _save(self) -> None:
        unsaved, self._unsaved = self._unsaved, []
        if unsaved:
            self._saves += 1
            with self._home.warehouse.connect() as db:
                if self._saves % _SAVES_PER_MERGE:
                    put_off_merging(db)
                save_runs(db, unsaved, self._as_of)
        self._save_at = time.monotonic() + _SAVE_SECONDS
