"""Which stocks lie within which groups."""

from collections import defaultdict
from collections.abc import Iterable, Mapping


class Kin:
    """The groups table, read both ways. A group that is among its own members is the methods' to refuse."""

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._members: dict[str, set[str]] = defaultdict(set)
        self._groups: dict[str, set[str]] = defaultdict(set)
        for group, member in pairs:
            self._members[group].add(member)
            self._groups[member].add(group)

    def members(self, stock: str) -> tuple[str, ...]:
        """Members, and the members of members, each once."""
        return _reached(stock, self._members)

    def groups(self, stock: str) -> tuple[str, ...]:
        """The groups that hold the stock, however deep."""
        return _reached(stock, self._groups)

    def parents(self, stock: str) -> list[str]:
        """The groups that list the stock, unless they also lie within it."""
        return sorted(self._groups.get(stock, set()).difference(self.members(stock), [stock]))


def _reached(stock: str, steps: Mapping[str, set[str]]) -> tuple[str, ...]:
    found, waiting = {stock}, [stock]
    while waiting:
        more = steps.get(waiting.pop(), set()) - found
        found |= more
        waiting += more
    return tuple(sorted(found - {stock}))
