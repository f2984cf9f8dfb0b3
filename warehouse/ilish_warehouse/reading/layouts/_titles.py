"""What the lines above a table say: its unit, its code for a missing value, and "Species: Hilsa"."""

import re
from dataclasses import dataclass, field

from ilish_warehouse.reading._units import Unit, split_unit, words_of
from ilish_warehouse.reading.layouts._across import is_year, period_of
from ilish_warehouse.reading.layouts._blocks import Block
from ilish_warehouse.reading.layouts._headings import parse_heading

_NAMED = (
    "stock",
    "english_name",
    "date",
    "year",
    "month",
    "gear",
    "site",
    "area",
    "detail",
    "survey",
    "fleet",
)
_ABSENT = r"(?:missing|no data|not available|not recorded|unknown)"
_CODE = r"(?<![\w.])(-?9+(?:\.9+)?|-1)(?![\w])"
_DECLARED = re.compile(
    rf"(?i){_CODE} ?(?:=|:|means|is|for|denotes|indicates) ?{_ABSENT}|{_ABSENT}[a-z :=]{{0,24}}{_CODE}"
)


@dataclass
class Titles:
    """`values` holds each role's name and text. `nearest` is the last line above the table."""

    units: dict[str, Unit] = field(default_factory=dict)  # by family
    values: dict[str, tuple[str, str]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    years: list[str] = field(default_factory=list)
    nearest: str = ""
    is_money: bool = False


def read_titles(block: Block) -> Titles:
    """Where two lines speak of one thing, the nearer counts."""
    titles = Titles()
    for cells in block.titles:
        filled = [cell[:500] for cell in cells if cell]
        line = " ".join(filled)
        titles.missing += [one or other for one, other in _DECLARED.findall(line)]
        titles.years = titles.years or re.findall(r"(?<![\d-])(?:19|20)\d\d(?![\d-])", line)
        units = [unit for part in re.split(r"[()\[\];:]", line) if (unit := _unit(part))]
        if not titles.nearest:
            titles.is_money = [unit.family for unit in units] == ["money"]
        titles.nearest = titles.nearest or line
        for unit in units:
            # "Mesh 40 mm" says nothing of the fish, and two units of one kind say nothing of either column.
            if len({other.size for other in units if other.family == unit.family}) == 1:
                titles.units.setdefault(unit.family, unit)
        for name, text in _pairs(filled):
            heading = parse_heading(name)
            if heading.role in _NAMED and text:
                role = "stock" if heading.role == "english_name" else heading.role
                titles.values.setdefault(role, (heading.name, text))
        if len(filled) == 1 and (period := period_of(line)) and period.kind != "month of any year":
            role = "year" if is_year(line) else "date"
            titles.values.setdefault(role, (role, period.label))
    return titles


def _unit(text: str) -> Unit | None:
    """Not one that follows a figure, as in "boats over 10 t"."""
    words = words_of(text)
    kept = [
        word
        for before, word in zip(["", *words], words, strict=False)
        if not before.isdecimal() or is_year(before)
    ]
    kept = [word for word in kept if len(word) > 1 or len(words) == 1 or (word == "t" and word == words[-1])]
    unit, _ = split_unit([word for word in kept if word not in ("in", "m")], alone=len(words) == 1)
    return unit if unit and unit.family in ("length", "mass", "money", "factor", "ratio") else None


def _pairs(cells: list[str]) -> list[tuple[str, str]]:
    pairs = []
    for cell, following in zip(cells, [*cells[1:], ""], strict=True):
        for part in re.split(r"[;|]|,(?=[^,:]+:)", cell):
            name, sign, text = part.partition(":")
            pairs.append(
                (name.strip(), text.strip() if sign and text.strip() else following * (len(cells) % 2 == 0))
            )
    return pairs
