"""Options and output that several commands share."""

import json
import logging
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from ilish import jsonable
from ilish._contract.wording import number
from ilish_services import assessing
from ilish_warehouse.reading import DateOrder, DecimalMark

HomeOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The working folder. Default: ILISH_HOME, else ./ilish-data."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON alone.")]
EncodingOption = Annotated[str | None, typer.Option(help="The code page of a file that is not Unicode.")]
DateOrderOption = Annotated[DateOrder | None, typer.Option(help="The order of day, month and year.")]
DecimalOption = Annotated[DecimalMark | None, typer.Option(help="The decimal mark.")]


def printable(text: str) -> str:
    """Users' text cannot steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda found: ascii(found.group())[1:-1], text)


def show(text: str) -> None:
    print(printable(text), flush=True)


def say(text: str) -> None:
    """To standard error, which keeps standard output for the answer."""
    print(printable(text), file=sys.stderr, flush=True)


def show_json(document: object) -> None:
    print(json.dumps(jsonable(document), allow_nan=False))


def show_table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for header in headers:
        table.add_column(Text(printable(header)), overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(number(cell))) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 10_000)  # a pipe gets one line for each row
    for line in console.render_lines(table, pad=False):
        print("".join(segment.text for segment in line).rstrip())


@contextmanager
def progress_bar() -> Iterator[assessing.Progress]:
    """A bar on a terminal, and a line for each tenth elsewhere."""
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    tenths = {0}
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Assessing", total=None)

        def advance(done: int, due: int) -> None:
            bar.update(task, completed=done, total=due)
            if not console.is_terminal and due >= 50 and 10 * done // due not in tenths:
                tenths.add(10 * done // due)
                say(f"{done} of {due} runs done.")

        with _telling():
            yield advance


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def _telling() -> Iterator[None]:
    """Say why the count stands still: a method is compiling, or another assessment is running."""
    log, teller = logging.getLogger("ilish"), _Teller(logging.INFO)
    level = log.level
    log.addHandler(teller)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(teller)
        log.setLevel(level)
