"""A table of settings, with those of the tables within them."""

import json
from collections.abc import Iterator
from typing import get_args, get_origin

from pydantic import BaseModel


def setting_rows(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, str, str]]:
    """Each one's name, default and meaning. The default is spelt as in ilish.toml, and blank if none."""
    properties = model.model_json_schema().get("properties", {})
    for name, field in model.model_fields.items():
        default = properties[name].get("default")
        shown = "" if default in (None, {}, []) else json.dumps(default)
        yield f"{prefix}{name}", "required" if field.is_required() else shown, field.description or ""
        for inner in _nested(field.annotation):
            yield from setting_rows(
                inner, f"{prefix}{name}.{'NAME.' * (get_origin(field.annotation) is dict)}"
            )


def _nested(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _nested(argument)
