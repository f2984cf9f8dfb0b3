"""The rules that other packages add, through the entry-point group `ilish.rules`."""

from collections.abc import Iterable
from importlib.metadata import entry_points

from ilish import hookspec, load_plugins
from ilish._contract.plugins import load_fault
from ilish.operating import Rule

_GROUP = "ilish.rules"


class Hooks:
    @hookspec
    def ilish_rules(self) -> Iterable[Rule]:
        """Return the package's harvest rules."""
        raise NotImplementedError


def installed_names() -> list[str]:
    return sorted(
        f"{entry.value} {entry.dist and entry.dist.version}" for entry in entry_points(group=_GROUP)
    )


def added_rules() -> tuple[list[Rule], list[str]]:
    """With a sentence on each package that failed, which costs only its own rules."""
    manager, faults = load_plugins(_GROUP, Hooks)
    rules: list[Rule] = []
    for name, plugin in manager.list_name_plugin():
        try:
            hook = manager.subset_hook_caller("ilish_rules", manager.get_plugins() - {plugin})
            own = [rule for found in hook() for rule in found]
            if not all(
                isinstance(rule, Rule) and isinstance(getattr(rule, "name", None), str) for rule in own
            ):
                raise TypeError("ilish_rules must return instances of ilish.operating.Rule that have a name")
            rules += own
        except Exception as error:
            faults[name] = load_fault(name, error)
    return rules, list(faults.values())
