"""The Bayesian Schaefer model of Froese et al. (2017): CMSY's priors, fitted to one index."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from ilish import Method, Result, StockData, hookimpl
from ilish.fishery._settings import CATCH_MAKERS
from ilish.production import Inputs, StateSpaceMethod, usable_indices
from ilish_plugins._froese.priors import PRIOR_TABLES, gather_priors, prior_tables
from ilish_plugins._froese.scenarios import moved_ranges
from ilish_plugins.bsm._inputs import gather
from ilish_plugins.bsm._settings import BsmSettings

__all__ = ["Bsm", "BsmSettings"]


class Bsm(StateSpaceMethod[BsmSettings]):
    """MSY and biomass from catches, one index, the stock's resilience and ranges for its depletion."""

    name = "bsm"
    version = "3"
    title = "Bayesian Schaefer model (BSM)"
    evidence = "catch_and_index"
    review_adds = "advice"
    cost = 0.3
    preference = -1  # its ranges and its prior on q confine the status, and the other methods' do not
    tables = (*PRIOR_TABLES, "index")
    uses = ("literature", "cpue", "swept_area", *CATCH_MAKERS)
    settings = BsmSettings

    def reads(self, settings: BsmSettings) -> tuple[str, ...]:
        return (*prior_tables(settings), "index")

    def gather(self, data: StockData, settings: BsmSettings) -> Inputs:
        return gather(data, settings)

    def warm_up(self) -> None:
        import_module("ilish_plugins.bsm._report")

    def fit(self, data: StockData, settings: BsmSettings, seed: int) -> Result:
        from ilish_plugins.bsm._report import assess  # imports numba

        return assess(gather(data, settings), gather_priors(data, settings), seed)

    def sensitivity_runs(self, data: StockData, settings: BsmSettings) -> Mapping[str, BsmSettings]:
        """CMSY's, and each index that was passed over."""
        priors = gather_priors(data, settings)
        found = moved_ranges(priors, settings)
        if settings.index is None:
            (fitted,) = gather(data, settings).model.indices
            for index in usable_indices(data, priors.catch, None)[0]:
                if index.name != fitted.name:
                    found[f"With {index.name}"] = settings.model_copy(update={"index": index.name})
        return found


@hookimpl
def ilish_methods() -> list[Method[Any]]:
    return [Bsm()]
