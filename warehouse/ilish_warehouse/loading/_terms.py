"""What the user has asked of a load."""

from dataclasses import dataclass, field
from pathlib import Path

from ilish_warehouse.reading import ReadOptions


@dataclass(frozen=True)
class Terms:
    """With a `rest_folder` the load is partial: good rows load, and the rest go to a file there.

    With `fresh`, no remembered answer is used. `home` is for the command that a refusal offers.
    """

    options: ReadOptions = field(default_factory=ReadOptions)
    dry_run: bool = False
    replaces: int | None = None
    accept_suspect: bool = False
    rest_folder: Path | None = None
    _fresh: bool = False
    _home: Path | None = None
