"""The length-based spawning potential ratio, with growth-type groups (Hordyk et al. 2015, 2016)."""

from importlib import import_module

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish.life_history import TABLES_READ
from ilish_plugins.lbspr._inputs import gather
from ilish_plugins.lbspr._settings import LbsprSettings

__all__ = ["Lbspr", "LbsprSettings"]


class Lbspr(Method[LbsprSettings]):
    """Spawning potential ratio by year, from the lengths caught by a flat-topped gear in a steady state."""

    name = "lbspr"
    version = "2"
    title = "Length-based SPR"
    evidence = "length"
    tables = ("lengths", "gears", *TABLES_READ)
    uses = ("literature", "elefan")
    _unless_loaded = {"elefan": ("linf_cm", "growth_k")}
    cost = 0.1
    settings = LbsprSettings

    def missing(self, data: StockData, settings: LbsprSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def warm_up(self) -> None:
        import_module("ilish_plugins.lbspr._report")

    def fit(self, data: StockData, settings: LbsprSettings, seed: int) -> Result:
        from ilish_plugins.lbspr._report import assess  # imports numba

        return assess(gather(data, settings), seed)


@hookimpl
def ilish_methods() -> list[Lbspr]:
    return [Lbspr()]
