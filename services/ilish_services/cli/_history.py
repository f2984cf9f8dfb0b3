"""Commands that explain, sign and look after results."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ilish import jsonable
from ilish_services import Workspace
from ilish_services.cli._shared import HomeOption, JsonOption, say, show, show_json, show_table
from ilish_services.publishing._changes import in_words

commands = typer.Typer()

_RUN = "A run's number, or the start of its key."
StockOption = Annotated[str | None, typer.Option(help="Only this stock.")]
LimitOption = Annotated[
    int | None, typer.Option(min=1, help="Only so many of the latest. Default: 50, or all as JSON.")
]
_SHOWN = 50


@commands.command()
def runs(
    run: Annotated[
        str | None, typer.Argument(metavar="[RUN]", help=f"{_RUN} Shows all that is kept of it.")
    ] = None,
    stock: StockOption = None,
    method: Annotated[str | None, typer.Option(help="Only this method.")] = None,
    limit: LimitOption = None,
    home: HomeOption = None,
    as_json: JsonOption = False,
) -> None:
    """List the history of runs."""
    if run is not None:
        return show(json.dumps(jsonable(Workspace(home).run(run)), indent=2))
    history = Workspace(home).runs(stock, method, limit or (None if as_json else _SHOWN)).to_dicts()
    if as_json:
        return show_json(history)
    columns = ("stock", "method", "scenario", "outcome", "status")
    return show_table(
        ["run", "time (UTC)", *columns, "note"],
        (
            [
                row["run_id"],
                f"{row['finished_at']:%Y-%m-%d %H:%M}",
                *(row[name] for name in columns),
                ", ".join(name for name in ("released", "pruned") if row[name])
                or row["message"].split("\n")[0][:80],
            ]
            for row in history
        ),
    )


@commands.command()
def changes(
    stock: StockOption = None, limit: LimitOption = None, home: HomeOption = None, as_json: JsonOption = False
) -> None:
    """List the statuses and key estimates that moved, and why."""
    found = [change for change in Workspace(home).changes() if stock in (None, change["stock"])]
    found = found[-(limit or (0 if as_json else _SHOWN)) :]
    if as_json:
        return show_json(found)
    lines = (f"{change['changed_at']:%Y-%m-%d %H:%M} {in_words(change)}" for change in found)
    return show("\n".join(lines) or "No change has been recorded.")


@commands.command()
def release(
    what: Annotated[
        str, typer.Argument(metavar="STOCK|RUN", help="A stock, or the number of a present run.")
    ],
    by: Annotated[str, typer.Option("--by", "--name", help="Who signs it. This is published.")],
    note: Annotated[str, typer.Option(help="What was checked, or any reservation. This is published.")] = "",
    home: HomeOption = None,
    as_json: JsonOption = False,
) -> None:
    """Sign a status off. It stays beside later provisional ones until the next release."""
    status = Workspace(home).release(what, by, note)
    signed = status.released or {}
    if as_json:
        return show_json({"stock": status.stock, **signed})
    return show(
        f"{status.stock} is released as {signed['status']}, from run {signed['run_id']} of "
        f"{signed['method']}."
    )


@commands.command()
def reproduce(
    run: Annotated[str, typer.Argument(help=_RUN)], home: HomeOption = None, as_json: JsonOption = False
) -> None:
    """Refit a run from its recorded data, settings and seed. Exits 1 if the answers differ."""
    found = Workspace(home).reproduce(run)
    for note in found.notes:
        say(note)
    if as_json:
        show_json(asdict(found))
    elif found.identical:
        show(
            f"Run {found.run_id} ({found.method}, {found.stock}) is reproduced: all {found.compared} "
            "quantities are identical."
        )
    else:
        show(f"Run {found.run_id} ({found.method}, {found.stock}) is not reproduced.")
        headers = ["quantity", "statistic", "recorded", "refitted"]
        show_table(headers, ([str(row[name]) for name in headers] for row in found.differences))
    raise typer.Exit(0 if found.identical else 1)


@commands.command()
def report(
    out: Annotated[Path, typer.Option(metavar="PATH", help="It ends in .html, or in .xlsx for Excel.")],
    stock: StockOption = None,
    language: Annotated[str, typer.Option(help="en or bn.")] = "en",
    home: HomeOption = None,
) -> None:
    """Write the assessment report as one file."""
    Workspace(home).report(out, stock, language)
    show(f"Wrote {out}")


@commands.command()
def prune(
    days: Annotated[float | None, typer.Option(min=0, help="Default: draws_days under [keep].")] = None,
    home: HomeOption = None,
) -> None:
    """Drop the draws and charts of outdated runs. Present and released runs keep theirs."""
    show(f"{Workspace(home).prune(days):,} runs were pruned.")


@commands.command()
def doctor(home: HomeOption = None, as_json: JsonOption = False) -> None:
    """Read the warehouse and its last backup, and check the service. Exits 1 if a check fails."""
    from ilish_services.scheduler import examine

    checks = list(examine(Workspace(home).home))
    healthy = all(check.verdict != "fail" for check in checks)
    if as_json:
        show_json({"ok": healthy, "checks": [check.model_dump(exclude={"lowers_grade"}) for check in checks]})
    else:
        show_table(
            ["check", "verdict", "message"], ([item.name, item.verdict, item.message] for item in checks)
        )
    raise typer.Exit(0 if healthy else 1)
