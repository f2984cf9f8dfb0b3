"""The length-converted catch curve (Pauly 1983; Sparre and Venema 1998)."""

from collections.abc import Mapping
from importlib import import_module

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish.life_history import TABLES_READ
from ilish_plugins.catch_curve._inputs import gather
from ilish_plugins.catch_curve._settings import CatchCurveSettings

__all__ = ["CatchCurve", "CatchCurveSettings"]


class CatchCurve(Method[CatchCurveSettings]):
    """Total, natural and fishing mortality, and the length at first capture, in a steady state."""

    name = "catch_curve"
    version = "2"
    title = "Mortality from the length-converted catch curve"
    tables = ("lengths", "gears", *TABLES_READ)
    uses = ("literature", "elefan")
    _unless_loaded = {"elefan": ("linf_cm", "growth_k")}
    settings = CatchCurveSettings

    def missing(self, data: StockData, settings: CatchCurveSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def warm_up(self) -> None:
        import_module("ilish_plugins.catch_curve._report")

    def fit(self, data: StockData, settings: CatchCurveSettings, seed: int) -> Result:
        from ilish_plugins.catch_curve._report import assess  # imports scipy

        return assess(gather(data, settings))

    def review(
        self,
        data: StockData,
        settings: CatchCurveSettings,
        seed: int,
        result: Result,
        scenarios: Mapping[str, Result],
    ) -> Result:
        from ilish_plugins.catch_curve._review import review

        return review(gather(data, settings), seed, result)


@hookimpl
def ilish_methods() -> list[CatchCurve]:
    return [CatchCurve()]
