"""The figures that a what-if shows, each beside its value with no change."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from ilish import Row
from ilish._judging.answers import Answer
from ilish._judging.outlook import spr_after
from ilish_services.views._rows import Fit


class Tile(NamedTuple):
    name: str
    label: str
    today: float | None
    then: float | None
    below_limit: tuple[float, float] | None  # its own chances, with no change and then
    source: Literal["answer", "fit", "test"]


def outcomes(
    fit: Fit, answers: Mapping[str, Answer], today: Row, then: Row, tested: bool = False
) -> list[Tile]:
    """SPR starts from the stock's answer. A forecast of biomass is the fit's own, and a page says so.

    The fit that `tested` the advice starts from the answers by itself.
    """
    before, after = dict(_chances(today)), dict(_chances(then))
    tiles = []
    for name in dict.fromkeys([*after, *then["headline"]]):
        old, new = (outcome["quantities"].get(name, {}).get("estimate") for outcome in (today, then))
        label = then["labels"].get(name, name)
        if name == "spr" and name in answers and name in fit["heeded"] and None not in (old, new):
            found, moved = answers[name], spr_after(answers[name], old, new)
            chances = found["p_below_limit"], moved["p_below_limit"]
            tiles.append(Tile(name, label, found["estimate"], moved["estimate"], chances, "answer"))
        else:
            own = (before[name], after[name]) if name in before and name in after else None
            tiles.append(Tile(name, label, old, new, own, "test" if tested else "fit"))
    return tiles


def _chances(outcome: Row) -> Iterator[tuple[str, float]]:
    for finding in filter(None, [outcome["finding"], *outcome["other_findings"]]):
        yield finding["indicator"], finding["p_below_limit"]
