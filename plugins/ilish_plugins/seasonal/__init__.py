"""A surplus production model in quarters or months, as Medley et al. (2023) propose for Bombay duck."""

from collections.abc import Mapping
from importlib import import_module

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish._contract.views import BY_MONTH
from ilish.fishery import CATCH_TABLES
from ilish.fishery._settings import CATCH_MAKERS
from ilish.life_history import TABLES_READ
from ilish.production._stated import prior_about
from ilish.projections import what_if
from ilish_plugins.seasonal._future import dynamics
from ilish_plugins.seasonal._inputs import gather
from ilish_plugins.seasonal._settings import SeasonalSettings

__all__ = ["Seasonal", "SeasonalSettings"]

_LOW = 0.67  # what a sensitivity run multiplies a prior by, as in Medley et al. (2023)
_SIDE_FIT_ESS = 400


class Seasonal(Method[SeasonalSettings]):
    """MSY, B/Bmsy and F/Fmsy of a fast-growing stock, from catches and indices by month or by year."""

    name = "seasonal"
    version = "1"
    title = "Seasonal production model"
    evidence = "catch_and_index"
    tables = (*CATCH_TABLES, BY_MONTH, "index", *TABLES_READ)
    uses = ("literature", "cpue", "swept_area", *CATCH_MAKERS)
    settings = SeasonalSettings
    review_adds = "advice"
    cost = 3.0

    def reads(self, settings: SeasonalSettings) -> tuple[str, ...]:
        return (*settings.catch_tables, BY_MONTH, "index", *TABLES_READ)

    def missing(self, data: StockData, settings: SeasonalSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def warm_up(self) -> None:
        import_module("ilish_plugins.seasonal._report")

    def fit(self, data: StockData, settings: SeasonalSettings, seed: int) -> Result:
        from ilish_plugins.seasonal._report import assess  # imports numba

        return assess(gather(data, settings), seed)

    def scenarios(self, data: StockData, settings: SeasonalSettings) -> Mapping[str, SeasonalSettings]:
        if not settings.sensitivities:
            return {}
        model = gather(data, settings).model
        changes: dict[str, dict[str, object]] = {
            "Low r": {"r_prior": prior_about(_LOW * model.r.median, model.r.log_sd)},
            "Low initial state": {"psi_prior": prior_about(_LOW * model.psi.median, model.psi.log_sd)},
        }
        names = [index.name for index in model.indices]
        for name in names if len(names) > 1 else ():
            changes[f"Without {name}"] = {"indices": [other for other in names if other != name]}
        if any(index.shows_seasons for index in model.indices):
            other = "catchability" if settings.season == "growth" else "growth"
            changes[f"Seasonal {other}"] = {"season": other}
        return {
            name: settings.model_copy(update={"target_ess": _SIDE_FIT_ESS, **change})
            for name, change in changes.items()
        }

    def review(
        self,
        data: StockData,
        settings: SeasonalSettings,
        seed: int,
        result: Result,
        scenarios: Mapping[str, Result],
    ) -> Result:
        from ilish_plugins.seasonal._report import review

        return review(gather(data, settings), result, scenarios)

    def what_if(self, result: Result, positions: Mapping[str, float]) -> Result:
        return what_if(result, dynamics(result), positions)


@hookimpl
def ilish_methods() -> list[Seasonal]:
    return [Seasonal()]
