"""Prints the public names, arguments, fields, commands, flags and routes of the ilish on the path.

surface.txt is its output for a release. `NUMBA_DISABLE_JIT=1` saves compiling the kernels.
In a line, `name=` has a default, and what follows `*` can be given only by name.
"""

import dataclasses
import inspect
from importlib import import_module
from pathlib import Path

import typer.main
from pydantic import BaseModel

PACKAGES = ("ilish", "ilish_plugins", "ilish_warehouse", "ilish_services")


def public_modules():
    for package in PACKAGES:
        root = Path(import_module(package).__file__).parent
        for file in sorted(root.rglob("*.py")):
            parts = [part for part in file.relative_to(root).with_suffix("").parts if part != "__init__"]
            if not any(part.startswith("_") for part in parts) and "app" not in parts:  # app is a script
                yield import_module(".".join([package, *parts]))


def is_ours(value):
    return getattr(value, "__module__", "").startswith("ilish")


def names_of(module):
    own = (
        name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__
    )
    constants = (name for name in vars(module) if name.isupper())
    return sorted(name for name in getattr(module, "__all__", {*own, *constants}) if name[0] != "_")


def arguments(function):
    words = []
    for item in inspect.signature(function).parameters.values():
        if item.kind in (item.KEYWORD_ONLY, item.VAR_POSITIONAL) and "*" not in words:
            words.append("*")
        if item.kind in (item.VAR_POSITIONAL, item.VAR_KEYWORD):
            words.append("...=" if item.kind == item.VAR_POSITIONAL else "**=")
        elif item.name not in ("self", "cls"):
            words.append(item.name + "=" * (item.default is not item.empty))
    return " ".join(words)


def class_lines(name, kind):
    if issubclass(kind, BaseModel):
        fields = (key + "=" * (not field.is_required()) for key, field in kind.model_fields.items())
        yield f"{name}: * {' '.join(fields)}"
    else:
        has_own = dataclasses.is_dataclass(kind) or issubclass(kind, tuple) or is_ours(kind.__init__)
        yield f"{name}: {arguments(kind) if has_own else ''}"
    members = {key for base in filter(is_ours, kind.__mro__) for key in vars(base) if key[0] != "_"}
    plain = []
    for key in sorted(members - {"model_config"}):
        value = getattr(kind, key)
        if inspect.isfunction(value) or inspect.ismethod(value):
            yield f"{name}.{key}: {arguments(value)}"
        else:
            plain.append(f"{key}=")
    if plain:
        yield f"{name} attributes: * {' '.join(plain)}"


def python_lines():
    for module in public_modules():
        plain = []
        for key in names_of(module):
            name, value = f"{module.__name__}.{key}", getattr(module, key)
            if inspect.isclass(value) and is_ours(value):
                yield from class_lines(name, value)
            elif inspect.isfunction(inspect.unwrap(value) if callable(value) else None):
                yield f"{name}: {arguments(value)}"
            else:
                plain.append(f"{key}=")
        yield f"{module.__name__} values: * {' '.join(plain)}"


def command_lines():
    from ilish_services.cli._app import app

    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        places = [item for item in command.params if item.param_type_name == "argument"]
        flags = [
            flag + "=" * (not item.required)
            for item in command.params
            if item not in places
            for flag in (*item.opts, *item.secondary_opts)
        ]
        numbered = (f"#{place}" + "=" * (not item.required) for place, item in enumerate(places, 1))
        yield f"command ilish {name}: {' '.join([*numbered, '*', *flags])}"


def other_lines():
    from ilish import TABLES
    from ilish_services.dashboard._site import _VIEWS

    yield f"dashboard views: * {' '.join(f'{view}=' for view in _VIEWS)}"
    for name, table in TABLES.items():
        yield f"table {name}: * {' '.join(f'{column}=' for column in table.names)}"


if __name__ == "__main__":
    for line in (*python_lines(), *command_lines(), *other_lines()):
        print(line.replace(" :", ":").removesuffix(" ").removesuffix(" *"))
