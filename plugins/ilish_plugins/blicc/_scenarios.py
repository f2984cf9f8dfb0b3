"""The scenarios that a result pools: what each one changes, and where its fit is kept."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ilish import IlishError, LifeHistory, StockData, parse_settings
from ilish._contract.settings import merge
from ilish_plugins.blicc._inputs import Inputs, gather
from ilish_plugins.blicc._settings import BliccSettings

_SHARED = ("pool", "spr_limit", "spr_target")


def gather_pool(data: StockData, settings: BliccSettings) -> dict[str, Inputs]:
    """What to fit for each pooled scenario. Raises IlishError, naming the one that cannot be fitted."""
    if len(settings.pool) < 2:
        raise IlishError('pool needs two or more scenarios. Add "base", which changes nothing, or remove it.')
    base, found = settings.model_dump(exclude_defaults=True, exclude={"pool"}), {}
    for name, changes in settings.pool.items():
        place, own = f"Pooled scenario '{name}'", dict(changes)
        if shared := [key for key in _SHARED if key in own]:
            raise IlishError(f"{place} sets {shared[0]}, which all must share. Set it for the stock.")
        life_history = parse_settings(LifeHistory, own.pop("life_history", {}), f"{place}, life_history")
        changed = parse_settings(BliccSettings, merge(base, own), place)
        try:
            found[name] = gather(
                replace(data, life_history=data.life_history.overridden(life_history)), changed
            )
        except IlishError as error:
            raise IlishError(f"{place}: {error}") from None
    return found


def fits_in(model: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """The `model` of each fit in a result's."""
    return list(model["pool"].values()) if "pool" in model else [model]
