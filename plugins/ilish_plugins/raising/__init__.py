"""Sampled landings raised to the fleet, as in FAO's ARTFISH (Stamatopoulos 2002)."""

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish._contract.views import LOGGED_GEARS, TRIPS
from ilish.life_history import TABLES_READ
from ilish_plugins.raising._settings import RaisingSettings
from ilish_plugins.raising._survey import gather

__all__ = ["Raising", "RaisingSettings"]

_FOR_CATCH = (TRIPS, LOGGED_GEARS, "fleet", "activity", "catch", "groups")
_FOR_LENGTHS = ("lengths", "length_weight", *TABLES_READ)


class Raising(Method[RaisingSettings]):
    """Annual catch by gear, with its error, from sampled trips, counts of boats and their activity."""

    name = "raising"
    version = "1"
    title = "Raised landings"
    tables = (*_FOR_CATCH, *_FOR_LENGTHS)
    _requires = ("fleet",)
    settings = RaisingSettings

    def reads(self, settings: RaisingSettings) -> tuple[str, ...]:
        return self.tables if settings.raise_lengths else _FOR_CATCH

    def missing(self, data: StockData, settings: RaisingSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def fit(self, data: StockData, settings: RaisingSettings, seed: int) -> Result:
        from ilish_plugins.raising._report import assess

        return assess(gather(data, settings), data, settings, seed)

    def warm_up(self) -> None:
        import ilish_plugins.raising._report  # noqa: F401  (scipy is slow to import)


@hookimpl
def ilish_methods() -> list[Raising]:
    return [Raising()]
