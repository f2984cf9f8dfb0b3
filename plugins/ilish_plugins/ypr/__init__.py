"""Yield and biomass per recruit (Beverton and Holt 1957; Sparre and Venema 1998)."""

from collections.abc import Mapping

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish.life_history import TABLES_READ
from ilish_plugins.ypr._inputs import CATCH_CURVE, gather
from ilish_plugins.ypr._report import assess
from ilish_plugins.ypr._review import review
from ilish_plugins.ypr._settings import YprSettings
from ilish_plugins.ypr._what_if import what_if

__all__ = ["Ypr", "YprSettings"]


class Ypr(Method[YprSettings]):
    """What one recruit yields in a steady state, by fishing mortality and size at first capture."""

    name = "ypr"
    version = "1"
    title = "Yield per recruit"
    tables = ("length_weight", *TABLES_READ)
    uses = ("literature", "elefan", CATCH_CURVE)
    _unless_loaded = {"elefan": ("linf_cm", "growth_k")}
    settings = YprSettings

    def missing(self, data: StockData, settings: YprSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def fit(self, data: StockData, settings: YprSettings, seed: int) -> Result:
        return assess(gather(data, settings))

    def review(
        self,
        data: StockData,
        settings: YprSettings,
        seed: int,
        result: Result,
        scenarios: Mapping[str, Result],
    ) -> Result:
        return review(data, gather(data, settings), seed, result)

    def what_if(self, result: Result, positions: Mapping[str, float]) -> Result:
        return what_if(result, positions)


@hookimpl
def ilish_methods() -> list[Ypr]:
    return [Ypr()]
