"""Depletion-based stock reduction analysis (Dick and MacCall 2011)."""

from collections.abc import Mapping
from importlib import import_module

from ilish import Method, Result, StockData, hookimpl, obstacles, projections
from ilish.fishery import CATCH_TABLES
from ilish.fishery._settings import CATCH_MAKERS
from ilish.life_history import TABLES_READ
from ilish_plugins.dbsra._inputs import gather
from ilish_plugins.dbsra._settings import DbsraSettings

__all__ = ["Dbsra", "DbsraSettings"]

# The one-at-a-time changes of Alam et al. (2022), as multiples of their base values.
_SENSITIVITIES = {
    "Higher M": ("m", 2 / 1.43),
    "Lower Fmsy / M": ("fmsy_m", 0.8 / 1.0),
    "Lower Bmsy / K": ("bmsy_k", 0.25 / 0.4),
    "More depleted": ("depletion", 0.2 / 0.3),
    "Lower start": ("start_depletion", 0.8 / 1.0),
}
_SENSITIVITY_DRAWS = 2500  # enough to place a median within about 1%


class Dbsra(Method[DbsraSettings]):
    """MSY and a rebuilding plan from a catch history, M, the age at maturity and an assumed depletion."""

    name = "dbsra"
    version = "2"
    title = "DB-SRA"
    evidence = "catch_only"
    tables = (*CATCH_TABLES, *TABLES_READ, "priors")
    uses = ("literature", "elefan", *CATCH_MAKERS)
    settings = DbsraSettings
    review_adds = "advice"
    _unless_loaded = {"elefan": ("linf_cm", "growth_k")}

    def reads(self, settings: DbsraSettings) -> tuple[str, ...]:
        return (*settings.catch_tables, *TABLES_READ, "priors")

    def missing(self, data: StockData, settings: DbsraSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def warm_up(self) -> None:
        import_module("scipy.special")
        import_module("ilish_plugins.dbsra._report")

    def fit(self, data: StockData, settings: DbsraSettings, seed: int) -> Result:
        from ilish_plugins.dbsra._report import assess  # imports numba

        return assess(gather(data, settings), seed)

    def scenarios(self, data: StockData, settings: DbsraSettings) -> Mapping[str, DbsraSettings]:
        inputs = gather(data, settings)
        common = {"draws": min(settings.draws, _SENSITIVITY_DRAWS), "depletion_year": inputs.depletion_year}
        return {
            title: settings.model_copy(update=common | {f"{name}_prior": inputs.priors[name].times(factor)})
            for title, (name, factor) in _SENSITIVITIES.items()
        }

    def review(
        self,
        data: StockData,
        settings: DbsraSettings,
        seed: int,
        result: Result,
        scenarios: Mapping[str, Result],
    ) -> Result:
        from ilish_plugins.dbsra._future import dynamics

        planned = projections.with_plan(
            result, dynamics(result.draws), gather(data, settings).catch, settings
        )
        return planned.extended(charts=projections.scenario_charts(result, ("msy", "ofl", "b_bmsy")))

    def what_if(self, result: Result, positions: Mapping[str, float]) -> Result:
        from ilish_plugins.dbsra._future import dynamics

        return projections.what_if(result, dynamics(result.draws), positions)


@hookimpl
def ilish_methods() -> list[Dbsra]:
    return [Dbsra()]
