"""Closed-loop tests of harvest rules, and the one piece of advice that they choose."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module

from ilish import Method, Result, StockData, hookimpl
from ilish._judging.errors import measured
from ilish.fishery import CATCH_TABLES
from ilish.fishery._settings import CATCH_MAKERS
from ilish_plugins.harvest_rules._added import installed_names
from ilish_plugins.harvest_rules._settings import HarvestRulesSettings
from ilish_plugins.harvest_rules._standing import ASSESSORS, status_of_stock

__all__ = ["HarvestRules", "HarvestRulesSettings"]


def _version() -> str:
    """New errors give new answers, and new rules a new choice, so both have every stock tested again."""
    basis = repr((replace(measured(), record={}), installed_names()))
    return f"1+{hashlib.sha256(basis.encode()).hexdigest()[:8]}"


class HarvestRules(Method[HarvestRulesSettings]):
    """The rule with the best long-run yield within a risk, for any stock that has a status."""

    name = "harvest_rules"
    version = _version()
    title = "Harvest rules"
    tables = (*CATCH_TABLES, "index", "lengths", "life_history")
    uses = (*ASSESSORS, "cpue", "swept_area", "literature", *CATCH_MAKERS)
    settings = HarvestRulesSettings
    _takes_bare_fits = True

    def reads(self, settings: HarvestRulesSettings) -> tuple[str, ...]:
        return (*settings.catch_tables, "index", "lengths", "life_history")

    def missing(self, data: StockData, settings: HarvestRulesSettings) -> list[str]:
        if status_of_stock(data).answers:
            return []
        return ["It needs a status. Load what the methods that give one ask for."]

    def warm_up(self) -> None:
        import_module("ilish_plugins.harvest_rules._report")

    def fit(self, data: StockData, settings: HarvestRulesSettings, seed: int) -> Result:
        from ilish_plugins.harvest_rules._report import assess  # imports numba

        return assess(data, settings, seed)

    def what_if(self, result: Result, positions: Mapping[str, float]) -> Result:
        from ilish_plugins.harvest_rules._what_if import what_if

        return what_if(result, positions)


@hookimpl
def ilish_methods() -> list[HarvestRules]:
    return [HarvestRules()]
