"""A reading plan while it is being made."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ilish import TABLES, Table
from ilish_warehouse._problems import Severity
from ilish_warehouse._questions import Answer, Choice, Question
from ilish_warehouse.reading._extract import Reading
from ilish_warehouse.reading._options import LengthIs, ReadOptions
from ilish_warehouse.reading._plan import ACROSS, IGNORED, UNUSED, Plan, PlannedColumn, signature
from ilish_warehouse.reading._units import Unit
from ilish_warehouse.reading.layouts._blocks import Block
from ilish_warehouse.reading.layouts._headings import Heading
from ilish_warehouse.reading.layouts._titles import Titles
from ilish_warehouse.reading.layouts._values import Values

Shape = Literal[
    "a record in each row",
    "dates across",
    "lengths across",
    "sexes across",
    "species across",
    "fleets across",
    "indices across",
    "a fish in each cell",
]
ROWS: Shape = "a record in each row"
_EXAMPLES = 5
# What --map calls a column whose own name has a unit in it.
_MAP_WORDS = {
    **{"length_cm": "length", "bin_cm": "bin", "weight_g": "weight", "catch_t": "catch", "catch_kg": "catch"},
    **{"swept_km2": "swept", "area_km2": "extent", "linf_cm": "linf", "l50_cm": "l50", "l95_cm": "l95"},
    "species": "stock",
}


def map_word(column: str) -> str:
    return _MAP_WORDS.get(column.lstrip("#"), column.lstrip("#"))


def needed(table: Table) -> list[str]:
    return [column.name for column in table.columns if column.need != "optional"]


@dataclass
class Draft:
    """`taken` gives the heading of each of the table's columns, and of helpers such as "#month".

    Each heading in `across` holds values of the column `value`, and fixes the other columns that it lists.
    A heading that is in none of the collections is a further column: it is kept, and no method uses it.
    """

    block: Block
    reading: Reading
    headings: list[Heading]
    titles: Titles
    table: Table = TABLES["catch"]
    shape: Shape = ROWS
    why: str = ""  # the evidence for the table. Empty until it is chosen
    taken: dict[str, Heading] = field(default_factory=dict)
    across: dict[Heading, dict[str, str]] = field(default_factory=dict)
    value: str = ""
    flags: dict[Heading, Heading] = field(default_factory=dict)  # the column of flags beside a year's
    parts: list[Heading] = field(default_factory=list)
    passed: set[Heading] = field(default_factory=set)
    offered: set[Heading] = field(default_factory=set)  # as the likely answer to a question
    constants: dict[str, str] = field(default_factory=dict)
    supplied: set[str] = field(default_factory=set)  # columns that are worked out, or may stay blank
    evidence: dict[Heading, str] = field(default_factory=dict)
    units: dict[tuple[str, Heading | None], Unit] = field(default_factory=dict)
    unit_choices: dict[Heading, tuple[str, ...]] = field(default_factory=dict)
    by_row: dict[str, Heading | None] = field(default_factory=dict)  # units in a column, or in the cells
    custom: dict[str, Unit] = field(default_factory=dict)  # units that the format itself implies
    point: LengthIs | None = None  # likewise
    is_synthesis: bool = False
    filled: list[list[Heading]] = field(default_factory=list)  # written once: each leader and its followers
    pairs: "Draft | None" = None  # the plan for the same fish as length-weight pairs
    missing: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    @property
    def options(self) -> ReadOptions:
        return self.reading.options

    @property
    def layout(self) -> str | None:
        return self.options.layouts.get(self.block.sheet.name or "", self.options.layout)

    @property
    def is_strict(self) -> bool:
        """A file with a table's own headers gets no benefit of the doubt."""
        return self.shape == ROWS and set(needed(self.table)) <= set(self.block.header)

    @property
    def spare(self) -> list[Heading]:
        used = {*self.taken.values(), *self.across, *self.flags.values(), *self.parts, *self.passed}
        used.update(item for item in self.by_row.values() if item)
        return [item for item in self.headings if item not in used]

    def having(self, *roles: str | None) -> list[Heading]:
        """The spare headings in these roles."""
        return [item for item in self.spare if item.role in roles]

    @property
    def fixed(self) -> list[str]:
        """The columns whose values stand across the top."""
        return sorted({name for fixed in self.across.values() for name in fixed})

    def has(self, column: str) -> bool:
        return column in {*self.taken, *self.constants, *self.supplied, *self.fixed, self.value}

    def values(self, heading: Heading) -> Values:
        return self.block.values(heading.place)

    def holds(self, table: str, why: str, shape: Shape = ROWS) -> None:
        self.table, self.why, self.shape = TABLES[table], why, shape

    def take(self, column: str, heading: Heading, evidence: str | None = None) -> None:
        self.taken[column] = heading
        self.evidence[heading] = evidence or (
            "your answer" if heading.mapped else self.evidence.get(heading, "its header")
        )

    def pass_over(self, heading: Heading, evidence: str) -> None:
        self.passed.add(heading)
        self.evidence[heading] = evidence

    def say(self, severity: Severity, message: str) -> None:
        self.reading.problems.add(severity, message, self.block.sheet.name)

    def ask(
        self, topic: str, text: str, choices: Iterable[Choice], about: str = "", likely: bool = True
    ) -> None:
        self.questions.append(Question(topic, text, tuple(choices), about, likely))

    def layout_answer(self, layout: str) -> Answer:
        """In a workbook it is for this sheet alone."""
        name = self.block.sheet.name
        return {"layouts": {name: layout}} if name and not self.options.sheet else {"layout": layout}

    def plan(self) -> Plan:
        table = self.table.name if self.why else None
        answers = self.options.model_copy(
            update={"layout": self.layout, "layouts": {}, "sheet": None}
        ).stated()
        answers = {
            name: value for name, value in self.reading._usual.stated().items() if name != "values"
        } | answers
        head = self.block.sheet.head
        header = head[self.block.row - 1] if 0 < self.block.row <= len(head) else self.block.header
        columns = [self._planned(item) for item in self.headings if item not in self.flags.values()]
        return Plan(
            self.block.sheet.name,
            self.block.row,
            table,
            self.shape,
            self.why,
            columns,
            signature(header),
            answers,
        )

    def _planned(self, heading: Heading) -> PlannedColumn:
        column = next((name for name, item in self.taken.items() if item == heading), None)
        if self.pairs and heading == self.pairs.taken["weight_g"]:
            column = "weight_g"
        role = map_word(column) if column else ACROSS if heading in self.across else UNUSED
        if heading in self.parts or heading in self.by_row.values():
            role = "unit" if heading not in self.parts else "detail"
        elif heading in self.passed:
            role = IGNORED
        elif not self.why and heading.role:
            role = heading.role
        unit = next((unit.name for (_, item), unit in self.units.items() if item == heading), None)
        if (column or (self.value if heading in self.across else None)) in self.by_row:
            unit = "each row's unit"
        return PlannedColumn(
            heading.text,
            role,
            self.evidence.get(heading, "no method uses it" if self.why else "the table is not settled yet"),
            unit or (heading.unit.name if heading.unit and column else None),
            self.unit_choices.get(heading, ()),
            tuple(cell[:60] for cell in self.values(heading).cells[:_EXAMPLES]),
        )


def mapping(heading: Heading, role: str, label: str | None = None) -> Choice:
    return Choice(label or f"the column '{heading.text}'", {"columns": {heading.text: role}})


def quoted(found: Sequence[Heading]) -> list[str]:
    return [f"'{item.text}'" for item in found]
