"""Writes the reference pages from the code. `make docs` runs it, and a test fails if they are out of date."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

import typer
from pydantic import BaseModel

from ilish import TABLES, Fitting, Keeping, Registry, Schedule
from ilish_services.cli._app import app
from ilish_services.notifying import notifiers
from ilish_warehouse import ABOUT, describe_columns

NOTE = "<!-- Written by docs/generate.py. Change the code, and run `make docs`. -->"
LAYERS = """Settings are in `ilish.toml` in the working folder. Each layer overrides those before it.
A misspelt name is an error, with a suggestion. A change refits only the runs that it touches.

```toml
seed = 0                            # another seed shows how much of an answer is chance

[defaults]                          # every method that has the setting
spr_target = 0.4

[methods.blicc]                     # one method
window_years = 5

[stocks."Tenualosa ilisha"]         # one stock
life_history = { linf_cm = 57.8 }   # laid over the loaded values

[stocks."Tenualosa ilisha".blicc]   # one method on that stock
linf_sd_cm = 2

[scenarios.low_mortality]           # run beside the base, for the stocks listed or else for all
stocks = ["Tenualosa ilisha"]
life_history = { m_k = 0.9 }
```

A scenario never gives the status. If it would give another one, the [grade](status.md) falls.

`ilish run` reads `settings.toml` in its folder instead. It has `[life_history]`, `[settings]` for the
method, and `[methods.NAME]` for those that feed it."""


def table(headers: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [list(headers), *([cell.replace("|", "\\|") for cell in row] for row in rows)]
    lines.insert(1, ["---"] * len(lines[0]))
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _nested(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _nested(argument)


def _setting_rows(model: type[BaseModel], prefix: str = "") -> Iterator[list[str]]:
    properties = model.model_json_schema().get("properties", {})
    for name, field in model.model_fields.items():
        default = properties[name].get("default")
        shown = (
            "required"
            if field.is_required()
            else ""
            if default in (None, {}, [])
            else f"`{json.dumps(default)}`"
        )
        yield [f"`{prefix}{name}`", shown, field.description or ""]
        for inner in _nested(field.annotation):
            is_table = get_origin(field.annotation) is dict
            yield from _setting_rows(inner, f"{prefix}{name}.{'NAME.' * is_table}")


def settings() -> Iterator[str]:
    yield from ("# Settings", NOTE, LAYERS)
    sections = {"schedule": Schedule, "assess": Fitting, "keep": Keeping}
    sections |= {f"notify.{name}": notifier.settings for name, notifier in notifiers()[0].items()}
    yield "## The service"
    rows = (row for name, model in sections.items() for row in _setting_rows(model, f"{name}."))
    yield table(("Setting", "Default", "Meaning"), rows)
    for name, method in sorted(Registry.installed().items()):
        feeds = ", ".join(f"`{other}`" for other in (*method.needs, *method.uses))
        yield f"## {name}"
        yield f"[{method.title}](methods/{name}.md)." + (f" It takes results from {feeds}." if feeds else "")
        yield table(("Setting", "Default", "Meaning"), _setting_rows(method.settings))


def commands() -> Iterator[str]:
    yield from ("# Commands", NOTE)
    yield (
        "The working folder is `--home DIR`, else `ILISH_HOME`, else `./ilish-data`. With `--json`, "
        "standard output\n"
        "is JSON alone, with `null` for a number that is not finite. A user's error exits non-zero with a "
        "message."
    )
    for name, command in typer.main.get_command(app).commands.items():
        shown = [item for item in command.params if not getattr(item, "hidden", False)]
        yield from (f"## ilish {name}", command.help)
        if rows := [[f"`{_spelling(item)}`", item.help or ""] for item in shown if item.name != "home"]:
            yield table(("Argument", "Meaning"), rows)


def _spelling(parameter) -> str:
    if parameter.param_type_name == "argument":
        return (parameter.metavar or parameter.name.upper()) + "..." * (parameter.nargs < 0)
    kind = parameter.type_descriptor.annotation
    value = parameter.metavar or (
        "|".join(get_args(kind)) if get_origin(kind) is Literal else parameter.name.upper()
    )
    return ", ".join([*parameter.opts, *parameter.secondary_opts]) + (
        "" if parameter.is_flag else f" {value}"
    )


def tables() -> Iterator[str]:
    yield from ("# Tables", NOTE)
    yield "A file's header tells which table it is. A later row with the same key corrects an earlier one."
    for name, item in TABLES.items():
        key = f" Key: {', '.join(f'`{column}`' for column in item.key)}." if item.key else ""
        yield from (f"## {name}", ABOUT[name] + key)
        rows = ([f"`{row['column']}`", row["needed"], row["meaning"]] for row in describe_columns(item))
        yield table(("Column", "Needed", "Meaning"), rows)


def pages() -> dict[Path, str]:
    folder = Path(__file__).parent
    return {
        folder / f"{page.__name__}.md": "\n\n".join(page()) + "\n" for page in (settings, commands, tables)
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
