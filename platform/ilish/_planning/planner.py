"""Decides which runs should exist, and keys each by its content."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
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
    tasks: list[Task] = []
    for stock in stocks:
        base = _chain(stock, BASE, registry, config)
        tasks += base.values()
        for scenario in config.scenarios(stock.stock):
            changed = _chain(stock, scenario, registry, config)
            tasks += [task for name, task in changed.items() if task.key != base[name].key]
    return tasks


def _chain(stock: StockInputs, scenario: str, registry: Registry, config: Config) -> dict[str, Task]:
    life_history = config.life_history(stock.life_history, stock.stock, scenario)
    chain: dict[str, Task] = {}
    for name, method in registry.items():
        settings, problem = None, None
        try:
            settings = config.settings(name, stock.stock, scenario)
        except IlishError as error:
            problem = str(error)
        tables = method.tables if settings is None else method.reads(settings)
        own_life_history = life_history if "life_history" in tables else LifeHistory()
        upstream = {other: chain[other].key for other in registry.upstream_of(name, settings)}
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
    return chain


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
