"""Which methods a study runs, and how much of each."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

from ilish import Assessment, IlishError, Method, Registry, Result, StockData


def chosen_methods(registry: Registry, names: Collection[str]) -> list[str]:
    able = sorted(name for name, method in registry.items() if method.evidence != "none")
    if not able:
        raise IlishError(" ".join(["No installed method gives a status.", *registry.problems]))
    for name in names:
        if registry.require(name).evidence == "none":
            raise IlishError(f"{name} gives no status to validate. Choose from {', '.join(able)}.")
    return [name for name in able if not names or name in names]


def spared(method: Method[Any]) -> Method[Any]:
    """The fit alone. It has a version of its own, so that a kept run never passes for a full one."""
    bare = copy(method)
    vars(bare).update(
        version=f"{method.version}+quick", scenarios=partial(Method.scenarios, method), review=_no_review
    )
    return bare


def own_result(item: Assessment) -> Assessment:
    """After a crash the warehouse shows the last good result, which here is of other data."""
    return replace(item, result=None, run_id=None, stale="") if item.stale else item


def _no_review(
    data: StockData, settings: object, seed: int, result: Result, scenarios: Mapping[str, Result]
) -> Result:
    return result.model_copy(update={"levers": []})  # or their responses would be worked out
