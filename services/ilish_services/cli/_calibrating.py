"""The command that measures the methods' errors."""

from pathlib import Path
from typing import Annotated

import typer

from ilish_services.cli._shared import JsonOption, show, show_json

commands = typer.Typer()


@commands.command()
def calibrate(
    files: Annotated[list[Path], typer.Argument(help="Files from `ilish validate --save`.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the new errors.toml here.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Measure each method's errors on stocks whose status is known. Nothing is refitted.

    Each file's answers are scored with their own species left out of the measuring.
    """
    from ilish_services.cli._scorecard import show_scores
    from ilish_services.validation import _calibration
    from ilish_services.validation._saved import read_saved
    from ilish_warehouse import write_whole

    model, cards = _calibration.calibrate({str(path): read_saved(path) for path in files})
    text = _calibration.as_toml(model)
    if out:
        write_whole(out, text.encode())
    if as_json:
        show_json({"errors_toml": text, "sets": {name: card.to_json() for name, card in cards.items()}})
        return
    for name, card in cards.items():
        show(f"{name}: {len(card.stocks)} {'simulated ' * card.simulated}stocks, with species left out.")
        show_scores(card)
        show("")
    show(text)
