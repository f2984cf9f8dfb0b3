"""Standardised catch per unit effort, by lognormal and delta-lognormal models."""

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish._contract.views import TRIPS
from ilish_plugins.cpue._fleets import gather
from ilish_plugins.cpue._report import assess
from ilish_plugins.cpue._settings import CpueSettings

__all__ = ["Cpue", "CpueSettings"]


class Cpue(Method[CpueSettings]):
    """An abundance index for each fleet in a logbook, freed of who fished, where and with what."""

    name = "cpue"
    version = "3"
    title = "Standardised CPUE"
    tables = ("logbook",)
    settings = CpueSettings

    def reads(self, settings: CpueSettings) -> tuple[str, ...]:
        return (TRIPS,)

    def missing(self, data: StockData, settings: CpueSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def fit(self, data: StockData, settings: CpueSettings, seed: int) -> Result:
        return assess(*gather(data, settings), delta=settings.model == "delta_lognormal")


@hookimpl
def ilish_methods() -> list[Cpue]:
    return [Cpue()]
