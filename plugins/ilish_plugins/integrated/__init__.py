"""One age-structured model of catch, lengths and any indices."""

from collections.abc import Mapping
from importlib import import_module

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish.fishery import CATCH_TABLES
from ilish.fishery._settings import CATCH_MAKERS
from ilish.life_history import TABLES_READ
from ilish_plugins.integrated._inputs import gather
from ilish_plugins.integrated._settings import IntegratedSettings

__all__ = ["Integrated", "IntegratedSettings"]

_ALWAYS_TAKEN = ("literature", "elefan", *CATCH_MAKERS)
_TABLES = ("lengths", "gears", "index", "length_weight", *TABLES_READ)


class Integrated(Method[IntegratedSettings]):
    """SPR and B/Bmsy in every year, from the catch history, lengths by gear and year, and any indices."""

    name = "integrated"
    version = "1"
    title = "Integrated catch and length model"
    evidence = "catch_and_length"
    tables = (*CATCH_TABLES, *_TABLES)
    uses = (*_ALWAYS_TAKEN, "cpue", "swept_area")
    settings = IntegratedSettings
    review_adds = "doubts"
    _unless_loaded = {"elefan": ("linf_cm", "growth_k")}

    def reads(self, settings: IntegratedSettings) -> tuple[str, ...]:
        return (
            *settings.catch_tables,
            *(name for name in _TABLES if name != "index" or settings.indices != []),
        )

    def takes(self, settings: IntegratedSettings) -> tuple[str, ...]:
        return _ALWAYS_TAKEN if settings.indices == [] else self.uses

    def missing(self, data: StockData, settings: IntegratedSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def warm_up(self) -> None:
        import_module("ilish_plugins.integrated._report")

    def fit(self, data: StockData, settings: IntegratedSettings, seed: int) -> Result:
        from ilish_plugins.integrated._report import assess  # imports numba

        return assess(gather(data, settings), seed)

    def review(
        self,
        data: StockData,
        settings: IntegratedSettings,
        seed: int,
        result: Result,
        scenarios: Mapping[str, Result],
    ) -> Result:
        from ilish_plugins.integrated._review import review

        return result if result.failures else review(gather(data, settings), seed, result)

    def what_if(self, result: Result, positions: Mapping[str, float]) -> Result:
        from ilish_plugins.integrated._what_if import what_if

        return what_if(result, positions)


@hookimpl
def ilish_methods() -> list[Integrated]:
    return [Integrated()]
