"""The plugin contract: what a method declares, receives and returns."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Generic, Literal, TypeVar

import polars as pl

from ilish._contract.life_history import LifeHistory
from ilish._contract.plugins import hookspec
from ilish._contract.result import Result
from ilish._contract.settings import Settings
from ilish._contract.tables import TABLES
from ilish._contract.views import BY_MONTH, LOGGED_GEARS, MONTHLY, held_as

Evidence = Literal["catch_and_length", "catch_and_index", "length", "catch_only", "none"]
ReviewAdds = Literal["anything", "advice", "doubts"]
S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class StockData:
    """All that a fit may see. `upstream` holds only results that passed their checks."""

    stock: str
    tables: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    life_history: LifeHistory = field(default_factory=LifeHistory)
    upstream: Mapping[str, Result] = field(default_factory=dict)
    members: tuple[str, ...] = ()  # of a group, whose catch, logbook and hauls hold their rows too
    withheld: Mapping[str, str] = field(default_factory=dict)  # the failed check of each result kept back

    def table(self, name: str) -> pl.DataFrame:
        """The rows of a table that the method declared. It is empty when nothing is loaded."""
        if (name := held_as(name)) in self.tables:
            return self.tables[name]
        if name == LOGGED_GEARS:
            return self.table("logbook").select("gear").unique()
        return pl.DataFrame(schema=MONTHLY) if name == BY_MONTH else TABLES[name].empty()


class Method(ABC, Generic[S]):
    """An assessment method. Raise `version` whenever its answers change: stored runs are then refitted."""

    name: ClassVar[str]
    version: ClassVar[str]
    title: ClassVar[str] = ""
    evidence: ClassVar[Evidence] = "none"
    preference: ClassVar[int] = 0  # the higher wins a tie between methods with the same kind of evidence
    tables: ClassVar[tuple[str, ...]] = ()
    needs: ClassVar[tuple[str, ...]] = ()  # methods whose results it cannot do without
    uses: ClassVar[tuple[str, ...]] = ()  # methods whose results it takes when there are any
    settings: type[S]
    cost: ClassVar[float] = 1.0  # rough CPU seconds of a fit. The cheapest gives a stock its first answer
    # With "doubts", scenarios and review add only warnings and figures to a fit that answers. With "advice"
    # they add advice and levers too. Either makes them a run of their own, skipped where it cannot matter.
    review_adds: ClassVar[ReviewAdds] = "anything"
    _spared_by: ClassVar[tuple[str, ...]] = ()  # those of `uses` that only let it skip its review
    _takes_bare_fits: ClassVar[bool] = False  # it reads nothing that such a run adds to its upstream results
    # Those of `uses` that it does not take where all these life-history values are loaded.
    _unless_loaded: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    # Until these tables have rows it is given nothing, so no other load refits it or what it feeds.
    _requires: ClassVar[tuple[str, ...]] = ()
    _splits_groups: ClassVar[bool] = False  # a member takes its groups' results, as "method@group"

    @abstractmethod
    def missing(self, data: StockData, settings: S) -> list[str]:
        """Say, without fitting, what must be supplied or corrected first. Empty means ready."""

    @abstractmethod
    def fit(self, data: StockData, settings: S, seed: int) -> Result:
        """A pure function of its arguments: no database, file or clock."""

    def scenarios(self, data: StockData, settings: S) -> Mapping[str, S]:
        """Standing sensitivity runs, by name. Each is fitted with the base's seed and shown beside it."""
        return {}

    def review(
        self, data: StockData, settings: S, seed: int, result: Result, scenarios: Mapping[str, Result]
    ) -> Result:
        """Add to the base result what takes further fits or compares them, such as a retrospective.

        `scenarios` holds those that passed their checks.
        """
        return result

    def _unreviewed(self, data: StockData, settings: S, result: Result) -> Result:
        """Add the cheap part of a review that may be skipped. `review` must not add it again."""
        return result

    def what_if(self, result: Result, positions: Mapping[str, float]) -> Result:
        """The outcome with levers at these positions, by name, from the result's draws and `model` alone."""
        raise NotImplementedError(f"{self.name} has no levers")

    def _long_run(self, result: Result, positions: Mapping[str, float]) -> Result:
        """As `what_if`, where only the quantities and the finding are wanted."""
        return self.what_if(result, positions)

    def reads(self, settings: S) -> tuple[str, ...]:
        """Those of `tables` that these settings call for. A change in the others then refits nothing."""
        return self.tables

    def takes(self, settings: S) -> tuple[str, ...]:
        """Those of `uses` that these settings call for. A change in the others then refits nothing."""
        return self.uses

    def warm_up(self) -> None:
        """Import and compile whatever `fit` needs, so that its time is not charged to a fit."""


class Hooks:
    """The hooks that a package in the entry-point group `ilish` may implement."""

    @hookspec
    def ilish_methods(self) -> Iterable[Method[Settings]]:
        """Return the package's methods."""
        raise NotImplementedError
