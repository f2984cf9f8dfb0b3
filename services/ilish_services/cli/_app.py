"""Gathers the commands, and turns a user's error into a message."""

import io
import os
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from ilish import IlishError
from ilish_services.cli import _assessing, _calibrating, _data, _history, _load, _serving, _validating
from ilish_services.cli._shared import HomeOption, say

app = typer.Typer(
    help="Fish stock assessment for data-poor fisheries.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _group in (_load, _data, _assessing, _history, _serving, _validating, _calibrating):
    app.add_typer(_group.commands)


def _show_version(asked: bool) -> None:
    if asked:
        print(version("ilish"))
        raise typer.Exit


@app.callback()
def _before_command(
    home: HomeOption = None,
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    if home:
        os.environ["ILISH_HOME"] = str(home)


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding="utf-8", errors="backslashreplace"
            )  # Windows pipes cannot hold Bangla
    try:
        app(prog_name="ilish")
    except IlishError as error:
        say(f"Error: {error}")
        sys.exit(1)
    except OSError as error:
        where = f" ({error.filename})" if error.filename else ""
        say(f"Error: {error.strerror or error}{where}. Check the disk's free space and the permissions.")
        sys.exit(1)
