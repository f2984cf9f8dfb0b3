"""The layers of ilish.toml: defaults, then method, then stock, then scenario."""

from collections.abc import Collection, Mapping
from typing import Any, Literal
from zoneinfo import available_timezones

from pydantic import Field, field_validator

from ilish._contract.errors import IlishError, closest, suggest
from ilish._contract.life_history import LifeHistory
from ilish._contract.registry import Registry
from ilish._contract.settings import BASE, Settings, check_layer, merge, parse_settings
from ilish._planning.pools import with_pool_spelt_out

Reviews = Literal["needed", "all", "none"]
_Layer = dict[str, Any]


class Schedule(Settings):
    """When the scheduler works."""

    nightly: str = Field(default="02:00", description="the time of the nightly run")
    timezone: str = Field(default="Asia/Dhaka", description="the zone of that time")
    inbox_seconds: float = Field(default=5, gt=0, description="between looks at the inbox")

    @field_validator("nightly")
    @classmethod
    def _clock_time(cls, text: str) -> str:
        parts = text.split(":")
        limits = (24, 60, 60)
        if len(parts) not in (2, 3) or not all(
            part.isdecimal() and int(part) < limit for part, limit in zip(parts, limits, strict=False)
        ):
            raise ValueError('Give a 24-hour time such as "02:00"')
        return text

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        if name not in (zones := available_timezones()):
            raise ValueError(f'Give a zone such as "{closest(name, zones) or "Asia/Dhaka"}"')
        return name


class Fitting(Settings):
    """Where fits run, and for how long."""

    jobs: int | None = Field(default=None, ge=1, description="fits at a time. Default: one for each core")
    cluster: str | None = Field(default=None, description="the address of a Dask scheduler to send fits to")
    time_limit_seconds: float = Field(default=900, gt=0, description="a fit that takes longer is stopped")
    attempts: int = Field(
        default=3, ge=1, description="assessments that try a crashing fit before it is left"
    )
    reviews: Reviews = Field(
        default="needed",
        description="which fits get their standing scenarios and review: `needed` where those can move an "
        "answer, a grade or advice, `all`, or `none` for now",
    )


class Keeping(Settings):
    """What the nightly run keeps."""

    backups: int = Field(default=7, ge=0, description="nightly backups to keep. 0 makes none")
    weekly_backups: int = Field(default=4, ge=0, description="weeks whose last nightly backup is kept too")
    monthly_backups: int = Field(default=12, ge=0, description="months whose last nightly backup is kept too")
    second_folder: str | None = Field(
        default=None, min_length=1, description="a folder on another disk, which gets each nightly backup too"
    )
    draws_days: float = Field(
        default=30, ge=0, description="days for which an outdated run keeps its draws and charts"
    )


class _Document(Settings):
    seed: int = Field(default=0, ge=0)
    schedule: Schedule = Schedule()
    assess: Fitting = Fitting()
    keep: Keeping = Keeping()
    notify: dict[str, _Layer] = Field(default={})
    defaults: _Layer = Field(default={})
    methods: dict[str, _Layer] = Field(default={})
    stocks: dict[str, _Layer] = Field(default={})
    scenarios: dict[str, _Layer] = Field(default={})


class Config:
    """A checked ilish.toml. Every misspelt name in it is an error, whether or not it is used today."""

    def __init__(self, document: Mapping[str, Any], registry: Registry, source: str = "ilish.toml") -> None:
        self._source = source
        self._registry = registry
        self._document = parse_settings(_Document, document, source)
        self.seed = self._document.seed
        self.schedule = self._document.schedule
        self.assess = self._document.assess
        self.keep = self._document.keep
        self.notify = self._document.notify
        self._check_layers()

    def scenarios(self, stock: str) -> list[str]:
        """The named scenarios that apply to this stock."""
        return [
            name for name, layer in self._document.scenarios.items() if stock in layer.get("stocks", [stock])
        ]

    def settings(self, method: str, stock: str, scenario: str = BASE) -> Settings:
        """The method's settings with every layer applied."""
        place = f"{method} for {stock}" + ("" if scenario == BASE else f" in scenario {scenario}")
        own, where = self._registry[method], f"{self._source}, {place}"
        values = self._values(method, self._layers(stock, scenario))
        values = with_pool_spelt_out(values, own, self._document.scenarios, where, stock, scenario)
        settings: Settings = parse_settings(own.settings, values, where)
        return settings

    def life_history(self, loaded: LifeHistory, stock: str, scenario: str = BASE) -> LifeHistory:
        """The loaded life history with the stock's and the scenario's values laid over it."""
        for layer in self._layers(stock, scenario):
            if "life_history" in layer:
                loaded = loaded.overridden(LifeHistory.model_validate(layer["life_history"]))
        return loaded

    def check_stocks(self, stocks: Collection[str]) -> list[str]:
        """Refuse a misspelt stock. Return a warning for each other stock that has settings but no data."""
        named = set(self._document.stocks)
        named.update(
            stock for layer in self._document.scenarios.values() for stock in layer.get("stocks", [])
        )
        warnings = []
        for name in sorted(named.difference(stocks)):
            if match := closest(name, set(stocks) - named, cutoff=0.9):
                raise IlishError(f"{self._source}: there is no stock '{name}'. Did you mean '{match}'?")
            warnings.append(
                f"{self._source} has settings for '{name}', which has no data, so they are unused."
            )
        return warnings

    def _layers(self, stock: str, scenario: str) -> list[_Layer]:
        return [self._document.stocks.get(stock, {}), self._document.scenarios.get(scenario, {})]

    def _values(self, method: str, layers: list[_Layer]) -> _Layer:
        fields = self._registry[method].settings.model_fields

        def shared(layer: _Layer) -> _Layer:
            return {name: value for name, value in layer.items() if name in fields}

        parts = [shared(self._document.defaults), self._document.methods.get(method, {})]
        for layer in layers:
            parts += [shared(layer), layer.get(method, {})]
        return merge(*parts)

    def _check_layers(self) -> None:
        document = self._document
        settings = {name for method in self._registry.values() for name in method.settings.model_fields}
        self._check_names("[defaults]", document.defaults, settings, "setting")
        self._check_names("[methods]", document.methods, self._registry, "method")
        self._check_values("[defaults] or [methods]", {})
        if BASE in document.scenarios:
            raise IlishError(
                f"{self._source}: '{BASE}' stands for the run without a scenario. Use another name."
            )
        known = {*settings, *self._registry, "life_history"}
        for name, layer in document.stocks.items():
            self._check_names(f'[stocks."{name}"]', layer, known, "setting or method")
            self._check_values(f'[stocks."{name}"]', layer)
        for name, layer in document.scenarios.items():
            self._check_names(f"[scenarios.{name}]", layer, {*known, "stocks"}, "setting or method")
            self._check_values(f"[scenarios.{name}]", layer)
            stocks = layer.get("stocks", [])
            if not isinstance(stocks, list) or not all(isinstance(stock, str) for stock in stocks):
                raise IlishError(f'{self._source}, [scenarios.{name}]: write `stocks` as a list: ["A", "B"].')

    def _check_names(self, place: str, layer: Mapping[str, Any], known: Collection[str], noun: str) -> None:
        for name, value in layer.items():
            # The table may belong to a plugin that failed to load, which must not stop the others.
            excused = self._registry.problems and isinstance(value, dict) and not closest(name, known)
            if name not in known and not excused:
                raise IlishError(
                    f"{self._source}, {place}: there is no {noun} '{name}'. {suggest(name, known)}"
                )

    def _check_values(self, place: str, layer: _Layer) -> None:
        where = f"{self._source}, {place}"
        for name in (*self._registry, "life_history"):
            if not isinstance(layer.get(name, {}), dict):
                raise IlishError(f"{where}: '{name}' must be a table of settings, not {layer[name]!r}.")
        parse_settings(LifeHistory, layer.get("life_history", {}), f"{where}, life_history")
        for name, method in self._registry.items():
            values = with_pool_spelt_out(self._values(name, [layer]), method, self._document.scenarios, where)
            check_layer(method.settings, values, f"{where}, {name}")
