"""How a result is stored, and how one that an earlier ilish stored is read."""

import gzip
import io
import json
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ilish import Result, Row

FORMAT = 2
# What turns a document of a format into one of the next. A field that has a default needs no step.
STEPS: dict[int, Callable[[Row], Row]] = {}

_FIRST_CONFIDENTIAL = 2  # an earlier fit of a logbook may show one vessel's figures
_BULKY = ("series", "tables", "charts", "model")


def pack(result: Result) -> tuple[str, bytes, bytes]:
    """The summary, which names the format of all three, the gzipped document and the draws."""
    document = result.to_json()
    summary = {name: value for name, value in document.items() if name not in _BULKY}
    # Plugins name the arrays, and a name such as "file" would collide with an argument of savez.
    draws = io.BytesIO()
    np.savez(draws, np.array(list(result.draws), dtype=str), *result.draws.values())
    return json.dumps({**summary, "format": FORMAT}), gzipped(document), draws.getvalue()


def gzipped(document: Row) -> bytes:
    return gzip.compress(json.dumps(document).encode(), 3, mtime=0)


def format_of(summary: str) -> int:
    return int(json.loads(summary).get("format", 1))


@lru_cache(maxsize=64)  # one stock's worth: thousands of parsed results would fill the memory
def read_summary(summary: str) -> Result:
    document = json.loads(summary)
    return Result.model_validate(_upgraded(document, document.pop("format", 1)))


def is_usable(summary: str, read_logbook: bool) -> bool:
    try:
        read_summary(summary)
    except Exception:  # a step may meet anything in it
        return False
    return not read_logbook or format_of(summary) >= _FIRST_CONFIDENTIAL


def read_whole(summary: str, document: bytes, draws: bytes) -> Result | None:
    """None if it cannot be read."""
    try:
        return with_draws(_upgraded(json.loads(gzip.decompress(document)), format_of(summary)), draws)
    except MemoryError:
        raise
    except Exception:  # gzip, zipfile, numpy and pydantic each have errors of their own
        return None


def with_draws(document: Row, archive: bytes) -> Result:
    names, *arrays = np.load(io.BytesIO(archive)).values()
    return Result.model_validate({**document, "draws": dict(zip(names.tolist(), arrays, strict=True))})


def _upgraded(document: Row, stored_format: int) -> Row:
    if not 1 <= stored_format <= FORMAT:
        raise ValueError(f"a result of format {stored_format} comes from a newer ilish")
    for number in range(stored_format, FORMAT):
        document = STEPS[number](document) if number in STEPS else document
    return document
