"""Saved options for reading files that arrive in the same shape again and again."""

import json
import re
from pathlib import Path

from ilish import IlishError, parse_settings, suggest
from ilish_warehouse._questions import joined
from ilish_warehouse._snapshot import write_whole
from ilish_warehouse.reading import ReadOptions


class Mappings:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def names(self) -> list[str]:
        return sorted(path.stem for path in self._folder.glob("*.json"))

    def check_name(self, name: str) -> None:
        # It also names a folder in the inbox, which has these two already.
        if not re.fullmatch(r"[\w\u0980-\u09ff-]{1,60}", name) or name.lower() in ("loaded", "rejected"):
            raise IlishError(f"'{name}' cannot name a mapping. Use another name of letters, digits, - and _.")

    def save(self, name: str, options: ReadOptions) -> None:
        self.check_name(name)
        text = json.dumps(options.stated(), indent=2, ensure_ascii=False)
        write_whole(self._folder / f"{name}.json", text.encode())

    def apply(self, name: str | None, options: ReadOptions | None = None) -> ReadOptions:
        """The saved options, under any that are stated now."""
        options = options or ReadOptions()
        if name is None:
            return options
        if name not in self.names():
            raise IlishError(f"There is no mapping '{name}'. {suggest(name, self.names())}")
        path = self._folder / f"{name}.json"
        try:
            saved = parse_settings(ReadOptions, json.loads(path.read_bytes()), str(path))
        except ValueError:
            raise IlishError(f"{path} is not valid JSON. Save the mapping again.") from None
        return ReadOptions.model_validate(joined(saved.stated(), options.stated()))
