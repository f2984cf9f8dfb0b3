"""The Bayesian state-space surplus production model of Winker, Carvalho and Kapur (2018)."""

from collections.abc import Mapping

from ilish import StockData, hookimpl
from ilish.fishery import CATCH_TABLES
from ilish.production import Inputs, StateSpaceMethod
from ilish_plugins.jabba._inputs import gather
from ilish_plugins.jabba._length_prior import SOURCE
from ilish_plugins.jabba._settings import JabbaSettings

__all__ = ["Jabba", "JabbaSettings"]

_INDEX_MAKERS = ("cpue", "swept_area")


class Jabba(StateSpaceMethod[JabbaSettings]):
    """MSY, B/Bmsy and F/Fmsy from a catch history and one or more abundance indices."""

    name = "jabba"
    version = "1"
    title = "Surplus production model"
    evidence = "catch_and_index"
    tables = (*CATCH_TABLES, "index")
    uses = (*_INDEX_MAKERS, SOURCE)
    settings = JabbaSettings

    def reads(self, settings: JabbaSettings) -> tuple[str, ...]:
        return (*settings.catch_tables, "index")

    def takes(self, settings: JabbaSettings) -> tuple[str, ...]:
        return self.uses if settings.f_prior_from_lengths else _INDEX_MAKERS

    def gather(self, data: StockData, settings: JabbaSettings) -> Inputs:
        return gather(data, settings)

    def sensitivity_runs(self, data: StockData, settings: JabbaSettings) -> Mapping[str, JabbaSettings]:
        """Those of Medley et al. (2023), and the other prior on q."""
        changes: dict[str, dict[str, object]] = {
            "Low r": {"r_prior": settings.r_prior.times(settings.sensitivity_factor)},
            "Low initial state": {"psi_prior": settings.psi_prior.times(settings.sensitivity_factor)},
        }
        names = [index.name for index in gather(data, settings).model.indices]
        for name in names if len(names) > 1 else ():
            changes[f"Without {name}"] = {"indices": [other for other in names if other != name]}
        if settings.q_prior == "flat":
            changes["Log-flat prior on q"] = {"q_prior": "log_flat"}
        else:
            changes["Flat prior on q"] = {"q_prior": "flat"}
        if settings.f_prior_from_lengths:
            changes["No prior from lengths"] = {"f_prior_from_lengths": False}
        return {name: settings.model_copy(update=change) for name, change in changes.items()}


@hookimpl
def ilish_methods() -> list[Jabba]:
    return [Jabba()]
