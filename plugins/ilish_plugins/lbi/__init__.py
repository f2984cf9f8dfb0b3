"""Froese's (2004) length indicators, and the decision tree of Cope and Punt (2009)."""

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish.life_history import TABLES_READ
from ilish_plugins.lbi._inputs import gather
from ilish_plugins.lbi._report import assess
from ilish_plugins.lbi._settings import LbiSettings

__all__ = ["Lbi", "LbiSettings"]


class Lbi(Method[LbiSettings]):
    """The shares of mature, optimal and very large fish in the catch, and the size limits that follow."""

    name = "lbi"
    version = "2"
    title = "Length indicators"
    evidence = "none"  # the tree's probabilities hold no sampling error, and jump between branches
    tables = ("lengths", "gears", *TABLES_READ)
    uses = ("literature", "elefan")
    _unless_loaded = {"elefan": ("linf_cm", "growth_k")}
    settings = LbiSettings

    def missing(self, data: StockData, settings: LbiSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def fit(self, data: StockData, settings: LbiSettings, seed: int) -> Result:
        return assess(gather(data, settings), seed)


@hookimpl
def ilish_methods() -> list[Lbi]:
    return [Lbi()]
