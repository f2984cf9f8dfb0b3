"""Finds the installed methods and checks them against the contract."""

import re
from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any, Self, get_args

from ilish._contract.absent import declaration, stand_in
from ilish._contract.errors import IlishError, suggest
from ilish._contract.life_history import LifeHistory
from ilish._contract.method import Evidence, Hooks, Method, ReviewAdds
from ilish._contract.plugins import load_fault, load_plugins
from ilish._contract.result import Row
from ilish._contract.settings import Settings
from ilish._contract.tables import TABLES
from ilish._contract.views import VIEWS

# These names have a meaning of their own beside the methods' tables in ilish.toml.
_RESERVED = ("life_history", "stocks")


class Registry(Mapping[str, Method[Any]]):
    """Methods by name, each after those it depends on. `problems` says what was left out and why."""

    def __init__(self, methods: Iterable[Method[Any]], problems: Iterable[str] = ()) -> None:
        self.problems = list(problems)
        self.declarations: dict[str, list[Row]] = {}  # by plugin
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
    def installed(cls, known: Mapping[str, list[Row]] | None = None) -> Self:
        """Load the entry-point group `ilish`. A broken plugin costs only its own methods.

        `known` is an earlier registry's `declarations`. Those of a plugin that is now broken get stand-ins.
        """
        manager, faults = load_plugins("ilish", Hooks)
        found: dict[str, list[Method[Any]]] = {}
        for name, plugin in manager.list_name_plugin():
            try:
                hook = manager.subset_hook_caller("ilish_methods", manager.get_plugins() - {plugin})
                found[name] = [method for methods in hook() for method in methods]
            except (Exception, SystemExit) as error:
                faults[name] = load_fault(name, error)
        for name in faults:
            try:
                found[name] = list(map(stand_in, (known or {}).get(name, [])))
            except Exception:  # a damaged note of them must not stop the sound plugins
                found[name] = []
        registry = cls((method for methods in found.values() for method in methods), faults.values())
        registry.declarations = {
            name: [declaration(method) for method in methods if method in registry.values()]
            for name, methods in found.items()
        }
        return registry

    def require(self, name: str) -> Method[Any]:
        """The method of this name, or an error that suggests one."""
        if name not in self:
            raise IlishError(" ".join([f"There is no method '{name}'.", suggest(name, self), *self.problems]))
        return self[name]

    def upstream_of(
        self, name: str, settings: Settings | None = None, loaded: LifeHistory | None = None
    ) -> list[str]:
        """The installed methods whose results this one takes directly, under these settings or any."""
        method = self[name]
        taken = [other for other in method.uses if settings is None or other in method.takes(settings)]
        for other, values in method._unless_loaded.items():
            if other in taken and loaded and all(getattr(loaded, value) is not None for value in values):
                taken.remove(other)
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
    if not isinstance(method.preference, int):
        return "its `preference` must be a whole number."
    if not isinstance(method.cost, int | float):
        return "its `cost` must be a number of seconds."
    if method.review_adds not in get_args(ReviewAdds):
        return f"its `review_adds` must be one of: {', '.join(get_args(ReviewAdds))}."
    for attribute in ("tables", "needs", "uses"):
        if not isinstance(getattr(method, attribute), tuple | list):
            return f"its `{attribute}` must be a tuple of names."
    for table in method.tables:
        if table not in TABLES and table not in VIEWS:
            return f"there is no table '{table}'. {suggest(table, TABLES)}"
    return None
