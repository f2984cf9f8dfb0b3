"""Commands for scientists."""

import sys
from collections import Counter
from contextlib import redirect_stdout
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from ilish import Grade, Method, Registry, StockStatus, jsonable
from ilish._contract.wording import SIMULATED
from ilish._judging.answers import Answer
from ilish._judging.scales import QUESTIONS
from ilish._planning.config import Reviews
from ilish_services import Workspace, run_folder
from ilish_services.assessing import AssessReport
from ilish_services.cli._setting_rows import setting_rows
from ilish_services.cli._shared import (
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    HomeOption,
    JsonOption,
    progress_bar,
    say,
    show,
    show_json,
    show_table,
)
from ilish_services.views import Words
from ilish_services.views._sentences import answer_words, grade_record
from ilish_warehouse import ReadOptions

commands = typer.Typer()


@commands.command()
def assess(
    stock: Annotated[list[str] | None, typer.Option(help="Only this stock. May be repeated.")] = None,
    method: Annotated[
        list[str] | None, typer.Option(help="Only this method and those that feed it. May be repeated.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Refit even what is fresh.")] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Fits at a time. Default: one for each core.")
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the fits to this Dask scheduler.")
    ] = None,
    reviews: Annotated[
        Reviews | None,
        typer.Option(help="Which fits get their scenarios and review. Default: as set, else those needed."),
    ] = None,
    home: HomeOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fit what is stale, then publish. Exits 0 unless a fit crashed."""
    with progress_bar() as progress:
        report = Workspace(home).assess(
            stocks=stock or (),
            methods=method or (),
            force=force,
            jobs=jobs,
            cluster=cluster,
            progress=progress,
            reviews=reviews,
        )
    show_assessment(report, as_json)
    if report.failed:
        raise typer.Exit(1)


def show_assessment(report: AssessReport, as_json: bool = False) -> None:
    for warning in report.warnings:
        say(f"Warning: {warning}")
    for crash in report.crashes:
        say(f"Crashed: {crash.method} on {crash.stock} ({crash.scenario}). {crash.message}")
    if as_json:
        show_json(report.to_json())
    else:
        show(report.summary())


@commands.command()
def status(
    reasons: Annotated[
        bool, typer.Option("--reasons", help="Add why each stock has its status and grade.")
    ] = False,
    home: HomeOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show every stock's status."""
    statuses = Workspace(home).statuses()
    if as_json:
        return show_json([asdict(item) for item in statuses])
    if not statuses:
        return show("There are no stocks yet. Load data with `ilish load`, or try `ilish demo`.")
    if any(item.simulated for item in statuses):
        show(SIMULATED)
    others = any(question not in QUESTIONS for item in statuses for question in item.answers)
    headers = [
        "stock",
        "status",
        "grade",
        "method",
        "fished too hard? SPR (80% interval)",
        "enough of it? B/Bmsy (80% interval)",
        *(["other answers"] * others),
        "effort advised (next year, long run)",
        "note",
        *(["reason"] * reasons),
    ]
    show_table(headers, ([*_status_cells(item, others), *([item.reason] * reasons)] for item in statuses))
    for grade in get_args(Grade):
        if any(item.grade == grade for item in statuses):
            show(f"Grade {grade}: {grade_record(Words(), grade)}")
    counts = Counter(_shown_status(item) for item in statuses)
    return show(", ".join(f"{count} {name}" for name, count in counts.most_common()) + ".")


def _shown_status(item: StockStatus) -> str:
    return "waiting" if item.progress == "waiting" else item.status


def _answer_cell(question: str, found: Answer) -> str:
    estimate, low, high = (
        Words().indicator(question, value) for value in (found["estimate"], found["q10"], found["q90"])
    )
    return f"{answer_words(Words(), question, found['status']).lower()}: {estimate} ({low} to {high})"


def _status_cells(item: StockStatus, others: bool) -> list[str | None]:
    cells = {question: _answer_cell(question, found) for question, found in item.answers.items()}
    answers = [cells.pop(question, None) for question in QUESTIONS]
    answers += ["; ".join(f"{question} {cell}" for question, cell in cells.items())] * others
    notes = (
        ["stale"] * item.stale + ["simulated"] * item.simulated + ["methods disagree"] * bool(item.dissent)
    )
    notes += ["first answer, may still move"] * (item.progress == "first_answer" and not item.stale)
    if item.released:
        notes.append(
            f"provisional, released as {item.released['status']}" if item.provisional else "released"
        )
    advice = item.advice and f"{item.advice['effort_next_year']:.0%}, {item.advice['effort_long_run']:.0%}"
    notes += ["advice untested"] * bool(item.advice and not item.advice["tested"])
    return [item.stock, _shown_status(item), item.grade, item.method, *answers, advice, ", ".join(notes)]


@commands.command()
def run(
    method: Annotated[str, typer.Argument(help="The method's name.")],
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Holds the tables as TABLE.csv, and settings.toml.")
    ],
    stock: Annotated[str | None, typer.Option(help="The stock to fit, if the folder holds several.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="Another seed shows how much of an answer is chance.")] = 0,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    home: Annotated[Path | None, typer.Option(hidden=True)] = None,
    as_json: JsonOption = False,
) -> None:
    """Fit one method to the files in a folder, with no warehouse."""
    options = ReadOptions(encoding=encoding, date_order=date_order, decimal=decimal)
    with redirect_stdout(sys.stderr):  # a plugin may print
        done = run_folder(method, folder, stock=stock, seed=seed, options=options)
    for warning in done.warnings:
        say(f"Warning: {warning}")
    if as_json:
        return show_json(done.to_json())
    if done.simulated:
        show(SIMULATED)
    result = done.result
    rows = (
        [name, item.estimate, item.q025, item.q975, result.labels.get(name)]
        for name, item in result.quantities.items()
    )
    show_table(["quantity", "estimate", "2.5%", "97.5%", "meaning"], rows)
    show("")
    return show_table(
        ["check", "verdict", "message"], ([item.name, item.verdict, item.message] for item in result.checks)
    )


@commands.command()
def methods(
    name: Annotated[str | None, typer.Argument(metavar="METHOD", help="Only this one.")] = None,
    home: Annotated[Path | None, typer.Option(hidden=True)] = None,
    as_json: JsonOption = False,
) -> None:
    """List the installed methods, their needs and their settings."""
    registry = Registry.installed()
    for problem in registry.problems:
        say(f"Warning: {problem}")
    described = [describe(method) for method in ([registry.require(name)] if name else registry.values())]
    if as_json:
        return show_json(described)
    for item in described:
        show(f"{item['name']} (version {item['version']}): {item['title']}")
        for label in ("tables", "needs", "uses"):
            if item[label]:
                show(f"{label}: {', '.join(item[label])}")
        show(f"evidence: {item['evidence']}")
        show_table(["setting", "default", "meaning"], setting_rows(registry[item["name"]].settings))
        show("")
    return None


def describe(method: Method[Any]) -> dict[str, Any]:
    about = {
        name: getattr(method, name)
        for name in ("name", "version", "title", "evidence", "tables", "needs", "uses")
    }
    properties = method.settings.model_json_schema().get("properties", {})
    settings = [
        {
            "name": name,
            "default": "required" if field.is_required() else properties[name].get("default"),
            "description": field.description,
        }
        for name, field in method.settings.model_fields.items()
    ]
    return dict(jsonable({**about, "settings": settings}))
