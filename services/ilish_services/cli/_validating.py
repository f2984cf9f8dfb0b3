"""The command that tests the methods against simulated truth."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ilish import IlishError, Registry, Row
from ilish._contract.wording import SIMULATED
from ilish_services.cli._shared import JsonOption, progress_bar, say, show, show_json, show_table

if TYPE_CHECKING:
    from ilish_services.validation import Report

commands = typer.Typer()

_SCORE_HEADERS = ("right", "hopeful", "gloomy", "bias", "in 80%", "in 95%", "below limit, called healthy")
_KEY = """\
Each status is scored against the true value of the indicator that gave it: SPR or B/Bmsy.
It is right, too hopeful or too gloomy. Bias is the median of estimate / truth - 1.
The last column counts among stocks with a status. For a final status, below either limit counts.
The cases share their stocks, so sums over cases are less sure than their counts suggest."""


@commands.command()
def validate(
    stocks: Annotated[int, typer.Option(min=1, help="Stocks to simulate under each case.")] = 18,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same stocks.")] = 0,
    method: Annotated[
        list[str] | None, typer.Option(help="Only this method, in the final status too. May be repeated.")
    ] = None,
    case: Annotated[
        list[str] | None, typer.Option(help="Only this case, such as baseline. May be repeated.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Fits at a time. Default: one for each core.")
    ] = None,
    hard: Annotated[bool, typer.Option("--hard", help="Use the harder simulator.")] = False,
    write: Annotated[
        Path | None, typer.Option(metavar="DIR", help="With --hard, only write the tables and truth.csv.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Assess simulated stocks that break the methods' assumptions, and score the answers.

    It takes one to two CPU minutes for each stock, and leaves the working folder alone.
    """
    if hard or write:
        from ilish_services.simulation.hard._study import write_hard

        if not (hard and write):
            raise IlishError("Give --hard and --write together.")
        say(f"{SIMULATED} The truth is in {write_hard(write, stocks, seed, case or ())}.")
        return
    from ilish_services.demo import CASES
    from ilish_services.validation import run_trials, summarise

    registry = Registry.installed()
    for problem in registry.problems:
        say(f"Warning: {problem}")
    trials = []
    with progress_bar() as progress:
        for trial in run_trials(
            registry, stocks, seed, methods=method or (), cases=case or (), jobs=jobs, progress=progress
        ):
            trials.append(trial)
            if len(trials) % stocks == 0:
                say(f"The case {trial.case} is done.")
    report = summarise(trials, registry)
    cases = {trial.case: CASES[trial.case].about for trial in trials}
    for crash in report.crashes:
        say(f"Crashed: {crash['method']} on {crash['stock']} ({crash['case']}). It counts as no status.")
    if as_json:
        show_json({"simulated": True, "stocks": stocks, "seed": seed, "cases": cases, **asdict(report)})
    else:
        _show_report(report, cases)
    if report.crashes:
        raise typer.Exit(1)


def _show_report(report: "Report", cases: dict[str, str]) -> None:
    show(f"{SIMULATED}\n")
    show_table(("case", "what it simulates"), cases.items())
    show("")
    show_table(
        ("status by", "case", "with status", *_SCORE_HEADERS),
        (
            (row["by"], row["case"], _share(row, "with_status", "stocks"), *_score_cells(row))
            for row in report.by_case
        ),
    )
    show("")
    show_table(
        ("status by", "grade", "statuses", *_SCORE_HEADERS),
        ((row["by"], row["grade"], row["scored"], *_score_cells(row)) for row in report.by_grade),
    )
    show(f"\n{_KEY}")


def _score_cells(row: Row) -> list[object]:
    return [
        *(row[name] for name in ("right", "too_hopeful", "too_gloomy")),
        None if row["bias"] is None else f"{round(100 * row['bias']):+d}%",
        _share(row, "in_80", "with_80"),
        _share(row, "in_95", "with_95"),
        _share(row, "called_healthy", "below_limit"),
    ]


def _share(row: Row, count: str, among: str) -> str:
    return f"{row[count]}/{row[among]}"
