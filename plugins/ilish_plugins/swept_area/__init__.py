"""Stratified biomass from a trawl survey (Sparre and Venema 1998)."""

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish_plugins.swept_area._report import assess
from ilish_plugins.swept_area._settings import SweptAreaSettings
from ilish_plugins.swept_area._survey import gather

__all__ = ["SweptArea", "SweptAreaSettings"]


class SweptArea(Method[SweptAreaSettings]):
    """Biomass by year from the density in the path of a survey's net, as an index for other methods."""

    name = "swept_area"
    version = "1"
    title = "Survey biomass"
    tables = ("hauls", "strata")
    settings = SweptAreaSettings

    def missing(self, data: StockData, settings: SweptAreaSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def fit(self, data: StockData, settings: SweptAreaSettings, seed: int) -> Result:
        return assess(gather(data, settings))


@hookimpl
def ilish_methods() -> list[SweptArea]:
    return [SweptArea()]
