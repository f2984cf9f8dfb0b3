"""How a result is stored, and how one that an earlier ilish stored is read."""

import gzip
from collections.abc import Callable
from functools import lru_cache

from pydantic_core import from_json

from ilish import Result, Row
from ilish._contract.packed import with_draws

FORMAT = 2
# What turns a document of a format into one of the next. A field that has a default needs no step.
STEPS: dict[int, Callable[[Row], Row]] = {}

_FIRST_CONFIDENTIAL = 2  # an earlier fit of a logbook may show one vessel's figures


def stamped(summary: str) -> str:
    """A stored summary names the format of itself, the document and the draws."""
    return f'{summary[:-1]}, "format": {FORMAT}}}'


def format_of(summary: str) -> int:
    return int(from_json(summary).get("format", 1))


@lru_cache(maxsize=64)  # one stock's worth: thousands of parsed results would fill the memory
def read_summary(summary: str) -> Result:
    document = from_json(summary)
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
        return with_draws(_upgraded(from_json(gzip.decompress(document)), format_of(summary)), draws)
    except MemoryError:
        raise
    except Exception:  # gzip, zipfile, numpy and pydantic each have errors of their own
        return None


def _upgraded(document: Row, stored_format: int) -> Row:
    if not 1 <= stored_format <= FORMAT:
        raise ValueError(f"a result of format {stored_format} comes from a newer ilish")
    for number in range(stored_format, FORMAT):
        document = STEPS[number](document) if number in STEPS else document
    return document
