"""The Bayesian length interval catch curve (Medley et al. 2023; Medley 2025)."""

from importlib import import_module

from ilish import IlishError, Method, Result, StockData, hookimpl
from ilish_plugins.blicc._inputs import gather
from ilish_plugins.blicc._settings import BliccSettings, GearSettings

__all__ = ["Blicc", "BliccSettings", "GearSettings"]


class Blicc(Method[BliccSettings]):
    """Spawning potential ratio from the lengths caught by one or more gears, in a steady state."""

    name = "blicc"
    version = "1"
    title = "Length catch curve"
    evidence = "length"
    tables = ("lengths", "life_history", "gears")
    settings = BliccSettings

    def missing(self, data: StockData, settings: BliccSettings) -> list[str]:
        try:
            gather(data, settings)
        except IlishError as error:
            return [str(error)]
        return []

    def warm_up(self) -> None:
        import_module("ilish_plugins.blicc._report")

    def fit(self, data: StockData, settings: BliccSettings, seed: int) -> Result:
        from ilish_plugins.blicc._report import assess  # imports numba

        return assess(gather(data, settings), seed)


@hookimpl
def ilish_methods() -> list[Blicc]:
    return [Blicc()]
