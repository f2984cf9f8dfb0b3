"""Writes the reference pages from the code. `make docs` runs it, and a test fails if they are out of date."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import typer

from ilish import TABLES, Fitting, Keeping, Registry, Schedule
from ilish_services.cli._app import app
from ilish_services.cli._setting_rows import setting_rows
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


def settings() -> Iterator[str]:
    yield from ("# Settings", NOTE, LAYERS)
    sections = {"schedule": Schedule, "assess": Fitting, "keep": Keeping}
    sections |= {f"notify.{name}": notifier.settings for name, notifier in notifiers()[0].items()}
    yield "## The service"
    rows = (row for name, model in sections.items() for row in setting_rows(model, f"{name}."))
    yield table(("Setting", "Default", "Meaning"), ((f"`{name}`", *rest) for name, *rest in rows))
    yield from (
        "## Methods",
        "`ilish methods NAME` prints a method's settings, with their defaults and meanings.",
    )
    rows = (
        (f"[`{name}`](methods/{name}.md)", method.title, ", ".join((*method.needs, *method.uses)))
        for name, method in sorted(Registry.installed().items())
    )
    yield table(("Method", "Is", "Takes results from"), rows)


def commands() -> Iterator[str]:
    yield from ("# Commands", NOTE)
    yield (
        "`ilish COMMAND --help` explains a command's options. The working folder is `--home DIR`, else "
        "`ILISH_HOME`, else `./ilish-data`.\nWith `--json`, standard output is JSON alone, with `null` for a "
        "number that is not finite. A user's error exits non-zero with a message."
    )
    found = typer.main.get_command(app).commands.items()
    yield table(("Command", "Does", "Takes"), ((f"`{name}`", one.help, _takes(one)) for name, one in found))


def _takes(command) -> str:
    shown = (item for item in command.params if not getattr(item, "hidden", False) and item.name != "home")
    words = (
        (item.metavar or item.name.upper())
        if item.param_type_name == "argument"
        else (item.secondary_opts or item.opts)[0]
        for item in shown
    )
    return " ".join(f"`{word}`" for word in words)


def tables() -> Iterator[str]:
    yield from ("# Tables", NOTE)
    yield (
        "A file's header tells which table it is. A later row with the same key corrects an earlier one. "
        "Bold columns are needed,\nand those in brackets may have blanks. Any table may have `simulated`."
    )
    described = {name: describe_columns(item) for name, item in TABLES.items()}
    marks = {"always": "**{}**", "may be blank": "(**{}**)", "optional": "{}"}
    rows = (
        (
            f"`{name}`",
            ABOUT[name],
            ", ".join(marks[row["needed"]].format(row["column"]) for row in own[:-1]),
            ", ".join(TABLES[name].key),
        )
        for name, own in described.items()
    )
    yield from (table(("Table", "Holds", "Columns", "Key"), rows), "## Columns")
    meanings: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, own in described.items():
        for row in own:
            meanings[row["column"]][row["meaning"]].append(name)
    yield table(("Column", "Meaning"), ((f"`{name}`", _joined(meanings[name])) for name in sorted(meanings)))


def _joined(meanings: dict[str, list[str]]) -> str:
    usual, *others = meanings
    return ". ".join([usual, *(f"In {', '.join(meanings[other])}: {other}" for other in others)])


def pages() -> dict[Path, str]:
    folder = Path(__file__).parent
    return {
        folder / f"{page.__name__}.md": "\n\n".join(page()) + "\n" for page in (settings, commands, tables)
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
