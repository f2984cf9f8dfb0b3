"""Sends notices, and keeps those that could not be sent until they can."""

import logging
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ilish import IlishError, Settings, load_plugins, parse_settings, suggest
from ilish_services._home import Home, read_note, write_note
from ilish_services.notifying import _built_in
from ilish_services.notifying._contract import Hooks, Notice, Notifier

_log = logging.getLogger("ilish")
_MOST_WAITING = 200


def notifiers() -> tuple[dict[str, Notifier[Any]], list[str]]:
    """The installed notifiers by name, and a sentence on each plugin that did not load."""
    manager, faults = load_plugins("ilish.notifiers", Hooks)
    manager.register(_built_in)
    return {item.name: item for found in manager.hook.ilish_notifiers() for item in found}, list(
        faults.values()
    )


class Post:
    """It keeps the last good settings, so that a broken ilish.toml can itself be reported."""

    def __init__(self, home: Home) -> None:
        self._home, self._outbox = home, home.path / "outbox"
        self._notifiers, self.faults = notifiers()
        self._chosen = self._read_settings()
        self._lock = threading.Lock()

    def send(self, notice: Notice) -> None:
        """Never raises. Sending comes before saving, so that a full disk can be reported too."""
        with self._lock:
            self._refresh()
            for name in self._chosen:
                if not self._deliver(name, notice):
                    with suppress(OSError):
                        self._outbox.mkdir(exist_ok=True)
                    write_note(self._outbox / f"{time.time_ns()}.json", [name, asdict(notice)])

    def retry(self) -> None:
        with self._lock:
            self._refresh()
            down = set()
            for path in self.waiting()[:-_MOST_WAITING]:
                path.unlink()
            for path in self.waiting():
                name, fields = read_note(path) or ("", {})
                if name not in down and (name not in self._chosen or self._deliver(name, Notice(**fields))):
                    path.unlink()
                else:
                    down.add(name)

    def waiting(self) -> list[Path]:
        return sorted(self._outbox.glob("*.json"))

    def _refresh(self) -> None:
        with suppress(IlishError, OSError):
            self._chosen = self._read_settings()

    def _read_settings(self) -> dict[str, Settings]:
        chosen = {}
        for name, values in self._home.config().notify.items():
            where = f"{self._home.config_path}, [notify.{name}]"
            if name in self._notifiers:
                chosen[name] = parse_settings(self._notifiers[name].settings, values, where)
            elif not self.faults:  # else it may belong to the plugin that did not load
                raise IlishError(f"{where}: there is no notifier '{name}'. {suggest(name, self._notifiers)}")
        return chosen

    def _deliver(self, name: str, notice: Notice) -> bool:
        try:
            self._notifiers[name].send(notice, self._chosen[name])
        except Exception as error:
            _log.error(
                "'%s' could not be sent by %s, and will be tried again: %s", notice.subject, name, error
            )
            return False
        return True
