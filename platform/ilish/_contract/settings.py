"""Typed settings, and errors that say which one is wrong."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from ilish._contract.errors import IlishError, suggest

BASE = "base"  # the run without a scenario
Model = TypeVar("Model", bound=BaseModel)


class Settings(BaseModel):
    """The base of every method's settings. Unknown names are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class SprSettings(Settings):
    """Settings of any method that judges a stock by its spawning potential ratio."""

    spr_limit: float = Field(default=0.2, gt=0, lt=1, description="SPR under which a stock is below_limit")
    spr_target: float = Field(default=0.4, gt=0, lt=1, description="SPR from which a stock is healthy")

    @model_validator(mode="after")
    def _limit_below_target(self) -> Self:
        return _ordered(self, "spr_limit", "spr_target")


class BiomassSettings(Settings):
    """Settings of any method that judges a stock by B/Bmsy."""

    b_bmsy_limit: float = Field(default=0.5, gt=0, description="B/Bmsy under which a stock is below_limit")
    b_bmsy_target: float = Field(default=1.0, gt=0, description="B/Bmsy from which a stock is healthy")

    @model_validator(mode="after")
    def _limit_below_target(self) -> Self:
        return _ordered(self, "b_bmsy_limit", "b_bmsy_target")


def _ordered(settings: Model, limit: str, target: str) -> Model:
    low, high = getattr(settings, limit), getattr(settings, target)
    if low >= high:
        raise ValueError(f"{limit} = {low:g} must be below {target} = {high:g}")
    return settings


def parse_settings(model: type[Model], values: Mapping[str, Any], where: str) -> Model:
    """Validate `values`, or raise one error that names every fault and its place `where`."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        raise _refusal(model, error.errors(), where) from None


def check_layer(model: type[BaseModel], values: Mapping[str, Any], where: str) -> None:
    """Like `parse_settings`, for a layer that may leave required settings to a later one."""
    try:
        model.model_validate(values)
    except ValidationError as error:
        if faults := [fault for fault in error.errors() if fault["type"] != "missing"]:
            raise _refusal(model, faults, where) from None


def merge(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Lay each mapping over those before it, table by table."""
    merged: dict[str, Any] = {}
    for layer in layers:
        for name, value in layer.items():
            both_tables = isinstance(value, Mapping) and isinstance(merged.get(name), Mapping)
            merged[name] = merge(merged[name], value) if both_tables else value
    return merged


def _refusal(model: type[BaseModel], faults: Sequence[ErrorDetails], where: str) -> IlishError:
    return IlishError("\n".join(f"{where}: {_explain(model, fault)}" for fault in faults))


def _explain(model: type[BaseModel], fault: ErrorDetails) -> str:
    path = ".".join(map(str, fault["loc"]))
    if fault["type"] == "extra_forbidden":
        names = _names_at(model, fault["loc"][:-1])
        return f"there is no setting '{path}'. {suggest(str(fault['loc'][-1]), names)}"
    if fault["type"] == "missing":
        return f"'{path}' needs a value. Add it."
    message = fault["msg"].removeprefix("Value error, ")
    if not path:
        return f"{message}."
    return f"{path} = {fault['input']!r} is not allowed. {message}."


def _names_at(model: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    """The settings that are valid inside the nested table at `path`."""
    models = [model]
    for step in path:
        inner = [
            found
            for outer in models
            if step in outer.model_fields
            for found in _models_in(outer.model_fields[str(step)].annotation)
        ]
        models = inner or models  # a dictionary key or a list position stays on the same models
    return [name for found in models for name in found.model_fields]


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
