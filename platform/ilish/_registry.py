"""Finds the installed methods and checks them against the contract."""

import re
from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from importlib.metadata import entry_points
from typing import Any, Self, get_args

import pluggy

from ilish._errors import IlishError, suggest
from ilish._method import Evidence, Hooks, Method
from ilish._settings import Settings
from ilish._tables import TABLES

# These names have a meaning of their own beside the methods' tables in ilish.toml.
_RESERVED = ("life_history", "stocks")


class Registry(Mapping[str, Method[Any]]):
    """Methods by name, each after those it depends on. `problems` says what was left out and why."""

    def __init__(self, methods: Iterable[Method[Any]], problems: Iterable[str] = ()) -> None:
        self.problems = list(problems)
        accepted: dict[str, Method[Any]] = {}
        for method in methods:
            if fault := _fault(method, accepted):
                self.problems.append(
                    f"{type(method).__module__}.{type(method).__name__} is left out: {fault}"
                )
            else:
                accepted[method.name] = method
        self._methods = {name: accepted[name] for name in self._in_dependency_order(accepted)}

    @classmethod
    def installed(cls) -> Self:
        """Load the entry-point group `ilish`. A broken plugin costs only its own methods."""
        manager = pluggy.PluginManager("ilish")
        manager.add_hookspecs(Hooks)
        methods: list[Method[Any]] = []
        problems = []
        for entry in sorted(entry_points(group="ilish"), key=lambda entry: (entry.name, entry.value)):
            try:
                earlier = manager.get_plugins()
                manager.register(entry.load(), entry.value)
                manager.check_pending()
                for found in manager.subset_hook_caller("ilish_methods", earlier)():
                    methods.extend(found)
            except (Exception, SystemExit) as error:
                if manager.has_plugin(entry.value):
                    manager.unregister(name=entry.value)
                problems.append(
                    f"The plugin '{entry.name}' ({entry.value}) did not load: "
                    f"{type(error).__name__}: {error}. Repair or uninstall its package."
                )
        return cls(methods, problems)

    def require(self, name: str) -> Method[Any]:
        """The method of this name, or an error that suggests one."""
        if name not in self:
            raise IlishError(" ".join([f"There is no method '{name}'.", suggest(name, self), *self.problems]))
        return self[name]

    def upstream_of(self, name: str, settings: Settings | None = None) -> list[str]:
        """The installed methods whose results this one takes directly, under these settings or any."""
        method = self[name]
        taken = [other for other in method.uses if settings is None or other in method.takes(settings)]
        return [other for other in (*method.needs, *taken) if other in self]

    def with_upstream(self, names: Iterable[str]) -> list[str]:
        """These methods and all that feed them, in running order."""
        wanted = set(names)
        for name in reversed(self._methods):
            if name in wanted:
                wanted.update(self.upstream_of(name))
        return [name for name in self if name in wanted]

    def __getitem__(self, name: str) -> Method[Any]:
        return self._methods[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._methods)

    def __len__(self) -> int:
        return len(self._methods)

    def _in_dependency_order(self, methods: Mapping[str, Method[Any]]) -> list[str]:
        graph = {name: (*methods[name].needs, *methods[name].uses) for name in sorted(methods)}
        while True:
            try:
                return [name for name in TopologicalSorter(graph).static_order() if name in graph]
            except CycleError as error:
                cycle = error.args[1]
                self.problems.append(
                    f"These methods wait for each other and are left out: {' > '.join(cycle)}."
                )
                graph = {name: upstream for name, upstream in graph.items() if name not in cycle}


def _fault(method: object, accepted: Mapping[str, object]) -> str | None:
    if not isinstance(method, Method):
        return "ilish_methods must return instances of ilish.Method."
    name = getattr(method, "name", None)
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        return "its `name` must be lower-case letters, digits and underscores."
    if name in accepted or name in _RESERVED:
        return f"the name '{name}' is taken."
    if not isinstance(getattr(method, "version", None), str):
        return "its `version` must be a string."
    settings = getattr(method, "settings", None)
    if not (isinstance(settings, type) and issubclass(settings, Settings)):
        return "its `settings` must be a subclass of ilish.Settings."
    if method.evidence not in get_args(Evidence):
        return (
            f"'{method.evidence}' is not a kind of evidence. {suggest(method.evidence, get_args(Evidence))}"
        )
    for attribute in ("tables", "needs", "uses"):
        if not isinstance(getattr(method, attribute), tuple | list):
            return f"its `{attribute}` must be a tuple of names."
    for table in method.tables:
        if table not in TABLES:
            return f"there is no table '{table}'. {suggest(table, TABLES)}"
    return None
