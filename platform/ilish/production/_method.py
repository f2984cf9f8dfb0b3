"""The base of a method that is a state-space production model."""

from abc import abstractmethod
from collections.abc import Mapping
from importlib import import_module
from typing import TypeVar

from ilish._contract.errors import obstacles
from ilish._contract.method import Method, StockData
from ilish._contract.result import Result
from ilish.production._dynamics import dynamics
from ilish.production._inputs import Inputs
from ilish.production._settings import SIDE_FIT_ESS, StateSpaceSettings
from ilish.projections import what_if

S = TypeVar("S", bound=StateSpaceSettings)


class StateSpaceMethod(Method[S]):
    """A subclass describes its model in `gather`, and gets the fit, diagnostics, plan and catch lever."""

    @abstractmethod
    def gather(self, data: StockData, settings: S) -> Inputs:
        """Build the model without fitting it, or raise IlishError with the remedy."""

    @abstractmethod
    def sensitivity_runs(self, data: StockData, settings: S) -> Mapping[str, S]:
        """The standing scenarios, by name."""

    def scenarios(self, data: StockData, settings: S) -> Mapping[str, S]:
        shorter = settings.model_copy(
            update={"target_ess": SIDE_FIT_ESS, "max_draws": settings.max_draws // 4}
        )
        return self.sensitivity_runs(data, shorter) if settings.sensitivities else {}

    def missing(self, data: StockData, settings: S) -> list[str]:
        return obstacles(self.gather, data, settings)

    def warm_up(self) -> None:
        import_module("ilish.production.fitting")

    def fit(self, data: StockData, settings: S, seed: int) -> Result:
        from ilish.production.fitting import assess  # imports numba

        return assess(self.gather(data, settings), seed)

    def review(
        self, data: StockData, settings: S, seed: int, result: Result, scenarios: Mapping[str, Result]
    ) -> Result:
        from ilish.production.fitting import review

        return review(self.gather(data, settings), seed, result, scenarios)

    def what_if(self, result: Result, positions: Mapping[str, float]) -> Result:
        return what_if(result, dynamics(result), positions)
