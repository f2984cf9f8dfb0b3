"""The published results: files that never change, and one index that is swapped in atomically."""

import gzip
import hashlib
import json
import re
import time
import zlib
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ilish import IlishError
from ilish_warehouse._integrity import DamageError
from ilish_warehouse._writing import clear_drafts
from ilish_warehouse._writing import write_whole as write_whole

FORMAT = 2
_GRACE_SECONDS = 3600  # a viewer may still be reading through an older index
_SEALED = re.compile(rb'\{"digest": "([0-9a-f]{32})", ')


class SnapshotDamageError(DamageError):
    """Publishing again mends it."""


class Snapshot:
    """A folder with no vessel or trip rows, which can be copied to another host."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._index, self._parts = folder / "index.json", folder / "parts"

    def version(self) -> tuple[int, int] | None:
        """Changes whenever the index does."""
        try:
            found = self._index.stat()
        except FileNotFoundError:
            return None
        return found.st_mtime_ns, found.st_size

    def index(self) -> dict[str, Any] | None:
        """None until something has been published."""
        try:
            text = self._index.read_bytes()
            index: dict[str, Any] = json.loads(text)
            is_newer = index["format"] > FORMAT
        except FileNotFoundError:
            return None
        except (ValueError, KeyError, TypeError):
            raise self._damage(self._index) from None
        if is_newer:
            raise IlishError(
                f"The snapshot in {self.folder} comes from a newer ilish. Upgrade ilish, or delete that "
                "folder and run `ilish assess`."
            )
        # One changed digit would still be JSON. Format 1 had no digest.
        seal = _SEALED.match(text)
        if index["format"] != 1 and not (seal and seal[1].decode() == _digest(b"{" + text[seal.end() :])):
            raise self._damage(self._index)
        return index

    def _is_older(self) -> bool:
        """Whether an earlier format wrote it, so that its pages lack what this one adds."""
        return bool((self._whole_index() or {"format": FORMAT})["format"] < FORMAT)

    def _is_whole(self) -> bool:
        """Whether the index, and every part that it was published with, can be read."""
        index = self._whole_index()
        if index is None:
            return False
        current = self.part_names().difference(index["retired"])
        return index.get("parts") == _digest_of(current) and not self._damaged(current)

    def _parts_mark(self) -> str:
        """Changes when a part is written to or removed. It reads none of them."""
        marks = []
        for path in self._parts.glob("*.gz"):
            with suppress(FileNotFoundError):
                found = path.stat()
                marks.append(f"{path.name} {found.st_size} {found.st_mtime_ns}")
        return _digest_of(marks)

    def _discard_unfit(self, thorough: bool) -> None:
        """Before publishing: delete the parts of an older format and, if `thorough`, the damaged ones."""
        names = self.part_names()
        if (self._whole_index() or {}).get("format") != FORMAT:
            unfit = names
        else:
            unfit = self._damaged(names) if thorough else set()
        for name in unfit:
            self._path(name).unlink(missing_ok=True)
        clear_drafts(self.folder)
        clear_drafts(self._parts)

    def part(self, name: str) -> dict[str, Any]:
        try:
            document: dict[str, Any] = json.loads(self.content(name))
        except ValueError:
            raise self._damage(self._path(name)) from None
        return document

    def content(self, name: str) -> bytes:
        try:
            content = gzip.decompress(self._path(name).read_bytes())
        except (FileNotFoundError, gzip.BadGzipFile, zlib.error, EOFError):
            content = b""
        if not content:  # to gzip, an empty file is no error
            raise self._damage(self._path(name))
        return content

    def part_names(self) -> set[str]:
        return {path.stem for path in self._parts.glob("*.gz")}

    def put(self, name: str, gzipped: bytes) -> None:
        write_whole(self._path(name), gzipped)

    def put_json(self, document: Mapping[str, Any]) -> str:
        """Store a part under the digest of its content, and return that name."""
        text = json.dumps(document).encode()
        name = _digest(text)
        if not self._path(name).exists():
            self.put(name, gzip.compress(text, 3, mtime=0))
        return name

    def publish(self, index: Mapping[str, Any], parts: Collection[str]) -> None:
        """Swap in an index that refers to `parts`, and delete those that no viewer can still want."""
        earlier = (self._whole_index() or {}).get("retired", {})
        moment, present = time.time(), self.part_names()
        unused = {name: earlier.get(name, moment) for name in present.difference(parts)}
        retired = {name: since for name, since in unused.items() if abs(moment - since) < _GRACE_SECONDS}
        own = {"format": FORMAT, "parts": _digest_of(present.intersection(parts)), "retired": retired}
        given = {name: value for name, value in index.items() if name != "digest"}
        text = json.dumps({**given, **own}).encode()
        write_whole(self._index, f'{{"digest": "{_digest(text)}", '.encode() + text[1:])
        for name in unused.keys() - retired.keys():
            with suppress(FileNotFoundError, PermissionError):  # Windows refuses while a viewer has it open
                self._path(name).unlink()

    def _whole_index(self) -> dict[str, Any] | None:
        try:
            return self.index()
        except SnapshotDamageError:
            return None

    def _damaged(self, names: Iterable[str]) -> set[str]:
        found = set()
        for name in names:
            try:
                self.content(name)
            except SnapshotDamageError:
                found.add(name)
        return found

    def _damage(self, path: Path) -> SnapshotDamageError:
        # Visitors may see this, so it names no folder.
        return SnapshotDamageError(
            f"The published file {path.name} is missing or damaged. `ilish assess` writes it anew. "
            "If this snapshot is a copy, copy it again."
        )

    def _path(self, name: str) -> Path:
        return self._parts / f"{name}.gz"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _digest_of(names: Iterable[str]) -> str:
    return _digest("\n".join(sorted(names)).encode())
