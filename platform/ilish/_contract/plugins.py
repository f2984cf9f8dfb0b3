"""Loads a group of entry points into pluggy."""

import importlib
import sys
import threading
from dataclasses import dataclass
from importlib.metadata import EntryPoint, entry_points

import pluggy

from ilish._contract.trial import describe, stamp_of, try_out

hookimpl = pluggy.HookimplMarker("ilish")
hookspec = pluggy.HookspecMarker("ilish")


@dataclass(frozen=True)
class _Imported:
    """What importing another package's plugin brought: its own modules, and the files of all."""

    modules: list[str]
    stamp: list[tuple[str, int, int]]

    @property
    def has_changed(self) -> bool:
        return stamp_of(file for file, *_ in self.stamp) != self.stamp


_imported: dict[str, _Imported] = {}
_turn = threading.RLock()


def load_plugins(group: str, hooks: type) -> tuple[pluggy.PluginManager, dict[str, str]]:
    """The manager, and a sentence on each plugin that did not load. A broken one costs only itself.

    Each call sees the plugins as they are now, so a process that keeps running sees a repair.
    """
    manager = pluggy.PluginManager("ilish")
    manager.add_hookspecs(hooks)
    faults, names = {}, [name for name in vars(hooks) if not name.startswith("_")]
    with _turn:
        importlib.invalidate_caches()
        for entry in sorted(entry_points(group=group), key=lambda entry: (entry.name, entry.value)):
            name = f"{entry.name} ({entry.value})"
            if fault := _trial_fault(entry, names):
                faults[name] = _sentence(name, fault)
                continue
            try:
                manager.register(_load(entry), name)
                manager.check_pending()
            except (Exception, SystemExit) as error:
                if manager.has_plugin(name):
                    manager.unregister(name=name)
                faults[name] = load_fault(name, error)
    return manager, faults


def load_fault(name: str, error: BaseException) -> str:
    return _sentence(name, describe(error))


def _sentence(name: str, fault: str) -> str:
    return f"The plugin {name} did not load: {fault}. Repair or uninstall its package."


def _is_built_in(entry: EntryPoint) -> bool:
    """These are as sound as ilish itself, and a trial of each would add seconds to every command."""
    return entry.module.partition(".")[0] == "ilish_plugins"


def _trial_fault(entry: EntryPoint, hooks: list[str]) -> str | None:
    if _is_built_in(entry):
        return None
    if (before := _imported.get(entry.module)) and before.has_changed:
        for module in _imported.pop(entry.module).modules:
            sys.modules.pop(module, None)
    return None if entry.module in sys.modules else try_out(entry, hooks)


def _load(entry: EntryPoint) -> object:
    if _is_built_in(entry) or entry.module in sys.modules:
        return entry.load()
    package, before = entry.module.partition(".")[0], set(sys.modules)
    try:
        return entry.load()
    finally:
        new = {name: module for name, module in list(sys.modules.items()) if name not in before}
        files = (getattr(module, "__dict__", {}).get("__file__") for module in new.values())
        own = [name for name in new if name.partition(".")[0] == package]
        _imported[entry.module] = _Imported(own, stamp_of(filter(None, files)))
