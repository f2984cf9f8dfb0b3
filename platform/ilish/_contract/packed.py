"""A result as it travels between processes and into the store, so that only the worker has to write it."""

import gzip
import io
from typing import NamedTuple

import numpy as np
from pydantic_core import from_json, to_json

from ilish._contract.result import Result, Row, Status, jsonable, status_of

_BULKY = ("series", "tables", "charts", "model")


class Packed(NamedTuple):
    summary: str  # JSON of what a status needs
    document: bytes  # all but the draws, as gzipped JSON
    draws: bytes  # a NumPy archive

    def opened(self) -> Result:
        return with_draws(from_json(gzip.decompress(self.document)), self.draws)


class Record(NamedTuple):
    """A packed result, with what is kept of it for good."""

    packed: Packed
    status: Status
    estimates: str  # JSON


def record_of(result: Result) -> Record:
    """Raises if the result could not be read back."""
    document = result.to_json()
    Result.model_validate(document)
    summary = {name: value for name, value in document.items() if name not in _BULKY}
    # Plugins name the arrays, and a name such as "file" would collide with an argument of savez.
    draws = io.BytesIO()
    np.savez(draws, np.array(list(result.draws), dtype=str), *result.draws.values())
    packed = Packed(to_json(summary).decode(), gzipped(document), draws.getvalue())
    status = status_of(None if result.failures else result.finding)
    return Record(packed, status, to_json(estimates_of(result)).decode())


def estimates_of(result: Result) -> Row:
    """What is kept of a result for good."""
    return {name: jsonable([item.estimate, item.q025, item.q975]) for name, item in result.quantities.items()}


def gzipped(document: Row) -> bytes:
    return gzip.compress(to_json(document), 3, mtime=0)


def with_draws(document: Row, archive: bytes) -> Result:
    names, *arrays = np.load(io.BytesIO(archive)).values()
    return Result.model_validate({**document, "draws": dict(zip(names.tolist(), arrays, strict=True))})
