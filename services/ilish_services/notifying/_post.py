"""Sends notices, and keeps those that could not be sent until they can."""

import logging
import threading
import time
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ilish import IlishError, Settings, load_plugins, parse_settings, suggest
from ilish._contract.plugins import load_fault
from ilish_services._home import Home
from ilish_services.notifying import _built_in
from ilish_services.notifying._contract import Hooks, Notice, Notifier, UndeliveredError
from ilish_services.notifying._outbox import Letter, Outbox

_log = logging.getLogger("ilish")
_SLOW_SECONDS = 10
_MOST_SLOW = 2  # failures in one round, after which a notifier is taken to be down


def notifiers() -> tuple[dict[str, Notifier[Any]], list[str]]:
    """The installed notifiers by name, and a sentence on each plugin that did not load."""
    manager, faults = load_plugins("ilish.notifiers", Hooks)
    found: dict[str, Notifier[Any]] = {item.name: item for item in _built_in.ilish_notifiers()}
    for name, plugin in manager.list_name_plugin():
        try:
            hook = manager.subset_hook_caller("ilish_notifiers", manager.get_plugins() - {plugin})
            found |= {item.name: item for items in hook() for item in items}
        except (Exception, SystemExit) as error:
            faults[name] = load_fault(name, error)
    return found, list(faults.values())


class Post:
    """It keeps the last good settings, so that a broken ilish.toml can itself be reported."""

    def __init__(self, home: Home) -> None:
        self._home, self._outbox = home, Outbox(home.path / "outbox")
        self._notifiers, self.faults = notifiers()
        self._chosen = self._read_settings()
        self._lock = threading.Lock()

    def send(self, notice: Notice) -> None:
        """Never raises. Sending comes before saving, so that a full disk can be reported too."""
        with self._lock:
            self._refresh()
            for name in self._chosen:
                if rest := self._deliver(Letter(name, notice)):
                    self._outbox.put(rest)

    def retry(self) -> None:
        """Every notice gets its turn, so that none blocks another. Those that timed out go last."""
        with self._lock:
            self._refresh()
            slow = Counter[str]()
            for path, letter in sorted(self._outbox.letters().items(), key=lambda item: item[1].was_slow):
                if slow[letter.notifier] >= _MOST_SLOW:
                    continue
                if letter.notifier in self._chosen and (rest := self._deliver(letter)):
                    slow[letter.notifier] += rest.was_slow
                    self._outbox.put(rest, path)
                else:
                    path.unlink(missing_ok=True)

    def waiting(self) -> list[Path]:
        return self._outbox.waiting()

    def _refresh(self) -> None:
        with suppress(IlishError, OSError):
            self._notifiers, self.faults = notifiers()
            self._chosen = self._read_settings()

    def _read_settings(self) -> dict[str, Settings | None]:
        """None stands for a table that may belong to a plugin which did not load."""
        chosen: dict[str, Settings | None] = {}
        for name, values in self._home.config().notify.items():
            where = f"{self._home.config_path}, [notify.{name}]"
            if name in self._notifiers:
                chosen[name] = parse_settings(self._notifiers[name].settings, values, where)
            elif self.faults:
                chosen[name] = None
            else:
                raise IlishError(f"{where}: there is no notifier '{name}'. {suggest(name, self._notifiers)}")
        return chosen

    def _deliver(self, letter: Letter) -> Letter | None:
        """What is left to try again."""
        name, subject, settings = letter.notifier, letter.notice.subject, self._chosen[letter.notifier]
        if settings is None or name not in self._notifiers:
            return replace(letter, why="its plugin does not load")
        if letter.to is not None:  # the others have it already
            if not (to := [address for address in getattr(settings, "to", ()) if address in letter.to]):
                return None
            settings = settings.model_copy(update={"to": to})
        started = time.monotonic()
        try:
            self._notifiers[name].send(letter.notice, settings)
        except UndeliveredError as error:
            _log.error("'%s' was refused by %s: %s.", subject, name, error)
            letter = replace(letter, why=str(error), was_slow=False)
            if error.never or not error.later:
                self._outbox.put_refused(replace(letter, to=error.never or letter.to))
            return replace(letter, to=error.later) if error.later else None
        except (Exception, SystemExit) as error:
            _log.error("'%s' could not be sent by %s, and will be tried again: %s", subject, name, error)
            return replace(letter, why=str(error), was_slow=time.monotonic() - started > _SLOW_SECONDS)
        return None
