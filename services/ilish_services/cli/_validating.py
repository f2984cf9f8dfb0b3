"""The command that tests the methods against known answers."""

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


_STOCKS, _HARD_STOCKS = 18, 130
_Names = list[str] | None


@commands.command()
def validate(
    stocks: Annotated[
        int | None,
        typer.Option(
            min=1,
            help=f"Stocks to simulate: by default {_STOCKS} under each case, or {_HARD_STOCKS} in all with "
            "--hard. With --truth, score only the first so many.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same stocks.")] = 0,
    method: Annotated[
        _Names, typer.Option(help="Only this method, in the final status too. May be repeated.")
    ] = None,
    case: Annotated[_Names, typer.Option(help="Only this case, such as baseline. May be repeated.")] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Fits at a time. Default: one for each core.")
    ] = None,
    as_json: JsonOption = False,
    truth: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Score the tables beside this CSV file of stock, spr and b_bmsy."),
    ] = None,
    hard: Annotated[bool, typer.Option("--hard", help="Score stocks from the harder simulator.")] = False,
    write: Annotated[
        Path | None, typer.Option(metavar="DIR", help="With --hard, only write the tables and truth.csv.")
    ] = None,
    only: Annotated[_Names, typer.Option(help="Load only this table or file. May be repeated.")] = None,
    without: Annotated[_Names, typer.Option(help="Leave out this table or file. May be repeated.")] = None,
    derived: Annotated[
        _Names,
        typer.Option(
            metavar="FILE", help="Load this file, made from the answers, and score only its stocks."
        ),
    ] = None,
    stock: Annotated[_Names, typer.Option(help="Only this stock. May be repeated.")] = None,
    where: Annotated[
        _Names,
        typer.Option(metavar="COLUMN=VALUE", help="Only stocks with this in the truth. May be repeated."),
    ] = None,
    by: Annotated[
        _Names,
        typer.Option(metavar="COLUMN", help="Also split by this column of the truth. May be repeated."),
    ] = None,
    settings: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An ilish.toml to use in place of the defaults.")
    ] = None,
    keep: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the fits here, and refit only what has changed.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Refit the kept fits too.")] = False,
    quick: Annotated[
        bool, typer.Option("--quick", help="Skip scenarios and reviews. Grades may then be too high.")
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Plot stated chance against outcome, as SVG or PNG.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the fits and their truth for `ilish calibrate`.")
    ] = None,
) -> None:
    """Assess stocks whose status is known, and score the answers.

    They are your own with --truth, and otherwise simulated. The options from --only on need --truth or
    --hard. It takes one to two CPU minutes for each stock, and leaves the working folder alone.
    """
    from ilish_services.cli._scoring import Scoring, score_hard, score_truth
    from ilish_services.simulation.hard._study import write_hard

    asked = Scoring(
        only or [], without or [], derived or [], stock or [], where or [], by or [],
        settings, keep, force, quick, plot, save,
    )  # fmt: skip
    scoring = {name: value for name, value in vars(asked).items() if value}
    if truth:
        _refuse("cannot go with --truth", hard=hard, write=write, case=case, seed=seed)
        score_truth(_registry(), truth, stocks, method or (), jobs, asked, as_json)
    elif hard and write:
        _refuse("cannot go with --write, which fits nothing", **scoring, method=method, json=as_json)
        say(f"{SIMULATED} The truth is in {write_hard(write, stocks or _HARD_STOCKS, seed, case or ())}.")
    elif hard:
        score_hard(_registry(), stocks or _HARD_STOCKS, seed, case or (), method or (), jobs, asked, as_json)
    else:
        _refuse("needs --hard", write=write)
        _refuse("needs --truth or --hard", **scoring)
        _score_cases(_registry(), stocks or _STOCKS, seed, method, case, jobs, as_json)


def _refuse(why: str, /, **options: object) -> None:
    for name, value in options.items():
        if value:
            raise IlishError(f"--{name} {why}.")


def _registry() -> Registry:
    registry = Registry.installed()
    for problem in registry.problems:
        say(f"Warning: {problem}")
    return registry


def _score_cases(
    registry: Registry, stocks: int, seed: int, method: _Names, case: _Names, jobs: int | None, as_json: bool
) -> None:
    from ilish_services.demo import CASES
    from ilish_services.validation import run_trials, summarise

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
