"""Tells a text file's encoding from its bytes, and refuses to guess where letters could change."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from ilish import IlishError
from ilish_warehouse._questions import Choice, Question, UnsureError
from ilish_warehouse.reading import _limits
from ilish_warehouse.reading._sheet import NotATableError

_BLOCK = 1 << 24
_CODE_PAGES = ("cp1252", "cp1251", "cp1256", "cp874", "gb18030", "cp932", "cp949")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"  # what Excel writes as plain "CSV" in Bangladesh, as in western Europe


def find_encoding(path: Path, stated: str | None) -> tuple[str, str | None]:
    """The encoding, and a word that shows how it was read if the file itself did not settle it."""
    with path.open("rb") as file:
        start = file.read(4096)
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if stated and not marked:
        try:
            "".encode(stated)
        except LookupError:
            raise IlishError(f"There is no encoding '{stated}'. Try utf-8, utf-16 or cp1252.") from None
    encoding = marked or stated or _unmarked_utf16(start) or "utf-8"
    line = _first_bad_line(path, encoding)
    if line is None:
        return encoding, None
    if encoding == "utf-8" and not stated and (word := _western_word(path)):
        return WESTERN, word
    text = (
        f'Line {line} is not {encoding.removesuffix("-sig")} text. Save the file as "CSV UTF-8", or name '
        "its code page."
    )
    choices = [] if marked else _spellings(path)
    raise UnsureError(
        [Question("encoding", text, choices, likely=False, typed=("encoding",), example="NAME")]
    )


def _spellings(path: Path) -> list[Choice]:
    """The first word that is not ASCII, as each common code page reads it."""
    with path.open("rb") as file:
        found = re.search(rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\xff]{0,30}", file.read(1 << 20))
    choices = []
    for name in _CODE_PAGES if found else ():
        with suppress(UnicodeError):
            choices.append(Choice(found.group().decode(name) if found else "", {"encoding": name}))
    return choices


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    if even + odd:
        raise NotATableError(
            "It holds NUL bytes, so it is neither text nor a workbook. Save the table as CSV."
        )
    return None


def _first_bad_line(path: Path, encoding: str) -> int | None:
    decoder, lines = codecs.getincrementaldecoder(encoding)(), 1
    with path.open("rb") as file:
        while True:
            block = file.read(_BLOCK)
            try:
                is_plain = block and block.isascii() and encoding == "utf-8" and not decoder.getstate()[0]
                lines += block.count(b"\n") if is_plain else decoder.decode(block, not block).count("\n")
            except UnicodeDecodeError as error:
                return lines + block.count(b"\n", 0, error.start)
            except UnicodeError:
                return lines
            _limits.refuse_over(lines - 1, _limits.ROWS, "rows")
            if not block:
                return None


def _western_word(path: Path) -> str | None:
    """A word with an accent, if the whole file reads as Latin letters with a few accents among them."""
    example = None
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            # Other alphabets give runs of high bytes, and so does UTF-8 mixed into the file.
            if re.search(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]", block):
                return None
            if example is None and (found := re.search(rb"\w{0,20}[\x80-\xff][\w\x80-\xff]{0,20}", block)):
                example = found.group().decode(WESTERN)
    return example
