"""The Bayesian state-space surplus production model of Winker, Carvalho and Kapur (2018)."""

from collections.abc import Mapping

from ilish import StockData, hookimpl
from ilish.fishery import CATCH_TABLES
from ilish.fishery._settings import CATCH_MAKERS
from ilish.life_history import TABLES_READ
from ilish.production import Inputs, StateSpaceMethod
from ilish_plugins.jabba._defaults import choose
from ilish_plugins.jabba._inputs import gather
from ilish_plugins.jabba._length_prior import SOURCE
from ilish_plugins.jabba._settings import JabbaSettings

__all__ = ["Jabba", "JabbaSettings"]

_ALWAYS_TAKEN = ("literature", "cpue", "swept_area", *CATCH_MAKERS)


class Jabba(StateSpaceMethod[JabbaSettings]):
    """MSY, B/Bmsy and F/Fmsy from a catch history and one or more abundance indices."""

    name = "jabba"
    version = "3"
    title = "Surplus production model"
    evidence = "catch_and_index"
    review_adds = "advice"
    cost = 0.3
    tables = (*CATCH_TABLES, "index", *TABLES_READ)
    uses = (*_ALWAYS_TAKEN, SOURCE)
    settings = JabbaSettings

    def reads(self, settings: JabbaSettings) -> tuple[str, ...]:
        return (*settings.catch_tables, "index", *TABLES_READ)

    def takes(self, settings: JabbaSettings) -> tuple[str, ...]:
        return self.uses if settings.f_prior_from_lengths else _ALWAYS_TAKEN

    def gather(self, data: StockData, settings: JabbaSettings) -> Inputs:
        return gather(data, settings)

    def sensitivity_runs(self, data: StockData, settings: JabbaSettings) -> Mapping[str, JabbaSettings]:
        """Those of Medley et al. (2023), and the other prior on q."""
        inputs, factor = gather(data, settings), settings.sensitivity_factor
        chosen = choose(data, inputs.catch, settings)
        changes: dict[str, dict[str, object]] = {
            "Low r": {"r_prior": chosen.r_prior.times(factor), "shape": chosen.shape},
            "Low initial state": {"psi_prior": chosen.psi_prior.times(factor)},
        }
        names = [index.name for index in inputs.model.indices]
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
