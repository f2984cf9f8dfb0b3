"""Commands for data managers."""

import codecs
import json
import sys
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import polars as pl
import typer

import ilish_warehouse
from ilish import TABLES, IlishError, shortlist
from ilish_services import Workspace
from ilish_services.cli._shared import (
    HomeOption,
    JsonOption,
    show,
    show_json,
    show_table,
)
from ilish_warehouse import csv_chunks

commands = typer.Typer()
BomOption = Annotated[
    bool, typer.Option("--bom", help="Start with a byte-order mark, which Excel needs to read Bangla.")
]


@commands.command()
def loads(home: HomeOption = None, as_json: JsonOption = False) -> None:
    """List the history of loads."""
    history = Workspace(home).loads().to_dicts()
    if as_json:
        return show_json(history)
    counts = ("added", "unchanged", "superseded", "rejected")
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
    table: Annotated[str, typer.Argument(help=f"One of {', '.join(TABLES)}.")],
    run: Annotated[
        str | None, typer.Option("--run", metavar="RUN", help="The rows that this run was given.")
    ] = None,
    as_of: Annotated[
        int | None, typer.Option(metavar="LOAD", help="The rows that stood after this load.")
    ] = None,
    parts: Annotated[
        bool, typer.Option("--parts", help="Catches by month, district or sector, as they were loaded.")
    ] = False,
    bom: BomOption = False,
    home: HomeOption = None,
) -> None:
    """Print a table's current rows as CSV."""
    _print_csv(Workspace(home).export(table, as_of=as_of, run=run, parts=parts), bom)


def _print_csv(rows: pl.DataFrame, bom: bool) -> None:
    if bom:  # as bytes, since the mark promises UTF-8 whatever the console's code page is
        sys.stdout.flush()
        sys.stdout.buffer.write(codecs.BOM_UTF8)
        sys.stdout.buffer.writelines(chunk.encode() for chunk in csv_chunks(rows))
    else:
        sys.stdout.writelines(csv_chunks(rows))


@commands.command()
def sql(
    query: Annotated[str, typer.Argument(help="One SELECT, in DuckDB's SQL.")],
    bom: BomOption = False,
    home: HomeOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print the answer to a read-only query as CSV."""
    rows = Workspace(home).sql(query)
    if as_json:
        print(json.dumps(rows.fill_nan(None).to_dicts(), default=_plain))
    else:
        odd = [
            column for column in rows if column.dtype.is_nested() or column.dtype in (pl.Binary, pl.Duration)
        ]
        texts = (pl.Series(column.name, [str(cell) for cell in column.to_list()]) for column in odd)
        _print_csv(rows.with_columns(texts), bom)


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    return str(value)


@commands.command()
def template(
    path: Annotated[Path | None, typer.Argument(help="Default: ilish-template.xlsx")] = None,
    out: Annotated[Path | None, typer.Option(hidden=True)] = None,
    home: Annotated[Path | None, typer.Option(hidden=True)] = None,
) -> None:
    """Write an Excel workbook to fill in and load."""
    path = path or out or Path("ilish-template.xlsx")
    if path.exists():
        raise IlishError(f"{path} is already there, and may have been filled in. Choose another name.")
    path.write_bytes(ilish_warehouse.template())
    show(f"Wrote {path}. Its first sheet says what each column means.")


@commands.command()
def backup(
    path: Annotated[
        Path | None, typer.Argument(help="A new file, or a folder. Default: backups in the working folder.")
    ] = None,
    out: Annotated[Path | None, typer.Option(hidden=True)] = None,
    home: HomeOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write the warehouse, ilish.toml and the mappings to one zip file."""
    written = Workspace(home).backup(path or out)
    return show_json({"path": str(written)}) if as_json else show(str(written))


@commands.command()
def restore(
    path: Annotated[Path, typer.Argument(help="A file made by `ilish backup`.")], home: HomeOption = None
) -> None:
    """Put a backup in place. What it displaces is backed up first."""
    displaced = Workspace(home).restore(path)
    show(f"Restored {path}." + (f" What was here before is in {displaced}." if displaced else ""))
