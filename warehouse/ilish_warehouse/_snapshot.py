"""The published results: files that never change, and one index that is swapped in atomically."""

import gzip
import hashlib
import json
import os
import time
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from ilish import IlishError

FORMAT = 1
_GRACE_SECONDS = 3600  # a viewer may still be reading through an older index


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
            index: dict[str, Any] = json.loads(self._index.read_bytes())
        except FileNotFoundError:
            return None
        if index["format"] > FORMAT:
            raise IlishError(f"The snapshot in {self.folder} comes from a newer ilish. Upgrade ilish.")
        return index

    def part(self, name: str) -> dict[str, Any]:
        document: dict[str, Any] = json.loads(self.content(name))
        return document

    def content(self, name: str) -> bytes:
        return gzip.decompress(self._path(name).read_bytes())

    def part_names(self) -> set[str]:
        return {path.stem for path in self._parts.glob("*.gz")}

    def put(self, name: str, gzipped: bytes) -> None:
        write_whole(self._path(name), gzipped)

    def put_json(self, document: Mapping[str, Any]) -> str:
        """Store a part under the digest of its content, and return that name."""
        text = json.dumps(document).encode()
        name = hashlib.sha256(text).hexdigest()[:32]
        if not self._path(name).exists():
            self.put(name, gzip.compress(text, 3, mtime=0))
        return name

    def publish(self, index: Mapping[str, Any], parts: Collection[str]) -> None:
        """Swap in an index that refers to `parts`, and delete those that no viewer can still want."""
        earlier = (self.index() or {}).get("retired", {})
        moment = time.time()
        unused = {name: earlier.get(name, moment) for name in self.part_names().difference(parts)}
        retired = {name: since for name, since in unused.items() if moment - since < _GRACE_SECONDS}
        write_whole(self._index, json.dumps({"format": FORMAT, **index, "retired": retired}).encode())
        for name in unused.keys() - retired.keys():
            self._path(name).unlink(missing_ok=True)

    def _path(self, name: str) -> Path:
        return self._parts / f"{name}.gz"


def write_whole(path: Path, content: bytes) -> None:
    """A reader sees the old file or the new one, even after a power cut."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(".ilish-draft.tmp")
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    for tries_left in range(50, -1, -1):
        try:
            draft.replace(path)
            return
        except PermissionError:  # Windows refuses while a viewer has the old file open
            if not tries_left:
                raise
            time.sleep(0.05)
