"""The load command, and its options for reading files."""

from pathlib import Path
from typing import Annotated

import typer

from ilish import IlishError, parse_settings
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
from ilish_warehouse import LoadReport, ReadOptions
from ilish_warehouse.reading import CatchUnit, LengthIs, LengthUnit

commands = typer.Typer()


@commands.command()
def load(
    paths: Annotated[list[Path], typer.Argument(help="Files, or folders of files.")],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what was understood, and keep nothing.")
    ] = False,
    partial: Annotated[
        bool, typer.Option("--partial", help="Load the good rows, and put the rest in a file to correct.")
    ] = False,
    accept_suspect: Annotated[
        bool,
        typer.Option("--accept-suspect", help="Load suspected repeats, unit slips and codes as they are."),
    ] = False,
    replaces: Annotated[
        int | None, typer.Option(metavar="LOAD", min=1, help="The load that this file corrects as a whole.")
    ] = None,
    stock: Annotated[str | None, typer.Option(help="The stock, for a file that names none.")] = None,
    gear: Annotated[str | None, typer.Option(help="The gear, for a file that names none.")] = None,
    date: Annotated[str | None, typer.Option(help="The date, for a file that has none.")] = None,
    values: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="COLUMN=VALUE", help="A value for another absent column."),
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="HEADER=COLUMN", help="What a header stands for, or HEADER=ignore."),
    ] = None,
    layout: Annotated[
        str | None,
        typer.Option(help="A table's name, or jabba-catch, jabba-cpue, jabba-se, lbspr or lbspr-raw."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="Only this sheet of a workbook.")] = None,
    length_unit: Annotated[
        LengthUnit | None, typer.Option(help="For lengths whose header has no unit.")
    ] = None,
    catch_unit: Annotated[
        CatchUnit | None, typer.Option(help="For catches whose header has no unit.")
    ] = None,
    length_is: Annotated[LengthIs | None, typer.Option(help="Which point of its bin a length is.")] = None,
    bin_cm: Annotated[
        float | None, typer.Option(help="The width of the bins, if the file gives none.")
    ] = None,
    species_from: Annotated[
        str | None, typer.Option(metavar="HEADER", help="The first species' column in a wide logbook.")
    ] = None,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    mapping: Annotated[
        str | None, typer.Option(metavar="NAME", help="Use the options saved under this name.")
    ] = None,
    save_mapping: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Save these options, if the file can be read with them."),
    ] = None,
    home: HomeOption = None,
    as_json: JsonOption = False,
) -> None:
    """Load tables, telling each by its header. A file with errors loads nothing."""
    named = {name: text for name, text in (("stock", stock), ("gear", gear), ("date", date)) if text}
    stated = {
        "values": _pairs("--set", values) | named,
        "columns": _pairs("--map", columns),
        **{"layout": layout, "sheet": sheet, "species_from": species_from},
        **{"length_unit": length_unit, "catch_unit": catch_unit, "length_is": length_is, "bin_cm": bin_cm},
        **{"encoding": encoding, "date_order": date_order, "decimal": decimal},
    }
    workspace = Workspace(home)
    options = workspace.home.mappings.apply(mapping, parse_settings(ReadOptions, stated, "The options"))
    if save_mapping is not None:
        workspace.home.mappings.check_name(save_mapping)
    report = workspace.load(
        *paths,
        options=options,
        dry_run=dry_run,
        replaces=replaces,
        partial=partial,
        accept_suspect=accept_suspect,
    )
    show_load(report, as_json)
    if not report.ok:
        raise typer.Exit(1)
    if save_mapping is not None:
        workspace.home.mappings.save(save_mapping, options)
        say(f"Saved. Use it with --mapping {save_mapping}, or drop files in inbox/{save_mapping}.")


def _pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    pairs = [text.rpartition("=") if option == "--map" else text.partition("=") for text in texts or ()]
    for name, sign, value in pairs:
        if not (name.strip() and value.strip()):
            raise IlishError(f"{option} needs a name, = and a value, not '{name}{sign}{value}'.")
    return {name.strip(): value.strip() for name, _, value in pairs}


def show_load(report: LoadReport, as_json: bool = False) -> None:
    for file in report.files:
        (say if as_json else show)(file.summary(report.dry_run))
        for problem in file.problems:
            (say if as_json or problem.severity == "error" else show)(f"  {problem.severity}: {problem}")
        for rows in filter(None, () if as_json else file.preview.values()):
            show_table(
                list(rows[0]),
                ([None if cell is None else str(cell) for cell in row.values()] for row in rows),
            )
    if all(file.outcome == "passed_over" for file in report.files):
        say(
            "Error: no table was found. `ilish template` writes a workbook with the headers that tables need."
        )
    if as_json:
        show_json(report.to_json())
