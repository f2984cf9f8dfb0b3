"""Commands for data managers."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ilish import TABLES, shortlist
from ilish_services import Workspace
from ilish_services.cli._shared import (
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    HomeOption,
    JsonOption,
    say,
    show,
    show_json,
    show_table,
)
from ilish_warehouse import LoadReport, ReadOptions, csv_chunks

commands = typer.Typer()


@commands.command()
def load(
    paths: Annotated[list[Path], typer.Argument(help="Files, or folders of files.")],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Report what would happen, and keep nothing.")
    ] = False,
    replaces: Annotated[
        int | None, typer.Option(metavar="LOAD", help="The load that this file corrects as a whole.")
    ] = None,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    home: HomeOption = None,
    as_json: JsonOption = False,
) -> None:
    """Load tables, telling each by its header. A file with errors loads nothing."""
    options = ReadOptions(encoding=encoding, date_order=date_order, decimal=decimal)
    report = Workspace(home).load(*paths, options=options, dry_run=dry_run, replaces=replaces)
    show_load(report, as_json)
    if not report.ok:
        raise typer.Exit(1)


def show_load(report: LoadReport, as_json: bool = False) -> None:
    for file in report.files:
        (say if as_json else show)(file.summary(report.dry_run))
        for problem in file.problems:
            (say if as_json or problem.severity == "error" else show)(f"  {problem.severity}: {problem}")
    if all(file.outcome == "passed_over" for file in report.files):
        say("Error: no table was found. `ilish export TABLE` prints the header that a table needs.")
    if as_json:
        show_json(report.to_json())


@commands.command()
def loads(home: HomeOption = None, as_json: JsonOption = False) -> None:
    """List the history of loads."""
    history = Workspace(home).loads().to_dicts()
    if as_json:
        return show_json(history)
    counts = ("added", "unchanged", "superseded")
    return show_table(
        ["load", "time (UTC)", "file", "tables", *counts, "state"],
        (
            [
                row["load_id"],
                f"{row['loaded_at']:%Y-%m-%d %H:%M}",
                row["file"] or f"undo of load {row['undoes']}",
                row["tables"],
                *(row[name] if row["file"] else None for name in counts),
                None if row["undoes"] else "stands" if row["stands"] else "retracted",
            ]
            for row in history
        ),
    )


@commands.command()
def undo(
    load_id: Annotated[
        int | None, typer.Argument(metavar="[LOAD]", help="Default: the last load that stands.")
    ] = None,
    home: HomeOption = None,
    as_json: JsonOption = False,
) -> None:
    """Retract a load. Rows that it superseded come back."""
    done = Workspace(home).undo(load_id)
    if as_json:
        return show_json(asdict(done))
    stocks = f" It held {shortlist(done.stocks)}. Run `ilish assess`." if done.stocks else ""
    return show(
        f"Load {done.load_id} ({done.file}) is undone: {done.removed:,} rows removed, {done.restored:,} "
        f"restored.{stocks}"
    )


@commands.command()
def export(
    table: Annotated[str, typer.Argument(help=f"One of {', '.join(TABLES)}.")], home: HomeOption = None
) -> None:
    """Print a table's current rows as CSV."""
    sys.stdout.writelines(csv_chunks(Workspace(home).export(table)))
