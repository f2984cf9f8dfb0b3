"""One fit of the tables and settings.toml in a folder, with no warehouse."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import Field

from ilish import (
    TABLES,
    IlishError,
    LifeHistory,
    Method,
    Registry,
    Result,
    Settings,
    full_run,
    parse_settings,
    seed_for,
    stock_data,
    unmet_needs,
)
from ilish._contract.views import LOGGED_GEARS, VIEWS, held_as
from ilish_services._home import read_toml
from ilish_services.assessing._loose import LooseTables
from ilish_warehouse import ReadOptions, read_folder


class _SettingsFile(Settings):
    life_history: LifeHistory = LifeHistory()
    settings: dict[str, Any] = Field(default={})
    methods: dict[str, dict[str, Any]] = Field(default={})  # for the methods that feed the one asked for


@dataclass(frozen=True)
class SingleRun:
    method: str
    stock: str
    result: Result
    warnings: list[str]
    simulated: bool

    def to_json(self) -> dict[str, Any]:
        about = {"method": self.method, "stock": self.stock, "simulated": self.simulated}
        return {**about, **self.result.to_json(), "warnings": self.warnings}


def run_folder(
    name: str, folder: Path, *, stock: str | None = None, seed: int = 0, options: ReadOptions | None = None
) -> SingleRun:
    """Fit one method, after those that feed it."""
    registry = Registry.installed()
    registry.require(name)
    if not folder.is_dir():
        raise IlishError(f"There is no folder {folder}. Name one that holds the tables and settings.toml.")
    path = folder / "settings.toml"
    file = parse_settings(_SettingsFile, read_toml(path) if path.exists() else {}, str(path))
    for other in file.methods:
        registry.require(other)
    methods = _that_apply(name, registry, folder)
    names = {held_as(table) for method in methods for table in registry[method].tables} - {LOGGED_GEARS}
    found, warnings = read_folder(folder, sorted(names), options or ReadOptions())
    tables = LooseTables(found)
    chosen = tables.choose(stock)

    def life_history(stock: str) -> LifeHistory:
        rows = tables.cut(stock, ["life_history"]).get("life_history", TABLES["life_history"].empty())
        loaded = LifeHistory.model_validate(next(iter(rows[list(LifeHistory.model_fields)].to_dicts()), {}))
        return loaded.overridden(file.life_history) if stock == chosen else loaded

    @cache
    def feed(method_name: str, stock: str) -> Result | None:
        try:
            return fit(method_name, stock)
        except IlishError:
            return None

    def fit(method_name: str, stock: str) -> Result:
        method = registry[method_name]
        values = file.methods.get(method_name, {}) | (file.settings if method_name == name else {})
        settings = parse_settings(method.settings, values, str(path))
        wanted = methods.difference(method._spared_by if method_name == name else ())
        taken = [other for other in registry.upstream_of(method_name, settings) if other in wanted]
        upstream = {other: feed(other, stock) for other in taken}
        if method._splits_groups:
            upstream |= {
                f"{method_name}@{group}": feed(method_name, group) for group in tables.kin.parents(stock)
            }
        own = tables.for_method(stock, method, method.reads(settings))
        data = stock_data(stock, own, life_history(stock), upstream, tables.kin.members(stock))
        if missing := unmet_needs(method, upstream) or method.missing(data, settings):
            raise IlishError(f"{method_name} cannot be fitted to {folder}. {' '.join(missing)}")
        return full_run(method, data, settings, seed_for(stock, method_name, seed))

    return SingleRun(name, chosen, fit(name, chosen), warnings, tables.is_simulated(chosen))


def _that_apply(name: str, registry: Registry, folder: Path) -> set[str]:
    """The method and those that feed it, less any for which the folder has nothing."""

    def applies(method: Method[Any]) -> bool:
        required = (*method._requires, *["groups"] * method._splits_groups)
        return all((folder / f"{VIEWS.get(table, table)}.csv").exists() for table in required)

    wanted = {name}
    for other in reversed(list(registry)):
        if other in wanted:
            feeding = registry.upstream_of(other)
            wanted.update(one for one in feeding if one in registry[other].needs or applies(registry[one]))
    return wanted
