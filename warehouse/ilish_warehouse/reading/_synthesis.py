"""Stock Synthesis writes its tables with spaces between the cells, and their headers as comments."""

import re
from pathlib import Path

import polars as pl

from ilish_warehouse.reading import _limits
from ilish_warehouse.reading._sheet import Sheet

_MOST_BYTES = 20_000_000
_HEADER = re.compile(r"(?i)#[_ ]*(?:yr|year)[\s,]+(?:month|seas\w*)[\s,]+(?:fleet|flt\S*|index)[\s,]+(.*)")
_NUMBERS = re.compile(r"\s*-?[\d.]+(?:[eE][+-]?\d+)?(?:\s+-?[\d.]+(?:[eE][+-]?\d+)?)*\s*")
_COLUMNS = {
    "lengths": ["Year", "Month", "Fleet", "Sex", "Part", "Nsamp"],
    "index": ["Year", "Month", "Fleet", "Obs", "se_log"],
}


def read_synthesis(path: Path) -> list[Sheet] | None:
    """The length and index tables of a data file, or of a part cut from one. None for any other file."""
    if path.stat().st_size > _MOST_BYTES:
        return None
    content = path.read_bytes()
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    if not re.search(r"#[_ ]*(?i:(?:yr|year)[ \t]+(?:month|seas))", text):
        return None
    lines = text.splitlines()
    sheets = {}
    for place, line in enumerate(lines):
        if (found := _HEADER.match(line)) and (name := _table(found[1].lower(), lines[:place])):
            rows = _rows(lines, place)
            if rows and name not in sheets and (header := _header(name, found[1], lines[:place], rows)):
                sheets[name] = _sheet(name, {place: header, **rows})
    return list(sheets.values()) or None


def _table(rest: str, above: list[str]) -> str | None:
    if re.match(r"(sex|gender)\W+part\w*\W+nsamp", rest):
        return "lengths"
    # Discards have the same header as indices, and come after them.
    is_discards = any(re.search(r"(?i)N_fleets_with_discard|N discard", line) for line in above)
    return "index" if re.match(r"obs\W+(se|stderr|err)", rest) and not is_discards else None


def _rows(lines: list[str], header: int) -> dict[int, list[str]]:
    """By line number, up to the row that ends a table."""
    rows: dict[int, list[str]] = {}
    for place, line in enumerate(lines[header + 1 :], header + 1):
        cells = line.partition("#")[0].split()
        if cells and (cells[0] == "-9999" or len(cells) != len(next(iter(rows.values()), cells))):
            break
        if cells:
            rows[place] = cells
    return rows


def _header(name: str, rest: str, above: list[str], rows: dict[int, list[str]]) -> list[str] | None:
    leading, width = _COLUMNS[name], len(next(iter(rows.values())))
    if name == "index":
        return leading if width == len(leading) else None
    labels = rest.split()[3:]
    if len(labels) != width - len(leading):  # "datavector", with the bins' lower edges on a line above
        numbers = (line.partition("#")[0] for line in reversed(above))
        edges = next((line.split() for line in numbers if _NUMBERS.fullmatch(line)), [])
        sexes = ("f", "m") if 2 * len(edges) == width - len(leading) else ("l",)
        labels = [f"{sex}{edge}" for sex in sexes for edge in edges]
    return [*leading, *labels] if len(labels) == width - len(leading) else None


def _sheet(name: str, rows: dict[int, list[str]]) -> Sheet:
    """Its rows are numbered from the header."""
    width = len(next(iter(rows.values())))
    _limits.refuse_over(width, _limits.COLUMNS, "columns")
    schema = {str(place): pl.String for place in range(width)}
    cells = pl.DataFrame(list(rows.values()), schema, orient="row")
    return Sheet.of(name, lambda: iter([cells]))
