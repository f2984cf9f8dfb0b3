"""Loads a group of entry points into pluggy."""

from importlib.metadata import entry_points

import pluggy

hookimpl = pluggy.HookimplMarker("ilish")
hookspec = pluggy.HookspecMarker("ilish")


def load_plugins(group: str, hooks: type) -> tuple[pluggy.PluginManager, dict[str, str]]:
    """The manager, and a sentence on each plugin that did not load. A broken one costs only itself."""
    manager = pluggy.PluginManager("ilish")
    manager.add_hookspecs(hooks)
    faults = {}
    for entry in sorted(entry_points(group=group), key=lambda entry: (entry.name, entry.value)):
        name = f"{entry.name} ({entry.value})"
        try:
            manager.register(entry.load(), name)
            manager.check_pending()
        except (Exception, SystemExit) as error:
            if manager.has_plugin(name):
                manager.unregister(name=name)
            faults[name] = load_fault(name, error)
    return manager, faults


def load_fault(name: str, error: BaseException) -> str:
    return (
        f"The plugin {name} did not load: {type(error).__name__}: {error}. Repair or uninstall its package."
    )
