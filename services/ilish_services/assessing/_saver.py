"""Saves and publishes results while the fits go on."""

import time

from ilish import Config
from ilish_services._home import Home
from ilish_services.publishing._publish import Interim
from ilish_services.publishing._state import State
from ilish_warehouse import put_off_merging
from ilish_warehouse._runs import Ended, save_ended

_SAVE_SECONDS = 1.0
_SAVES_PER_MERGE = 30  # until it is merged, a save wastes about a megabyte
_PUBLISH_SECONDS = 3.0
_SHARE = 0.03  # of the time, for saving and again for publishing, however many stocks there are
_MOST_UNSAVED_BYTES = 32 * 2**20


class Saver:
    """Saves in small batches, so that a restart loses seconds of work, and publishes now and then.

    It keeps `state` up to date. There, a run has the number 0 until it is saved.
    """

    def __init__(self, home: Home, config: Config, state: State) -> None:
        self._home, self._state, self._interim = home, state, Interim(home, config, state)
        self._unsaved: list[Ended] = []
        self._unpublished = set(state.catalogue.stocks)
        self._saves = self._bytes = 0
        self._save_at = self._publish_at = time.monotonic()
        self._shows_an_answer = any(map(state.is_answered, state.catalogue.stocks))

    def add(self, ended: Ended) -> None:
        self._unsaved.append(ended)
        self._bytes += sum(map(len, ended.record.packed)) if ended.record else 0
        self._unpublished.add(ended.task.stock)
        self._state.learn(ended.as_run(0))
        if not self._shows_an_answer and self._state.is_answered(ended.task.stock):
            self._shows_an_answer, self._publish_at = True, time.monotonic()

    def keep_up(self, waiting: int) -> None:
        if self._unpublished and time.monotonic() >= self._publish_at:
            self.save()
            pause = max(_PUBLISH_SECONDS, self._interim.publish(self._unpublished, waiting) / _SHARE)
            self._unpublished, self._publish_at = set(), time.monotonic() + pause
        elif time.monotonic() >= self._save_at or self._bytes > _MOST_UNSAVED_BYTES:
            self.save()

    def save(self) -> None:
        unsaved, self._unsaved, self._bytes, started = self._unsaved, [], 0, time.thread_time()
        if unsaved:
            self._saves += 1
            with self._home.warehouse.connect() as db:
                if self._saves % _SAVES_PER_MERGE:
                    put_off_merging(db)
                run_ids = save_ended(db, unsaved, self._state.catalogue.as_of)
            for ended, run_id in zip(unsaved, run_ids, strict=True):
                self._state.learn(ended.as_run(run_id))
        self._save_at = time.monotonic() + max(_SAVE_SECONDS, (time.thread_time() - started) / _SHARE)
