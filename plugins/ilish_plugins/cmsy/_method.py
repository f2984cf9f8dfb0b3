"""CMSY as a method."""

from collections.abc import Mapping
from importlib import import_module

from ilish import IlishError, Method, Result, StockData, projections
from ilish.fishery._settings import CATCH_MAKERS
from ilish_plugins._froese.priors import PRIOR_TABLES, gather_priors, prior_tables
from ilish_plugins._froese.scenarios import moved_ranges
from ilish_plugins._froese.settings import CmsySettings


class Cmsy(Method[CmsySettings]):
    """MSY and biomass from a catch history, the stock's resilience and ranges for its depletion."""

    name = "cmsy"
    version = "2"
    title = "CMSY"
    evidence = "catch_only"
    tables = PRIOR_TABLES
    uses = ("literature", *CATCH_MAKERS)
    settings = CmsySettings
    review_adds = "advice"

    def reads(self, settings: CmsySettings) -> tuple[str, ...]:
        return prior_tables(settings)

    def missing(self, data: StockData, settings: CmsySettings) -> list[str]:
        try:
            gather_priors(data, settings)
        except IlishError as error:
            return [str(error)]
        return []

    def warm_up(self) -> None:
        import_module("ilish_plugins.cmsy._report")

    def fit(self, data: StockData, settings: CmsySettings, seed: int) -> Result:
        from ilish_plugins.cmsy._report import assess  # imports numba

        return assess(gather_priors(data, settings), settings, seed)

    def scenarios(self, data: StockData, settings: CmsySettings) -> Mapping[str, CmsySettings]:
        return moved_ranges(gather_priors(data, settings), settings)

    def review(
        self,
        data: StockData,
        settings: CmsySettings,
        seed: int,
        result: Result,
        scenarios: Mapping[str, Result],
    ) -> Result:
        from ilish_plugins.cmsy._future import dynamics

        planned = projections.with_plan(
            result, dynamics(result), gather_priors(data, settings).catch, settings
        )
        return planned.extended(charts=projections.scenario_charts(result, ("b_bmsy", "msy")))

    def what_if(self, result: Result, positions: Mapping[str, float]) -> Result:
        from ilish_plugins.cmsy._future import dynamics

        return projections.what_if(result, dynamics(result), positions)
