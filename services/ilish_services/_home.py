"""The working folder: where its parts are, and its settings."""

import json
import os
import tomllib
from contextlib import suppress
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

from ilish import Config, IlishError, Registry
from ilish_warehouse import Snapshot, Warehouse, write_whole
from ilish_warehouse._mappings import Mappings
from ilish_warehouse._swapping import finish_restores, has_unfinished_restore

LOST_SETTINGS = (
    "# ilish.toml was missing, so this one was written. Delete this line if no settings were lost.\n"
)
_TRACES = ("backups/*.zip", "snapshot/index.json", "arrival.json")  # none is written before the warehouse


def home_path(stated: str | os.PathLike[str] | None = None) -> Path:
    """The stated folder, else ILISH_HOME, else ./ilish-data."""
    return Path(stated or os.environ.get("ILISH_HOME") or "ilish-data").expanduser().absolute()


def starter_config() -> str:
    return (files(__package__) / "ilish.toml").read_text(encoding="utf-8")


def read_toml(path: Path) -> dict[str, Any]:
    content = path.read_bytes()
    # Notepad may have added a byte-order mark, or saved it as "Unicode".
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    try:
        return tomllib.loads(content.decode(encoding))
    except UnicodeDecodeError:
        raise IlishError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise IlishError(f"{path} is not valid TOML: {error}. Correct that line.") from None


def read_note(path: Path) -> Any:
    """A small JSON file that can be done without. None if it is absent or damaged."""
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None


def write_note(path: Path, content: object) -> None:
    with suppress(OSError):
        write_whole(path, json.dumps(content).encode())


class Home:
    """A working folder. It is created on first use."""

    def __init__(self, path: str | os.PathLike[str] | None = None, registry: Registry | None = None) -> None:
        self.path = home_path(path)
        self.inbox = self.path / "inbox"
        self.config_path = self.path / "ilish.toml"
        self.warehouse = Warehouse(self.path / "warehouse.duckdb", _TRACES)
        self.snapshot = Snapshot(self.path / "snapshot")
        self.mappings = Mappings(self.path / "mappings")
        self.arrival_mark = self.path / "arrival.json"  # rewritten when the data change, for the scheduler
        self._registry = registry
        try:
            self.inbox.mkdir(parents=True, exist_ok=True)
            if has_unfinished_restore(self.warehouse.path):  # before the settings are read
                with self.warehouse.lock:
                    finish_restores(self.warehouse.path)
            if not self.config_path.exists():
                lost = LOST_SETTINGS * self.warehouse.path.exists()
                self.config_path.write_text(lost + starter_config(), encoding="utf-8")
        except OSError as error:
            raise IlishError(
                f"The working folder {self.path} cannot be made: {error.strerror}. "
                "Choose another with --home."
            ) from None

    @cached_property
    def registry(self) -> Registry:
        if self._registry is not None:
            return self._registry
        path = self.path / "methods.json"
        known = read_note(path)
        registry = Registry.installed(known)
        if registry.declarations != known:
            write_note(path, registry.declarations)
        return registry

    def look_at_plugins_again(self) -> None:
        """So that a running service sees one that has been repaired, broken, upgraded or removed."""
        vars(self).pop("registry", None)

    def backup_folders(self) -> list[Path]:
        """`backups`, and any second folder. The settings' other faults must not hide it from a restore."""
        try:
            second = read_toml(self.config_path)["keep"]["second_folder"]
            folder = self.path / Path(second).expanduser()
        except (IlishError, OSError, KeyError, TypeError, RuntimeError):
            return [self.warehouse.backups]
        return list(dict.fromkeys([self.warehouse.backups, folder]))

    def config(self) -> Config:
        """Read anew on each call, so that a running service sees edits."""
        return Config(read_toml(self.config_path), self.registry, str(self.config_path))
