"""The levers that a gear offers, and the check on where a visitor puts them."""

import math
from collections.abc import Mapping, Sequence

from ilish._contract.advice import Lever
from ilish._contract.errors import IlishError, suggest


def gear_levers(gears: Sequence[str | None]) -> list[Lever]:
    """Effort and size for each gear."""
    return [
        lever
        for gear in gears
        for lever in (
            Lever(kind="effort", today=1, low=0, high=2, gear=gear),
            Lever(kind="size", today=1, low=0.5, high=2, gear=gear),
        )
    ]


def moved_levers(levers: Sequence[Lever], positions: Mapping[str, float]) -> list[tuple[Lever, float]]:
    """Each named lever with its multiple of today's. An unknown name or an impossible multiple is refused."""
    known = {lever.name: lever for lever in levers}
    for name, multiple in positions.items():
        if name not in known:
            raise IlishError(f"This result has no lever '{name}'. {suggest(name, known)}")
        if not 0 <= multiple < math.inf or (multiple == 0 and known[name].kind == "size"):
            raise IlishError(f"The lever '{name}' cannot be at {multiple:g}. Give a multiple of today's.")
    return [(known[name], multiple) for name, multiple in positions.items()]
