"""Decides which runs should exist, and keys each by its content."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from ilish._contract.errors import IlishError
from ilish._contract.life_history import LifeHistory
from ilish._contract.method import Method
from ilish._contract.registry import Registry
from ilish._contract.settings import BASE, Settings
from ilish._planning.config import Config


@dataclass(frozen=True)
class StockInputs:
    """What the planner knows of a stock: a fingerprint of each table's rows, and its life history."""

    stock: str
    fingerprints: Mapping[str, str] = field(default_factory=dict)
    life_history: LifeHistory = field(default_factory=LifeHistory)
    members: tuple[str, ...] = ()
    _split_from: tuple[str, ...] = ()  # the groups whose unidentified catch may be partly this stock's
    _is_split: bool = False  # it is such a group


@dataclass(frozen=True)
class Task:
    """One run that should exist. `settings` is None when they are incomplete, and `problem` says why."""

    key: str
    stock: str
    method: Method[Any]
    scenario: str
    settings: Settings | None
    life_history: LifeHistory
    seed: int
    upstream: Mapping[str, str]  # the key of each run that feeds this one, by method
    inputs: Mapping[str, Any]  # all that the key was made from, so that a change can be explained
    problem: str | None = None
    members: tuple[str, ...] = ()
    _bare: "Task | None" = None  # the fit alone, if its review is a run of its own. This one then adds that

    @property
    def _is_bare(self) -> bool:
        return self.inputs.get("stage") == "fit"

    @property
    def _fed_by(self) -> list[str]:
        return [*self.upstream.values(), *([self._bare.key] if self._bare else [])]

    @property
    def tables(self) -> list[str]:
        """The tables that the key covers, and so all that the fit may see."""
        return list(self.inputs["data"])


def seed_for(stock: str, method: str, seed: int = 0) -> int:
    """A seed that depends on no order of work. Scenarios share it, so they differ by settings alone."""
    return int(_digest([stock, method, seed])[:15], 16)


def plan(stocks: Iterable[StockInputs], registry: Registry, config: Config) -> list[Task]:
    """Every task for these stocks, each after the tasks that feed it.

    A scenario has tasks only for the methods that it changes, directly or through their upstream.
    """
    known = {stock.stock: stock for stock in stocks}

    @cache
    def chain(name: str, scenario: str) -> dict[str, Task]:
        groups = {
            group: chain(group, scenario if scenario in config.scenarios(group) else BASE)
            for group in known[name]._split_from
            if group in known
        }
        return _chain(known[name], scenario, registry, config, groups)

    tasks: list[Task] = []
    for name in _groups_first(known):
        base = chain(name, BASE)
        tasks += base.values()
        for scenario in config.scenarios(name):
            tasks += [task for method, task in chain(name, scenario).items() if task.key != base[method].key]
    return tasks


def _groups_first(known: Mapping[str, StockInputs]) -> list[str]:
    def lineage(name: str) -> list[str]:
        groups = (group for group in known[name]._split_from if group in known)
        return [*(outer for group in groups for outer in lineage(group)), name]

    return list(dict.fromkeys(outer for name in known for outer in lineage(name)))


def _applies(method: Method[Any], stock: StockInputs) -> bool:
    if method._splits_groups and not (stock._is_split or stock._split_from):
        return False
    return all(table in stock.fingerprints for table in method._requires)


def _chain(
    stock: StockInputs,
    scenario: str,
    registry: Registry,
    config: Config,
    groups: Mapping[str, Mapping[str, Task]],
) -> dict[str, Task]:
    life_history = config.life_history(stock.life_history, stock.stock, scenario)
    chain: dict[str, Task] = {}
    idle = {name for name, method in registry.items() if not _applies(method, stock)}
    for name, method in registry.items():
        settings, problem = None, None
        try:
            settings = config.settings(name, stock.stock, scenario)
        except IlishError as error:
            problem = str(error)
        tables = method.tables if settings is None else method.reads(settings)
        unwanted = method._spared_by if config.assess.reviews == "all" else ()
        taken = [one for one in registry.upstream_of(name, settings, life_history) if one not in unwanted]
        upstream = {
            other: ((method._takes_bare_fits and chain[other]._bare) or chain[other]).key
            for other in taken
            if other not in idle or other in method.needs
        }
        if method._splits_groups:
            upstream |= {f"{name}@{group}": own[name].key for group, own in groups.items()}
            tables = tables if stock._is_split else ()  # a member only takes its part
        if name in idle:
            tables, upstream = method._requires, {}
        own_life_history = life_history if "life_history" in tables else LifeHistory()
        seed = seed_for(stock.stock, name, config.seed)
        inputs = {
            "stock": stock.stock,
            "members": stock.members,
            "method": name,
            "version": method.version,
            "data": {table: stock.fingerprints.get(table) for table in tables if table != "life_history"},
            "life_history": own_life_history.model_dump(exclude_none=True),
            "settings": problem if settings is None else settings.model_dump(mode="json"),
            "upstream": upstream,
            "seed": seed,
        }
        chain[name] = Task(
            _digest(inputs),
            stock.stock,
            method,
            scenario,
            settings,
            own_life_history,
            seed,
            upstream,
            inputs,
            problem,
            stock.members,
        )
        if method.review_adds != "anything":
            inputs = {**inputs, "stage": "fit"}
            chain[name] = replace(chain[name], _bare=replace(chain[name], key=_digest(inputs), inputs=inputs))
    return chain


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
