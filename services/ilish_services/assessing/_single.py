"""One fit of the tables and settings.toml in a folder, with no warehouse."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl
from pydantic import Field

from ilish import (
    TABLES,
    IlishError,
    LifeHistory,
    Registry,
    Result,
    Settings,
    full_run,
    parse_settings,
    seed_for,
    shortlist,
    stock_data,
    suggest,
    unmet_needs,
)
from ilish_services._home import read_toml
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
    chain = registry.with_upstream([name])
    names = {table for method in chain for table in registry[method].tables}
    tables, warnings = read_folder(folder, sorted(names), options or ReadOptions())
    stock, tables = _one_stock(tables, stock)
    simulated = any(rows["simulated"].any() for rows in tables.values())
    loaded = tables.pop("life_history", TABLES["life_history"].empty()).select(list(LifeHistory.model_fields))
    life_history = LifeHistory.model_validate(next(iter(loaded.to_dicts()), {})).overridden(file.life_history)
    results: dict[str, Result | None] = {}

    def fit(method_name: str) -> Result:
        method = registry[method_name]
        values = file.methods.get(method_name, {}) | (file.settings if method_name == name else {})
        settings = parse_settings(method.settings, values, str(path))
        for other in registry.upstream_of(method_name, settings):
            try:
                results[other] = results[other] if other in results else fit(other)
            except IlishError:
                results[other] = None
        upstream = {other: results[other] for other in registry.upstream_of(method_name, settings)}
        own = {table: rows for table, rows in tables.items() if table in method.reads(settings)}
        data = stock_data(stock, own, life_history, upstream)
        if missing := unmet_needs(method, upstream) or method.missing(data, settings):
            raise IlishError(f"{method_name} cannot be fitted to {folder}. {' '.join(missing)}")
        return full_run(method, data, settings, seed_for(stock, method_name, seed))

    return SingleRun(name, stock, fit(name), warnings, simulated)


def _one_stock(tables: dict[str, pl.DataFrame], stock: str | None) -> tuple[str, dict[str, pl.DataFrame]]:
    named = {name: set(rows["stock"]) for name, rows in tables.items() if TABLES[name].per_stock}
    observed = set().union(*(stocks for name, stocks in named.items() if not TABLES[name].parameters))
    stocks = observed or set().union(*named.values())
    if stock is None and len(stocks) > 1:
        raise IlishError(
            f"The folder holds several stocks: {shortlist(sorted(stocks))}. Choose one with --stock."
        )
    logged = {
        name
        for rows in tables.values()
        if "species" in rows.columns
        for name in rows["species"].drop_nulls().unique()
    }
    if stock is not None and stocks | logged and stock not in stocks | logged:
        raise IlishError(f"The folder has no stock '{stock}'. {suggest(stock, stocks | logged)}")
    chosen = stock or next(iter(stocks), "")
    return chosen, {
        name: rows.filter(stock=chosen) if name in named else rows for name, rows in tables.items()
    }
