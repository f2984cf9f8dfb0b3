"""The load command, and its options for reading files."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ilish import IlishError, parse_settings
from ilish_services import Workspace
from ilish_services.cli._asking import settle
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
from ilish_warehouse.reading._options import TotalsAre
from ilish_warehouse.reading._plan import Plan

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
    units: Annotated[
        list[str] | None,
        typer.Option("--unit", metavar="HEADER=UNIT", help="A column's unit, whatever its header says."),
    ] = None,
    layout: Annotated[
        list[str] | None,
        typer.Option(
            help="A table's name, or jabba-catch, jabba-cpue, jabba-se, species-catch, lbspr or lbspr-raw. "
            "For one sheet, SHEET=LAYOUT or SHEET=ignore."
        ),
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
    missing: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="A code for a missing value, such as -9.")
    ] = None,
    fill_down: Annotated[
        list[str] | None, typer.Option(metavar="HEADER", help="A blank under it means the value above.")
    ] = None,
    totals: Annotated[
        TotalsAre | None,
        typer.Option(help="For doubtful totals: skip them, take them whole for their parts, or keep both."),
    ] = None,
    add_up: Annotated[
        bool, typer.Option("--add-up", help="Add up catches that have the same stock and year.")
    ] = False,
    sample_size: Annotated[
        float | None, typer.Option(metavar="FISH", help="The fish in each sample, for percentages.")
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Use no answer that is remembered for these headers.")
    ] = False,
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
    """Load tables, asking what a file does not say. A file with errors loads nothing."""
    named = {name: text for name, text in (("stock", stock), ("gear", gear), ("date", date)) if text}
    stated = {
        "values": _pairs("--set", values) | named,
        "columns": _pairs("--map", columns),
        "units": _pairs("--unit", units),
        "layouts": _pairs("--layout", [text for text in layout or () if "=" in text]),
        "layout": next((text for text in reversed(layout or ()) if "=" not in text), None),
        **{
            "sheet": sheet,
            "species_from": species_from,
            "missing": missing or [],
            "fill_down": fill_down or [],
        },
        **{"totals": totals, "add_up": add_up, "sample_size": sample_size},
        **{"length_unit": length_unit, "catch_unit": catch_unit, "length_is": length_is, "bin_cm": bin_cm},
        **{"encoding": encoding, "date_order": date_order, "decimal": decimal},
    }
    workspace = Workspace(home)
    options = workspace.home.mappings.apply(mapping, parse_settings(ReadOptions, stated, "The options"))
    if save_mapping is not None:
        workspace.home.mappings.check_name(save_mapping)

    def attempt(options: ReadOptions, *paths: Path) -> LoadReport:
        terms = {"dry_run": dry_run, "partial": partial, "accept_suspect": accept_suspect, "fresh": fresh}
        return workspace.load(*paths, options=options, mapping=None, replaces=replaces, **terms)

    report = attempt(options, *paths)
    if not as_json and sys.stdin and sys.stdin.isatty() and sys.stderr.isatty():
        options = settle(report, options, attempt)
    show_load(report, as_json)
    if not report.ok:
        raise typer.Exit(1)
    if save_mapping is not None:
        workspace.home.mappings.save(save_mapping, options)
        say(f"Saved. Use it with --mapping {save_mapping}, or drop files in inbox/{save_mapping}.")


def _pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    pairs = [text.rpartition("=") if option != "--set" else text.partition("=") for text in texts or ()]
    for name, sign, value in pairs:
        if not (name.strip() and value.strip()):
            raise IlishError(f"{option} needs a name, = and a value, not '{name}{sign}{value}'.")
    return {name.strip(): value.strip() for name, _, value in pairs}


def show_load(report: LoadReport, as_json: bool = False) -> None:
    for file in report.files:
        (say if as_json else show)(file.summary(report.dry_run))
        out = say if as_json or file.questions else show
        for problem in file.problems:
            (say if problem.severity == "error" else out)(f"  {problem.severity}: {problem}")
        for line in file.receipt.text():
            out(f"  {line}")
        for plan in file.plans if report.dry_run and not as_json else ():
            _show_plan(plan)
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


def _show_plan(plan: Plan) -> None:
    if plan.table:
        place = f"Sheet '{plan.sheet}', row" if plan.sheet else "Row"
        show(f"\n{place} {plan.row}: {plan.table}, with {plan.shape}, because {plan.evidence}.")
        columns = ([column.header, column.role, column.unit, column.evidence] for column in plan.folded())
        show_table(["column", "role", "unit", "evidence"], columns)
        show("")
