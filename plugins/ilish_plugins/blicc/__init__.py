"""The Bayesian length interval catch curve (Medley et al. 2023; Medley 2025)."""

from collections.abc import Mapping
from importlib import import_module

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish.life_history import TABLES_READ
from ilish_plugins.blicc._hand_over import population_of
from ilish_plugins.blicc._inputs import gather
from ilish_plugins.blicc._scenarios import gather_pool
from ilish_plugins.blicc._settings import BliccSettings, GearSettings

__all__ = ["Blicc", "BliccSettings", "GearSettings"]


class Blicc(Method[BliccSettings]):
    """Spawning potential ratio from the lengths caught by one or more gears, in a steady state."""

    name = "blicc"
    version = "4"
    title = "Length catch curve"
    evidence = "length"
    preference = 1  # its intervals hold the simulated truth more often than LBSPR's
    tables = ("lengths", "gears", "length_weight", *TABLES_READ)
    uses = ("literature", "elefan", "raising", "apportion")
    settings = BliccSettings
    cost = 0.3
    _unless_loaded = {"elefan": ("linf_cm", "growth_k")}

    def missing(self, data: StockData, settings: BliccSettings) -> list[str]:
        return obstacles(gather_pool if settings.pool else gather, data, settings)

    def warm_up(self) -> None:
        import_module("ilish_plugins.blicc._report")
        import_module("ilish_plugins.blicc._review")

    def fit(self, data: StockData, settings: BliccSettings, seed: int) -> Result:
        from ilish_plugins.blicc._pooling import pooled  # these import numba
        from ilish_plugins.blicc._report import assess

        if settings.pool:
            results = {name: assess(inputs, seed) for name, inputs in gather_pool(data, settings).items()}
            result = pooled(results, settings)
        else:
            result = assess(gather(data, settings), seed)
        return result.extended(model=population_of(result).as_model())

    def review(
        self,
        data: StockData,
        settings: BliccSettings,
        seed: int,
        result: Result,
        scenarios: Mapping[str, Result],
    ) -> Result:
        from ilish_plugins.blicc._review import review

        return review(result)

    def what_if(self, result: Result, positions: Mapping[str, float]) -> Result:
        from ilish_plugins.blicc._what_if import what_if

        return what_if(result, positions)

    def _long_run(self, result: Result, positions: Mapping[str, float]) -> Result:
        from ilish_plugins.blicc._what_if import long_run

        return long_run(result, positions)


@hookimpl
def ilish_methods() -> list[Blicc]:
    return [Blicc()]
