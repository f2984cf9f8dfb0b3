"""Lets a method's setting `pool` name scenarios of ilish.toml, in place of a table of what each changes."""

from collections.abc import Mapping
from typing import Any

from ilish._contract.errors import IlishError, suggest
from ilish._contract.method import Method
from ilish._contract.settings import BASE, merge

_Layer = Mapping[str, Any]


def with_pool_spelt_out(
    values: _Layer,
    method: Method[Any],
    scenarios: Mapping[str, _Layer],
    where: str,
    stock: str | None = None,
    scenario: str = BASE,
) -> dict[str, Any]:
    """The settings, with each pooled scenario's changes under its name. Its own run is not pooled."""
    names, fields = values.get("pool"), method.settings.model_fields
    if "pool" not in fields or not isinstance(names, list):
        return dict(values)
    pool = {}
    for name in map(str, names):
        if name != BASE and name not in scenarios:
            raise IlishError(f"{where}: pool names no scenario '{name}'. {suggest(name, [BASE, *scenarios])}")
        if name in pool:
            raise IlishError(f"{where}: pool names '{name}' twice. Scenarios weigh alike, so name it once.")
        layer = scenarios.get(name, {})
        if stock is not None and stock not in layer.get("stocks", [stock]):
            raise IlishError(
                f"{where}: pool names the scenario '{name}', whose `stocks` lack this one. Add it."
            )
        if feeding := [other for other in (*method.needs, *method.uses) if other in layer]:
            raise IlishError(
                f"{where}: the scenario '{name}' changes {feeding[0]}, but all in a pool share its result. "
                "State the values that it would give in the scenario's life_history."
            )
        shared = {key: value for key, value in layer.items() if key in fields or key == "life_history"}
        own = layer.get(method.name, {})
        pool[name] = merge(shared, own if isinstance(own, Mapping) else {})
    return {**values, "pool": {} if scenario != BASE and scenario in pool else pool}
